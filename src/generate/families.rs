//! Where a request meets a polynomial family: a q that turns out to be special, and a bit length at which
//! only the Barreto-Naehrig family has curves.

use super::route::{self, Entropy};
use super::{goal::Goal, request::Request, sizes::most_q_bits, subgroup::Subgroup};
use crate::arith::integer::ln;
use crate::curve::security::Estimate;
use crate::error::{Error, ErrorKind, Message, Result, Setting, error, message, refuse};
use crate::family::{barreto_naehrig, special};
use crate::params::Rho;
use crate::runner::Runner;
use crate::search::Triple;

/// A bit length of q is judged by this many of its triples. If one is secure, the search soon finds others.
const SAMPLE: u64 = 4;
/// Lengths are tried this many bits apart. A special q has small digits in some base, and each further bit
/// of q adds about one bit to them, so some twenty more bits make it ordinary.
const LENGTH_STEP: usize = 4;

fn estimate(triple: &Triple) -> Estimate {
    Estimate::new(triple.r.bits(), triple.k.get().into(), ln(&triple.q))
}

/// Returns whether `verify` would give a triple this security. Its q must be long enough for that
/// security if it has no special form.
pub(super) fn is_secure(triple: &Triple, level: u64) -> bool {
    estimate(triple).if_special >= level || special::special(&triple.r, &triple.q).is_none()
}

/// Like [`is_secure`], but also treats a q as special if it only just fails the test for that.
fn is_secure_with_margin(triple: &Triple, level: u64) -> bool {
    estimate(triple).if_special >= level || !special::is_nearly_special(&triple.r, &triple.q)
}

/// Returns the bit length of q for a level of security. The goal's length is enough for a q of no special
/// form. But if r is a value of a polynomial, every q of that length may be special, and then a longer one
/// is needed. `is_given` says whether the caller chose the goal's length.
pub(super) fn q_bits_clear_of_special(
    goal: &Goal,
    level: u64,
    is_given: bool,
    entropy: Entropy,
    runner: &Runner,
) -> Result<u64> {
    let first = goal.demands.q_bits.expect("the level has picked a length");
    let has_a_parameter = |r| goal.degrees.iter().any(|k| special::has_a_parameter(&r, k.get()));
    // A short loop T is a parameter of its r.
    if !goal.short_loop && !goal.subgroup.given().is_some_and(has_a_parameter) {
        return Ok(first);
    }
    for bits in (first..=most_q_bits(goal)).step_by(LENGTH_STEP) {
        let goal = goal.with_q_bits(Some(bits));
        let sample = route::sample(&goal, entropy.size(&goal), SAMPLE, entropy, runner)?;
        // If there is no q at all of the first length, the search itself will say so.
        let is_enough = if bits == first { is_secure } else { is_secure_with_margin };
        let will_do = sample.iter().any(|triple| is_enough(triple, level))
            || (sample.is_empty() && bits == first);
        if will_do && is_given && bits != first {
            let error = error!(Insecure at QBits:
                Security ": for this r a q of {first} bits is special, and gives less than {level} bits"
            );
            return Err(error.with_limit(bits).mended_by(Setting::QBits, bits));
        }
        if will_do {
            return Ok(bits);
        }
    }
    refuse!(Insecure at Security:
        Security (": for this r every q <= r^{} is special or nearly so, and gives less than {level} bits", goal.demands.rho)
    )
}

/// Returns the remark on a triple whose q is special.
pub(super) fn remark_if_special(triple: &Triple) -> Option<Message> {
    let special::Special { form, seed } = special::special(&triple.r, &triple.q)?;
    let Estimate { general, if_special } = estimate(triple);
    Some(message!(
        "q is special ({form}, with the seed {seed}), so its estimated security is {if_special} bits, where another q of its length has {general}; "
        Security " allows for that"
    ).into_warning())
}

/// Adds to the refusal of a hopeless search that the Barreto-Naehrig family has the curve that it wanted.
pub(super) fn with_barreto_naehrig(error: Error, request: &Request) -> Error {
    let Ok(goal) = Goal::of(request) else { return error };
    let has_the_pair =
        goal.discriminants.iter().any(|&d| barreto_naehrig::is_its_pair(goal.degrees[0], d));
    let Subgroup::Bits(bits) = goal.subgroup else { return error };
    // A curve of the family has a special q as long as r, so it has less than the security of that r.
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
