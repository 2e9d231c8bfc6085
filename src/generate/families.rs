//! Where a request meets a polynomial family: a q that turns out to be special, and a size at which
//! only the Barreto-Naehrig family has curves.

use super::route::{self, Entropy};
use super::{goal::Goal, request::Subgroup, sizes::most_q_bits};
use crate::arith::integer::ln;
use crate::curve::security::Estimate;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::family::{barreto_naehrig, special};
use crate::params::Rho;
use crate::search::{Triple, machine::Machine};

/// A size of q is judged by so many of its triples. If one is secure, the search soon finds others.
const SAMPLE: u64 = 4;
/// Sizes are tried so many bits apart. The digits of q gain about as many bits as q does, and some
/// twenty more make them large.
const SIZE_STEP: usize = 4;

fn estimate(triple: &Triple) -> Estimate {
    Estimate::new(triple.r.bits(), triple.k.get().into(), ln(&triple.q))
}

/// Whether `verify` would give a triple this security, where its size is enough for a q of no special form.
pub(super) fn is_secure(triple: &Triple, level: u64) -> bool {
    estimate(triple).if_special >= level || special::special(&triple.r, &triple.q).is_none()
}

/// Like [`is_secure`], but also treats a q as special if it only just fails the test for that.
fn is_secure_with_margin(triple: &Triple, level: u64) -> bool {
    estimate(triple).if_special >= level || !special::is_nearly_special(&triple.r, &triple.q)
}

/// The size of q for a level of security, where the goal's size is enough for a q of no special form.
/// If r has a seed, all its q near that size may be special, and then a larger one is needed.
pub(super) fn q_bits_clear_of_special(
    goal: &Goal,
    level: u64,
    is_fixed: bool,
    entropy: Entropy,
    machine: Machine,
) -> Result<u64> {
    let first = goal.demands.q_bits.expect("the level has picked a size");
    let has_a_parameter = |r| goal.degrees.iter().any(|k| special::has_a_parameter(&r, k.get()));
    if !goal.subgroup.given().is_some_and(has_a_parameter) {
        return Ok(first);
    }
    for bits in (first..=most_q_bits(goal)).step_by(SIZE_STEP) {
        let goal = goal.with_q_bits(Some(bits));
        let sample = route::sample(&goal, entropy.size(&goal), SAMPLE, entropy, machine)?;
        // If the first size has no q at all, the search itself will say so.
        let is_enough = if bits == first { is_secure } else { is_secure_with_margin };
        let will_do = sample.iter().any(|triple| is_enough(triple, level))
            || (sample.is_empty() && bits == first);
        if will_do && is_fixed && bits != first {
            refuse!(
                "`security`: for this r a q of {first} bits is special, and gives less than {level} bits; raise `q_bits` to {bits}, or drop it"
            );
        }
        if will_do {
            return Ok(bits);
        }
    }
    refuse!(
        "`security`: for this r every q that rho allows is special or nearly so, and gives less than {level} bits; raise k or `rho`"
    )
}

/// What to say of a triple whose q is special.
pub(super) fn remark_if_special(triple: &Triple) -> Option<String> {
    let special::Special { form, seed } = special::special(&triple.r, &triple.q)?;
    let Estimate { general, if_special } = estimate(triple);
    Some(format!(
        "q is special ({form}, with the seed {seed}), so its estimated security is {if_special} bits, where another q of its size has {general}; `security` allows for that"
    ))
}

/// Adds to the refusal of a hopeless search that the Barreto-Naehrig family has what it wanted.
pub(super) fn with_barreto_naehrig(error: Error, goal: &Goal) -> Error {
    let has_the_pair =
        goal.discriminants.iter().any(|&d| barreto_naehrig::is_its_pair(goal.degrees[0], d));
    let demands = goal.demands;
    let Subgroup::Bits(bits) = goal.subgroup else { return error };
    let allows_them = demands.rho > Rho::ratio(1, 1)
        && demands.q_bits.is_none_or(|q_bits| q_bits == u64::from(bits));
    if error.kind() != ErrorKind::Infeasible || !has_the_pair || !allows_them {
        return error;
    }
    let seed = match barreto_naehrig::seed_of_size(bits) {
        Some(seed) => seed.to_string(),
        None if bits > barreto_naehrig::LONGEST_SOUGHT_BITS => "SEED".into(),
        None => return error,
    };
    let message = format!(
        "{error}; or take a curve of the Barreto-Naehrig family, which has them at this size, from its seed: echo 'x = {seed}; r = 36*x^4 + 36*x^3 + 18*x^2 + 6*x + 1; q = r + 6*x^2' | cpinch verify"
    );
    Error::of_kind(error.kind(), message)
}
