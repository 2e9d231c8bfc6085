//! Draws seeded random lifts of one r whose q has a given bit length.
//!
//! If there are many such lifts, a random u and a random trace for it soon give one. If there are
//! few, they are all enumerated in order, starting at a random q and wrapping round, so that none
//! is missed.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::ascending;
use super::one_r::{Lift, OneR, q_of};
use crate::arith::integer::{Int, random::Random};
use crate::search::frozen::draws::{LIFT_PATIENCE, lifts_abound};
use crate::search::sweep::classes::Class;

/// Queues lifts whose q has exactly `bits` bits, until enough triples have been found.
pub(super) fn offer_some(search: &mut OneR, bits: u64, seed: u64) -> ControlFlow<()> {
    let mut window = BigInt::one() << (bits - 1)..BigInt::one() << bits;
    if !search.admits(&window.start) {
        return ControlFlow::Continue(());
    }
    if !search.admits(&window.end) {
        window.end = window.end.min(search.base.ceiling(search.job.largest_rho()) + 1);
    }
    // Each r uses its own stream of the random generator.
    let mut random = Random::new(seed, search.base.r.modulo(u64::MAX));
    let mut seen = BTreeSet::new();
    if lifts_abound(bits, search.base.ln, search.wanted.q_twos, search.wanted.count) {
        offer_at_random(search, &window, &mut random, &mut seen)?;
    }
    let start =
        &window.start + BigInt::from(random.below((&window.end - &window.start).magnitude()));
    ascending::offer_all(search, &start, Some(&window.end), &seen)?;
    ascending::offer_all(search, &window.start, Some(&start), &seen)
}

/// Queues random lifts with q in the window, and adds them to `seen`. Gives up after
/// [`LIFT_PATIENCE`] consecutive draws that queue nothing.
fn offer_at_random(
    search: &mut OneR,
    window: &Range<BigInt>,
    random: &mut Random,
    seen: &mut BTreeSet<Lift>,
) -> ControlFlow<()> {
    let t_max = (&window.end * 4u8).sqrt();
    let with_u_max = search.classes.iter().map(|&class| (class, &t_max / search.d(class).isqrt()));
    let classes = Vec::from_iter(with_u_max.filter(|(class, u_max)| class.u <= *u_max));
    let mut misses = 0;
    while !classes.is_empty() && misses < LIFT_PATIENCE && search.queue.wants_more() {
        search.queue.stop.check()?;
        let (class, u_max) = &classes[random.index(classes.len())];
        let lift = random_lift(search, class, &t_max, u_max, random);
        let is_queued =
            match lift.filter(|lift| window.contains(&lift.q) && seen.insert(lift.clone())) {
                Some(lift) => search.offer(lift)?,
                None => false,
            };
        misses = if is_queued { 0 } else { misses + 1 };
    }
    ControlFlow::Continue(())
}

/// Draws u, and then a t for which 2^`q_twos` divides q − 1, both roughly within their bounds.
/// Returns `None` if u is 0 or has no such t.
fn random_lift(
    search: &OneR,
    class: &Class<BigInt>,
    t_max: &BigInt,
    u_max: &BigInt,
    random: &mut Random,
) -> Option<Lift> {
    let u = random_term(&class.u, &(&search.base.r * 2), u_max, random).abs();
    if u.is_zero() {
        return None;
    }
    let d_u_squared = search.d_u_squared(class, &u);
    let progressions = search.solver.traces(&class.t, &d_u_squared)?;
    let mut traces = Vec::from_iter(
        progressions
            .firsts
            .iter()
            .map(|first| random_term(first, &progressions.period, t_max, random)),
    );
    let t = traces.swap_remove(random.index(traces.len()));
    Some(Lift { q: q_of(&t, &d_u_squared), origin: class.origin, t })
}

/// Returns a random number ≡ `first` (mod `period`), whose absolute value is at most about `bound`.
fn random_term(first: &BigInt, period: &BigInt, bound: &BigInt, random: &mut Random) -> BigInt {
    let max_steps: BigInt = bound / period + 1;
    let steps = BigInt::from(random.below((&max_steps * 2u8).magnitude())) - max_steps;
    first + period * steps
}
