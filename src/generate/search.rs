//! The search for a request: all that is settled before it runs, and what is said of its outcome.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::request::{Request, Subgroup};
use super::route::{self, Entropy};
use super::{admission, families, forecast::Forecast, goal::Goal, parameters::Parameters, sizes};
use crate::arith::real::Magnitude;
use crate::curve::cm;
use crate::error::{Error, ErrorKind, Result};
use crate::params::EmbeddingDegree;
use crate::search::listing::{Listener, Listing};
use crate::search::{machine::Machine, sweep::Size};

/// A request that has been found sound and feasible.
pub(crate) struct Search {
    pub goal: Goal,
    pub listing: Listing,
    pub wants_curves: bool,
    /// The seed, unless nothing is drawn or the draws are secret.
    pub seed: Option<u64>,
    /// What was chosen for the caller.
    pub remarks: Vec<String>,
    /// Whether to remark on a special q. A level of security has allowed for one already.
    looks_for_special: bool,
    machine: Machine,
}

impl Search {
    pub fn new(request: &Request, machine: Machine) -> Result<Self> {
        let mut goal = admission::admitted(Goal::of(request)?)?;
        if let Some(level) = request.security {
            goal.demands.q_bits = Some(sizes::q_bits_for_security(&goal, level)?);
        }
        let is_random = goal.is_drawn() || goal.demands.q_bits.is_some();
        let entropy = match request.seed {
            None if is_random => fresh_entropy(&goal.subgroup)?,
            seed => Entropy::Seed(seed.unwrap_or(0)),
        };
        let seed = match entropy {
            Entropy::Seed(seed) if is_random => Some(seed),
            _ => None,
        };
        let feasibility =
            sizes::check_q_bits(&goal).and_then(|()| Forecast::of(&goal)?.check(&goal));
        feasibility.map_err(|error| families::with_barreto_naehrig(error, &goal))?;
        let mut remarks = Vec::new();
        if let Some(level) = request.security {
            let q_bits = families::q_bits_clear_of_special(
                &goal,
                level,
                request.q_bits.is_some(),
                entropy,
                machine,
            )?;
            goal.demands.q_bits = Some(q_bits);
            let r_bits = goal.subgroup.bits();
            remarks.push(format!(
                "for an estimated {level} bits of security, r has {r_bits} bits and q has {q_bits}"
            ));
        }
        remarks.extend(seed.filter(|_| request.seed.is_none()).map(|seed| format!("seed {seed}")));
        let mut listing = route::listing(&goal, entropy.size(&goal), entropy)?;
        if let Some(level) = request.security {
            // A level of security is refused for a composite r, so the listing has no other test.
            listing.test = Some(Box::new(move |triple| families::is_secure(triple, level)));
        }
        let looks_for_special = request.security.is_none() && !goal.subgroup.is_composite();
        if request.curve {
            cm::check_class_numbers(&goal.discriminants)?;
        }
        Ok(Self {
            goal,
            listing,
            wants_curves: request.curve,
            seed,
            remarks,
            looks_for_special,
            machine,
        })
    }

    /// Gives the listener each row as `encode` makes it, and any remarks. It fails if there is no row.
    pub fn run<X: Send, E: From<Error>>(
        &self,
        encode: &(dyn Fn(Parameters, &mut Vec<X>) + Sync),
        listener: &mut dyn Listener<X, Error = E>,
    ) -> Result<(), E> {
        // A given r may yet prove to have nothing. Its remarks wait, so that a refusal stands alone.
        let (early, late) =
            self.remarks.split_at(if self.goal.is_drawn() { self.remarks.len() } else { 0 });
        early.iter().for_each(|remark| listener.remark(remark));
        if self.wants_curves {
            cm::prepare(&self.goal.discriminants, self.machine, || listener.pause(&|| 0.0))?;
        }
        let of_first_special = OnceLock::new();
        let encode = |triple, row: &mut Vec<X>| {
            if self.looks_for_special
                && of_first_special.get().is_none()
                && let Some(remark) = families::remark_if_special(&triple)
            {
                let _ = of_first_special.set(remark);
            }
            encode(Parameters::of(triple, self.wants_curves), row);
        };
        // For k = 1 every row has t ≡ 2 and u ≡ 0, so a second row tells nothing new.
        let rows_reveal_factors = matches!(self.goal.subgroup, Subgroup::Factors(_))
            && self.goal.degrees != [EmbeddingDegree::ONE];
        let mut guard = SecondRowGuard { listener, rows: 0, is_armed: rows_reveal_factors };
        let found = self.listing.run(self.machine, &encode, &mut guard)?;
        if found == 0 {
            return Err(self.none_found().into());
        }
        late.iter().chain(of_first_special.get()).for_each(|remark| listener.remark(remark));
        let wanted = self.goal.demands.limit;
        if found < wanted {
            listener.remark(&format!("warning: the search ended with {found} of {wanted} triples; a larger `rho` or r gives more"));
        }
        Ok(())
    }

    fn none_found(&self) -> Error {
        let goal = &self.goal;
        let not_found = |message| Error::of_kind(ErrorKind::NotFound, message);
        if let Some(bits) = goal.demands.q_bits.filter(|_| !goal.is_drawn())
            && let Ok(next) = route::sample(
                &goal.with_q_bits(None),
                Size::AtLeast(bits),
                1,
                Entropy::Seed(0),
                self.machine,
            )
            && let Some(least) = next.first().map(|triple| triple.q.bits())
        {
            return not_found(format!(
                "`q_bits`: this r has no q of {bits} bits; the least size above that which it has is {least}"
            ));
        }
        let predicted = goal.odds().map_or(Magnitude::ZERO, |odds| match goal.is_drawn() {
            true => odds.triples * odds.integers,
            false => odds.triples_of_one_r(),
        });
        let mend = if goal.demands.q_bits.is_some() {
            "`q_bits` or `rho`"
        } else {
            "`rho` or the size of r"
        };
        let why = match predicted < Magnitude::of(10.0) {
            true => format!("{} are predicted; raise {mend}", predicted.to_text(2)),
            false => "no r passed step 1; raise `bits`".into(),
        };
        not_found(format!("the search cannot succeed: it found no triple, and {why}"))
    }
}

/// A seed would give away secret factors to whoever saw it, or tried all 2^64. So they get a key.
fn fresh_entropy(subgroup: &Subgroup) -> Result<Entropy> {
    let mut key = [0; 32];
    let entropy = match subgroup {
        Subgroup::CompositeBits(_) => getrandom::fill(&mut key).map(|()| Entropy::Key(key)),
        _ => getrandom::u64().map(Entropy::Seed),
    };
    entropy.map_err(|e| {
        Error::of_kind(ErrorKind::System, format!("cannot draw a seed: {e}; give `seed`"))
    })
}

/// Passes rows on to a listener, and warns it before the second row of one composite r.
struct SecondRowGuard<'a, X, E> {
    listener: &'a mut dyn Listener<X, Error = E>,
    rows: u64,
    is_armed: bool,
}

impl<X, E: From<Error>> Listener<X> for SecondRowGuard<'_, X, E> {
    type Error = E;

    fn row(&mut self, row: &[X]) -> Result<ControlFlow<()>, E> {
        self.rows += 1;
        if self.is_armed && self.rows == 2 {
            self.listener.remark("warning: two rows of one composite r can reveal its factors; publish one, and destroy the others");
        }
        self.listener.row(row)
    }

    fn pause(&mut self, share_done: &dyn Fn() -> f64) -> Result<(), E> {
        self.listener.pause(share_done)
    }
}
