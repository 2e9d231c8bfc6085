//! Enumerates the lifts of one r in ascending order of q.
//!
//! A *line* is the lifts of a class that have the same u. *Solving* it means finding the traces t
//! that give q ≡ 1 (mod 2^N), where N is `q_twos`. They form arithmetic progressions, each of which
//! splits into two *rays* along which |t| and q grow. A heap merges the rays by q. A line waits
//! unsolved in the heap, keyed by the lower bound D·u²/4, until the merge reaches it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::one_r::{Lift, OneR, q_of};
use super::two_adic::LineSkipper;
use crate::search::frozen::draws::{self, LineBudget, SOLVING_COST};
use crate::search::sweep::classes::Origin;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Line {
    /// An index in [`OneR::classes`].
    class: usize,
    u: BigInt,
}

/// The lifts with one u and the traces t, t + step, t + 2·step and so on, away from 0.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ray {
    origin: Origin,
    t: BigInt,
    step: BigInt,
    d_u_squared: BigInt,
}

/// A line sorts before any ray of the same q, since it may hold a lift that ties with that ray's.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    Line(Line),
    Ray(Ray),
}

/// A min-heap of lines and rays, each keyed by a lower bound on its q.
#[derive(Default)]
struct Merge(BinaryHeap<Reverse<(BigInt, Source)>>);

impl Merge {
    fn add_line(&mut self, search: &OneR, line: Line) {
        let least_q = search.d_u_squared(search.classes[line.class], &line.u) >> 2u8;
        self.0.push(Reverse((least_q, Source::Line(line))));
    }

    fn add_ray(&mut self, ray: Ray) {
        self.0.push(Reverse((q_of(&ray.t, &ray.d_u_squared), Source::Ray(ray))));
    }

    fn take_least(&mut self) -> Option<(BigInt, Source)> {
        self.0.pop().map(|Reverse(least)| least)
    }
}

/// Queues the lifts with `least` ≤ q < `end` that are not in `seen`, by ascending q, until enough
/// triples have been found.
pub(super) fn offer_all(
    search: &mut OneR,
    least: &BigInt,
    end: Option<&BigInt>,
    seen: &BTreeSet<Lift>,
) -> ControlFlow<()> {
    let mut merge = Merge::default();
    first_lines(search).for_each(|line| merge.add_line(search, line));
    let mut lines = LineStepper::new(search, end);
    while let Some((q, source)) = merge.take_least()
        && search.queue.wants_more()
        && end.is_none_or(|end| q < *end)
        && (q.is_zero() || search.admits(&q))
    {
        search.queue.stop.check()?;
        match source {
            Source::Ray(ray) => {
                let lift = Lift { q, origin: ray.origin, t: ray.t.clone() };
                merge.add_ray(Ray { t: &ray.t + &ray.step, ..ray });
                if !seen.contains(&lift) {
                    search.offer(lift)?;
                }
            }
            Source::Line(line) => {
                if let Some(next) = lines.after(search, &line, &q) {
                    merge.add_line(search, next);
                    rays_of(search, &line, least).into_iter().for_each(|ray| merge.add_ray(ray));
                }
            }
        }
    }
    ControlFlow::Continue(())
}

/// The first lines of each class. Since u and −u give the same triple, a class has two sequences of
/// lines with u > 0: u₀ + 2r·j and −u₀ + 2r·j.
fn first_lines(search: &OneR) -> impl Iterator<Item = Line> {
    let r = &search.base.r;
    search.classes.iter().enumerate().flat_map(move |(class, of_class)| {
        // For k = 1, r divides u₀, so the sequences coincide and only the second is used.
        let own = Some(of_class.u.clone()).filter(|u| !u.is_multiple_of(r));
        own.into_iter().chain([r * 2 - &of_class.u]).map(move |u| Line { class, u })
    })
}

/// Solves a line. Each ray starts at its first t with q ≥ `least`.
fn rays_of(search: &OneR, line: &Line, least: &BigInt) -> Vec<Ray> {
    let class = search.classes[line.class];
    let d_u_squared = search.d_u_squared(class, &line.u);
    let Some(progressions) = search.solver.traces(&class.t, &d_u_squared) else {
        return Vec::new();
    };
    let least_t_squared: BigInt = least * 4 - &d_u_squared;
    let least_t = if least_t_squared.is_positive() {
        (least_t_squared - 1u8).sqrt() + 1
    } else {
        BigInt::one()
    };
    let first_from_least_t =
        |residue: BigInt| &least_t + (residue - &least_t).mod_floor(&progressions.period);
    let ray = |t, step| Ray { origin: class.origin, t, step, d_u_squared: d_u_squared.clone() };
    let both_ways = |first: &BigInt| {
        let upwards = ray(first_from_least_t(first.clone()), progressions.period.clone());
        let downwards = ray(-first_from_least_t(-first), -&progressions.period);
        [upwards, downwards]
    };
    progressions.firsts.iter().flat_map(both_ways).collect()
}

/// Steps to the next line that is worth solving.
///
/// For N = 1 that is simply the next line. For a large N, nearly every line has only huge solutions
/// t. A [`LineSkipper`] then skips those lines, and a budget bounds the total work.
struct LineStepper {
    budget: LineBudget,
    /// A bound on |t|/r, if there is a bound on q.
    known_trace_bound: Option<u128>,
}

impl LineStepper {
    fn new(search: &OneR, end: Option<&BigInt>) -> Self {
        let trace_bound = |end: &BigInt| {
            ((end * 4u8).sqrt() / &search.base.r + 1u8).to_u128().unwrap_or(u128::MAX)
        };
        Self {
            budget: LineBudget::new(search.wanted.q_twos, search.wanted.count),
            known_trace_bound: end.map(trace_bound),
        }
    }

    /// Charges the budget for solving `line`, and returns the next line to try, or `None` if the
    /// budget is spent. `q` is the lower bound on the q of `line`.
    fn after(&mut self, search: &OneR, line: &Line, q: &BigInt) -> Option<Line> {
        if self.budget.work == 0 {
            return None;
        }
        self.budget.work = self.budget.work.saturating_sub(SOLVING_COST);
        self.budget.first_lines = self.budget.first_lines.saturating_sub(1);
        let period: BigInt = &search.base.r * 2;
        let mut next = Line { class: line.class, u: &line.u + &period };
        let skipped = self.skippable_lines_from(search, &next, q).unwrap_or(0);
        self.budget.work -= skipped;
        next.u += period * skipped;
        Some(next)
    }

    /// Counts how many lines in a row, from `line` on, can be skipped because q ≡ 1 (mod 2^N) has
    /// no solution t with |t|/r ≤ `trace_bound`. If the search has no upper bound on q,
    /// `trace_bound` is guessed from `q`, but only after the budget's `first_lines` have been
    /// solved.
    ///
    /// Returns `None` if there is no bound yet, if N = 1, or if N is too large for a `LineSkipper`.
    fn skippable_lines_from(&self, search: &OneR, line: &Line, q: &BigInt) -> Option<u64> {
        let q_twos = Some(search.wanted.q_twos).filter(|&twos| twos > 1)?;
        let guessed = || {
            (self.budget.first_lines == 0)
                .then(|| draws::guessed_trace_bound(q.bits(), search.base.r.bits(), q_twos))
        };
        let trace_bound = self.known_trace_bound.or_else(guessed)?;
        let class = search.classes[line.class];
        let skipper = LineSkipper::new(&search.solver, &class.t, search.d(class), &line.u)?;
        Some(skipper.skippable_lines(
            trace_bound,
            draws::longest_stretch(search.classes.len()).min(self.budget.work),
        ))
    }
}
