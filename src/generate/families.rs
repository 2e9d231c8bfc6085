//! Where `generate` must allow for polynomial families. A q may be *special* (a value of a
//! polynomial with small coefficients), which lowers its security. And some requests can be met
//! only by Barreto-Naehrig curves.

use std::ops::ControlFlow;

use super::route::{self, Entropy};
use super::{
    goal::Goal,
    request::Request,
    sizes::{most_q_bits, q_bits_for_security},
    subgroup::Subgroup,
};
use crate::arith::integer::ln;
use crate::curve::security::Estimate;
use crate::error::{Error, ErrorKind, Message, Result, Setting, error, message};
use crate::family::{barreto_naehrig, special};
use crate::params::Rho;
use crate::runner::Runner;
use crate::search::Triple;

/// A length of q serves a security level if one of this many triples of that length does.
const SAMPLE: u64 = 4;
/// The sample when both r and the length of q are given. It is larger, so that the least length
/// accepted is about the least that has a secure q at all.
const LARGE_SAMPLE: u64 = 32;
/// The step between the lengths tried when none is given. Each further bit of q adds about one bit
/// to its digits in the base of r's parameter, so a few dozen are enough.
const LENGTH_STEP: usize = 4;

fn estimate(triple: &Triple) -> Estimate {
    Estimate::new(triple.r.bits(), triple.k.get().into(), ln(&triple.q))
}

/// Whether a triple whose q is long enough for `level` bits in general has them. As a margin, a
/// nearly special q counts as special.
pub(super) fn is_secure(triple: &Triple, level: u64) -> bool {
    estimate(triple).if_special >= level || !special::is_nearly_special(&triple.r, &triple.q)
}

enum Sample {
    Empty,
    Insecure,
    Secure(Box<Triple>),
}

impl Sample {
    fn of(goal: &Goal, level: u64, size: u64, entropy: Entropy, runner: &Runner) -> Result<Self> {
        let mut sample = Self::Empty;
        route::sample(goal, entropy.size(goal), size, entropy, runner, &mut |triple| {
            if is_secure(triple, level) {
                sample = Self::Secure(Box::new(triple.clone()));
                return ControlFlow::Break(());
            }
            sample = Self::Insecure;
            ControlFlow::Continue(())
        })?;
        Ok(sample)
    }
}

/// Returns whether r may be a value of a polynomial, without which no q is special.
fn may_be_special(goal: &Goal) -> bool {
    let has_a_parameter = |r| goal.degrees.iter().any(|k| special::has_a_parameter(&r, k.get()));
    goal.short_loop || goal.subgroup.given().is_some_and(has_a_parameter)
}

/// Returns a length of q that has secure triples, starting from the goal's, which is enough for a
/// general q. Also returns the first such triple, if it was found on the way.
pub(super) fn q_bits_clear_of_special(
    goal: &Goal,
    level: u64,
    entropy: Entropy,
    runner: &Runner,
) -> Result<(u64, Option<Triple>)> {
    let first = goal.demands.q_bits.expect("the level has picked a length");
    if !may_be_special(goal) {
        return Ok((first, None));
    }
    for bits in (first..=most_q_bits(goal)).step_by(LENGTH_STEP) {
        match Sample::of(&goal.with_q_bits(Some(bits)), level, SAMPLE, entropy, runner)? {
            Sample::Secure(triple) => return Ok((bits, Some(*triple))),
            // The search itself will report that there is no such q.
            Sample::Empty if bits == first => return Ok((first, None)),
            _ => {}
        }
    }
    Err(all_are_special(goal, level))
}

/// Refuses a given length of q that has no secure triples, and names the least that has. The samples
/// have a fixed seed and the search a fixed start, so that every refusal names the same length.
pub(super) fn check_clear_of_special(goal: &Goal, level: u64, runner: &Runner) -> Result<()> {
    let given = goal.demands.q_bits.expect("the length is given");
    let size = if goal.is_drawn() { SAMPLE } else { LARGE_SAMPLE };
    let sample =
        |bits| Sample::of(&goal.with_q_bits(Some(bits)), level, size, Entropy::Seed(0), runner);
    if !may_be_special(goal) || !matches!(sample(given)?, Sample::Insecure) {
        return Ok(());
    }
    // Steps double until one succeeds, and then they halve.
    let least_above = |mut fails: u64| {
        let (mut step, mut works) = (LENGTH_STEP as u64, None);
        while works != Some(fails + 1) {
            let bits =
                works.map_or((fails + step).min(most_q_bits(goal)), |works| fails.midpoint(works));
            if bits <= fails {
                return Err(all_are_special(goal, level));
            }
            match sample(bits)? {
                Sample::Secure(_) => works = Some(bits),
                _ => (fails, step) = (bits, 2 * step),
            }
        }
        Ok(fails + 1)
    };
    let general = q_bits_for_security(&goal.with_q_bits(None), level)?;
    // Security is not monotone in the length, so the least secure one may be below the given one.
    let least = match least_above(general - 1)? {
        least if least > given => least,
        _ => least_above(given)?,
    };
    let error = error!(Insecure at QBits:
        Security ": for this r a q of {given} bits is special or nearly so, and may give less than {level} bits"
    );
    Err(error.with_limit(least).mended_by(Setting::QBits, least))
}

fn all_are_special(goal: &Goal, level: u64) -> Error {
    error!(Insecure at Security:
        Security (": for this r every q <= r^{} is special or nearly so, and gives less than {level} bits", goal.demands.rho)
    )
}

/// Returns a warning about the lower security if the triple's q is special or nearly so.
pub(super) fn remark_if_special(triple: &Triple) -> Option<Message> {
    if !special::is_nearly_special(&triple.r, &triple.q) {
        return None;
    }
    let Estimate { general, if_special } = estimate(triple);
    let finding = match special::special(&triple.r, &triple.q) {
        Some(special::Special { form, seed }) => {
            format!("special ({form}, with the seed {seed}), so its estimated security is")
        }
        None if if_special < general => "nearly special, so its security may be as low as".into(),
        None => return None,
    };
    let remark = message!(
        "q is {finding} {if_special} bits, where another q of its length has {general}; " Security " allows for that"
    );
    Some(remark.into_warning())
}

/// If a Barreto-Naehrig curve would meet an infeasible request, adds a command that gives one.
pub(super) fn with_barreto_naehrig(error: Error, request: &Request) -> Error {
    let Ok(goal) = Goal::of(request) else { return error };
    let has_the_pair =
        goal.discriminants.iter().any(|&d| barreto_naehrig::is_its_pair(goal.degrees[0], d));
    let Subgroup::Bits(bits) = goal.subgroup else { return error };
    // Its q is special and no longer than r, so it would fall short of a requested security level.
    let would_serve = request.rho > Rho::ratio(1, 1)
        && request.security.is_none()
        && !request.short_loop
        && request.q_bits.is_none_or(|q_bits| q_bits == u64::from(bits))
        && request.r_two_adicity.max(request.q_two_adicity) <= 1;
    if error.kind() != ErrorKind::Infeasible || !has_the_pair || !would_serve {
        return error;
    }
    let x = match barreto_naehrig::seed_of_size(bits) {
        Some(x) => x.to_string(),
        None if bits > barreto_naehrig::LONGEST_SOUGHT_BITS => "SEED".into(),
        None => return error,
    };
    error.followed_by(message!(
        "; or take a curve of the Barreto-Naehrig family, which has some of this length: echo 'x = {x}; r = 36*x^4 + 36*x^3 + 18*x^2 + 6*x + 1; q = r + 6*x^2' | cpinch verify"
    ))
}
