//! The two places where `generate` must allow for polynomial families of curves. A q may turn out
//! to be *special* (a value of a polynomial with small coefficients), which lowers its security.
//! And a request may be one that only Barreto-Naehrig curves can meet.

use std::ops::ControlFlow;

use super::route::{self, Entropy};
use super::{goal::Goal, request::Request, sizes::most_q_bits, subgroup::Subgroup};
use crate::arith::integer::ln;
use crate::curve::security::Estimate;
use crate::error::{Error, ErrorKind, Message, Result, Setting, error, message, refuse};
use crate::family::{barreto_naehrig, special};
use crate::params::Rho;
use crate::runner::Runner;
use crate::search::Triple;

/// To decide whether a bit length of q gives a security level, up to this many triples with a q of
/// that length are sampled. If one of them is secure, the search will soon find others.
const SAMPLE: u64 = 4;
/// The bit lengths of q that are tried for a security level are this far apart. If r is a
/// polynomial in an integer x, then q has a special form, which lowers security, when its digits in
/// base x are small. Each further bit of q adds about one bit to those digits, so some twenty more
/// bits remove the special form.
const LENGTH_STEP: usize = 4;

fn estimate(triple: &Triple) -> Estimate {
    Estimate::new(triple.r.bits(), triple.k.get().into(), ln(&triple.q))
}

/// Returns whether `verify` would estimate at least `level` bits of security for a triple. The
/// caller ensures that q is long enough for that level provided that q has no special form.
pub(super) fn is_secure(triple: &Triple, level: u64) -> bool {
    estimate(triple).if_special >= level || special::special(&triple.r, &triple.q).is_none()
}

/// Returns whether a triple has `level` bits of security, as [`is_secure`] does, but also treats a
/// q as special if it narrowly misses the criterion for a special form.
fn is_secure_with_margin(triple: &Triple, level: u64) -> bool {
    estimate(triple).if_special >= level || !special::is_nearly_special(&triple.r, &triple.q)
}

/// Returns a bit length of q that gives `level` bits of security even allowing for a q of special
/// form. The length in `goal` is enough for a general q. But if r is a value of a polynomial, every
/// q of that length may be special, and then a longer q is needed. `is_given` says whether the
/// caller chose the length in `goal`, in which case needing a longer one is an error.
pub(super) fn q_bits_clear_of_special(
    goal: &Goal,
    level: u64,
    is_given: bool,
    entropy: Entropy,
    runner: &Runner,
) -> Result<u64> {
    let first = goal.demands.q_bits.expect("the level has picked a length");
    let has_a_parameter = |r| goal.degrees.iter().any(|k| special::has_a_parameter(&r, k.get()));
    // q can have a special form only if r is a value of a polynomial. That is so with a short
    // Miller loop, where r = Φ_k(T), and may be so for an r that the caller supplied. Otherwise the
    // starting bit length of q is enough.
    if !goal.short_loop && !goal.subgroup.given().is_some_and(has_a_parameter) {
        return Ok(first);
    }
    for bits in (first..=most_q_bits(goal)).step_by(LENGTH_STEP) {
        let goal = goal.with_q_bits(Some(bits));
        // A bit length of q is accepted if some sampled triple is secure, with a stricter test for
        // lengths above the first. The first length is also accepted if the sample has no triple,
        // since the search itself will then report that no such q exists.
        let is_enough = if bits == first { is_secure } else { is_secure_with_margin };
        let mut will_do = bits == first;
        route::sample(&goal, entropy.size(&goal), SAMPLE, entropy, runner, &mut |triple| {
            will_do = is_enough(triple, level);
            if will_do { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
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

/// Returns a warning about the lower security if the triple's q has a special form.
pub(super) fn remark_if_special(triple: &Triple) -> Option<Message> {
    let special::Special { form, seed } = special::special(&triple.r, &triple.q)?;
    let Estimate { general, if_special } = estimate(triple);
    Some(message!(
        "q is special ({form}, with the seed {seed}), so its estimated security is {if_special} bits, where another q of its length has {general}; "
        Security " allows for that"
    ).into_warning())
}

/// If a search was refused as infeasible and a Barreto-Naehrig curve would meet the request, adds
/// to the error a command that gives such a curve.
pub(super) fn with_barreto_naehrig(error: Error, request: &Request) -> Error {
    let Ok(goal) = Goal::of(request) else { return error };
    let has_the_pair =
        goal.discriminants.iter().any(|&d| barreto_naehrig::is_its_pair(goal.degrees[0], d));
    let Subgroup::Bits(bits) = goal.subgroup else { return error };
    // A Barreto-Naehrig curve is suggested only if no security level was requested. Its q has a
    // special form and is no longer than r, so the curve would fall short of the level for which
    // the length of r was chosen.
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
