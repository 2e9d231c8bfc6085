//! Finding a change to a refused request that makes it succeed.
//!
//! No change is advised on a formula alone: the changed request is planned again, and its search is
//! run briefly as a trial. Values that the error suggests are tried first. Then each setting is
//! relaxed alone, by ever larger steps, and last several together.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::{families, goal::Goal, plan::Plan, request::Request, route};
use crate::arith::real::Magnitude;
use crate::error::{Cause, Change, Error, Message, Setting, SettingValue, message};
use crate::limits::MAX_Q_BITS;
use crate::params::Rho;
use crate::runner::Runner;
use crate::search::cost;

/// The most core-seconds that an advised search may be estimated to take, beyond the unavoidable
/// time to find its primes q.
const PROMPT_SECONDS: f64 = 30.0;
/// With more predicted triples than this, a trial that runs out of time counts as a success.
const PLENTY: f64 = 30.0;
/// The time limit of a trial with more than `PLENTY` predicted triples.
const SURE_TRIAL: Duration = Duration::from_millis(200);
/// The time limit of any other trial.
const ONE_TRIAL: Duration = Duration::from_secs(1);
/// The time limit of all trials together.
const ALL_TRIALS: Duration = Duration::from_secs(5);
/// The most suggestions followed in a row, when each leads to an error with another.
const LONGEST_CHAIN: usize = 4;
/// The values of ρ to try, in hundredths.
const RHOS: [u64; 13] = [150, 175, 200, 205, 210, 225, 250, 300, 400, 500, 600, 700, 800];
/// The numbers of bits by which to try lengthening r or q.
const STEPS: [u64; 10] = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512];

/// Adds a remedy, as data and in the message, to the error of a hopeless, slow or insecure search.
/// Any other error already has its advice.
pub(super) fn added_to(error: Error, request: &Request, runner: &Runner) -> Error {
    if !matches!(
        error.cause(),
        Cause::NonePredicted | Cause::NoneFound | Cause::TooSlow | Cause::Insecure
    ) {
        return error;
    }
    let adviser = Adviser { request, runner, deadline: Instant::now() + ALL_TRIALS };
    let advised = match adviser.follow(Vec::new(), &error) {
        Some(changes) => Some((adviser.words_for_a_chain(&changes), changes)),
        None => adviser
            .one_setting(&error)
            .or_else(|| adviser.several_settings())
            .map(|changes| (adviser.words(&changes), changes)),
    };
    let error = match advised {
        Some((words, changes)) => {
            let at_fault = error.setting().unwrap_or(changes[0].setting);
            error.at(at_fault).followed_by(message!("; " { words })).with_remedy(changes)
        }
        None => error.followed_by(message!("; choose another r, k or D")).with_remedy(Vec::new()),
    };
    families::with_barreto_naehrig(error, request)
}

struct Adviser<'a, 'r> {
    request: &'a Request,
    runner: &'a Runner<'r>,
    deadline: Instant,
}

impl Adviser<'_, '_> {
    /// Tries the request with `changes` applied. Returns `Ok` if it succeeds quickly,
    /// `Err(Some(error))` if it fails, and `Err(None)` if it is too slow or a change cannot be
    /// applied.
    fn attempt(&self, changes: &[Change]) -> Result<(), Option<Error>> {
        let mut request = Request { seed: self.request.seed.or(Some(0)), ..self.request.clone() };
        changes.iter().try_for_each(|change| request.apply(change)).map_err(|_| None)?;
        let end = Cell::new(self.deadline.min(Instant::now() + ONE_TRIAL));
        let trial = self.runner.for_trial(|| Instant::now() < end.get());
        let plan = Plan::new(&request, &trial)?;
        let search_for_primes =
            cost::prime_search(plan.goal.ln_q()) * request.limit.min(100) as f64;
        if plan.seconds() > Magnitude::of(PROMPT_SECONDS) + search_for_primes * 20.0 {
            return Err(None);
        }
        let part = &plan.parts[0];
        let has_plenty = part.predicted > Magnitude::of(PLENTY);
        if has_plenty {
            end.set(end.get().min(Instant::now() + SURE_TRIAL));
        }
        match route::first_triple(&part.listing, &trial) {
            Ok(None) => Err(Some(part.none_found(&trial))),
            Err(_) if !has_plenty => Err(None),
            _ => Ok(()),
        }
    }

    /// Extends `changes` by the suggestions of `refusal`, and of each refusal that follows, until
    /// the request succeeds.
    fn follow(&self, mut changes: Vec<Change>, refusal: &Error) -> Option<Vec<Change>> {
        let mut next = refusal.remedy().to_vec();
        for _ in 0..LONGEST_CHAIN {
            if next.is_empty() {
                break;
            }
            changes.retain(|change| next.iter().all(|newer| newer.setting != change.setting));
            changes.extend(next);
            match self.attempt(&changes) {
                Ok(()) => return Some(changes),
                Err(refusal) => next = refusal?.remedy().to_vec(),
            }
        }
        None
    }

    /// Looks for a single change that succeeds, starting with the setting that the error blames.
    fn one_setting(&self, error: &Error) -> Option<Vec<Change>> {
        let mut candidates = self.candidates(error);
        // Lowering the security level is tried last, even if the error blames that setting.
        candidates.sort_by_key(|change| {
            (change.setting == Setting::Security, Some(change.setting) != error.setting())
        });
        candidates
            .into_iter()
            .map(|change| vec![change])
            .find(|changes| self.attempt(changes).is_ok())
    }

    /// Returns looser values of each setting, the closest first.
    fn candidates(&self, error: &Error) -> Vec<Change> {
        let request = self.request;
        let mut changes = Vec::new();
        let mut offer = |setting, values: &mut dyn Iterator<Item = u64>| {
            changes.extend(values.map(|value| Change::new(setting, value)))
        };
        let halvings =
            |n: u64| std::iter::successors(Some(n / 2), |n| Some(n / 2)).take_while(|&n| n > 0);
        if error.cause() == Cause::TooSlow {
            offer(
                Setting::Limit,
                &mut (0..20).rev().map(|n| 10u64.pow(n)).filter(|&n| n < request.limit),
            );
        }
        if let Some(bits) = request.q_bits {
            let most = match (error.setting(), error.limit()) {
                (Some(Setting::QBits), Some(SettingValue::Integer(most))) => {
                    u64::try_from(most).ok().filter(|&most| most < bits)
                }
                _ => None,
            };
            offer(
                Setting::QBits,
                &mut most
                    .into_iter()
                    .chain(STEPS.map(|step| bits + step))
                    .filter(|&n| n <= MAX_Q_BITS),
            );
        }
        offer(Setting::QTwoAdicity, &mut halvings(request.q_two_adicity.into()));
        if let Some(bits) = self.drawn_bits() {
            offer(Setting::Bits, &mut STEPS.into_iter().map(|step| bits + step));
        }
        offer(Setting::RTwoAdicity, &mut halvings(request.r_two_adicity.into()));
        let levels = [256, 192, 160, 128, 112, 100, 80, 64, 32, 16, 8, 4, 1];
        offer(
            Setting::Security,
            &mut levels.into_iter().filter(|&level| Some(level) < request.security),
        );
        let rhos = RHOS.into_iter().filter_map(|hundredths| Rho::new(hundredths, 100).ok());
        let rhos = rhos.filter(|&rho| rho > request.rho).map(|rho| Change::new(Setting::Rho, rho));
        rhos.chain(changes).chain(self.defaults()).collect()
    }

    /// Returns changes that reset each setting with which the request narrows the search.
    fn defaults(&self) -> Vec<Change> {
        let request = self.request;
        let given = [
            (Setting::Rho, request.rho < Rho::MAX),
            (Setting::QBits, request.q_bits.is_some()),
            (Setting::Limit, request.limit > 1),
            (Setting::QTwoAdicity, request.q_two_adicity > 1),
            (Setting::FriendlyField, request.friendly_field),
            (Setting::RTwoAdicity, request.r_two_adicity > 1),
            (Setting::D, request.discriminants.is_some()),
            (Setting::ShortLoop, request.short_loop),
        ];
        given
            .into_iter()
            .filter(|(_, is_given)| *is_given)
            .map(|(setting, _)| Change::new(setting, SettingValue::Unset))
            .collect()
    }

    /// Resets every narrowing setting, lengthens r or drops the security level if that is not
    /// enough, and then undoes each change that proves unnecessary.
    fn several_settings(&self) -> Option<Vec<Change>> {
        let longer_r = self
            .drawn_bits()
            .into_iter()
            .flat_map(|bits| STEPS.map(|step| Change::new(Setting::Bits, bits + step)));
        let no_security =
            self.request.security.map(|_| Change::new(Setting::Security, SettingValue::Unset));
        let mut extras = [None].into_iter().chain(longer_r.chain(no_security).map(Some));
        let mut changes = extras.find_map(|extra| {
            let changes = Vec::from_iter(self.defaults().into_iter().chain(extra));
            match self.attempt(&changes) {
                Ok(()) => Some(changes),
                Err(refusal) => self.follow(changes, &refusal?),
            }
        })?;
        for i in (0..changes.len()).rev() {
            let fewer = [&changes[..i], &changes[i + 1..]].concat();
            if !fewer.is_empty() && self.attempt(&fewer).is_ok() {
                changes = fewer;
            }
        }
        Some(changes).filter(|changes| !changes.is_empty())
    }

    /// Returns the bit length of a random r, whether the caller or the level of security chose it.
    fn drawn_bits(&self) -> Option<u64> {
        Goal::of(self.request).ok()?.subgroup.drawn_bits().map(u64::from)
    }

    /// Words the result of `follow`. If it changes only the caller's length of q, the new length is
    /// the least feasible one.
    fn words_for_a_chain(&self, changes: &[Change]) -> Message {
        match changes {
            [Change { setting: Setting::QBits, value }] if self.request.q_bits.is_some() => {
                message!("the least length that can be met is {value}, so " { self.words(changes) })
            }
            _ => self.words(changes),
        }
    }

    fn words(&self, changes: &[Change]) -> Message {
        let request = self.request;
        let of_change = |Change { setting, value }: &Change| {
            let name = Message::setting(*setting);
            let old = match setting {
                Setting::Bits => request.subgroup.drawn_bits().map(u64::from),
                Setting::QBits => request.q_bits,
                Setting::Security => request.security,
                Setting::Limit => Some(request.limit),
                Setting::RTwoAdicity => Some(request.r_two_adicity.into()),
                Setting::QTwoAdicity => Some(request.q_two_adicity.into()),
                _ => None,
            };
            let verb = match (value, old) {
                (SettingValue::Unset, _) => return message!("drop " { name }),
                (SettingValue::Integer(new), Some(old)) if *new < old.into() => "lower",
                (SettingValue::Integer(_), None) => "set",
                _ => "raise",
            };
            message!("{verb} " { name } " to {value}")
        };
        Message::join(changes.iter().map(of_change), ", and ")
    }
}
