//! The routes through the cofactor, on which D comes last.
//!
//! A triple is a prime r, a trace t ≡ g + 1 (mod r) for a primitive k-th root of unity g, and a
//! cofactor n with (t − 2)² < 4·n·r for which q = n·r + t − 1 is an odd prime. D is the square-free
//! part of 4q − t², and −D is then a square modulo r, since 4q − t² ≡ −(g − 1)². The roots come
//! from steps 1 and 2 of the sweep, or from `pairs`.

mod pairs;
mod progression;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;
use std::ops::ControlFlow;

pub(super) use pairs::{Pairs, end_of_piece};

use super::accept::Bounds;
use super::classes::Preparer;
use super::lifts::Residues;
use super::{Block, Collector, Extent, Found, Sweep, filter::Filter, roots::Sign};
use crate::arith::integer::Int;
use crate::arith::lanes::{OnResidues, ResidueVector};
use crate::arith::primes::{Tester, candidates::Candidates, factor::square_free_part};
use crate::params::Discriminant;
use crate::runner::Stop;
use crate::search::cost::{FEW_DISCRIMINANTS, Route};
use crate::search::tuning::{self, LONGEST_BATCH};
use progression::Progressions;

/// An ordered sweep sorts this many triples of one r at a time. If there are more, it enumerates
/// that r again for the next lot.
const MOST_SORTED: usize = if cfg!(test) { 50 } else { 1 << 17 };

/// A primitive k-th root of unity g modulo a prime r, with |g| < r. `degree` is the index of k.
struct Root<T> {
    r: T,
    degree: usize,
    g: T,
}

type Keep<'a, T> = dyn FnMut(Found<T>) -> ControlFlow<()> + 'a;

impl Sweep<'_> {
    pub(super) fn by_cofactors<T: Int>(
        &self,
        block: &Block,
        collector: &mut impl Collector,
        stop: &Stop,
    ) -> ControlFlow<()> {
        if self.route == Route::Pairs {
            let roots = pairs::roots::<T>(self, &block.range);
            return self.triples_of(roots, stop, &mut |found| collector.triple(found));
        }
        let run_length = match self.options.exact_primes {
            true => tuning::run_length(self.job, self.options, &block.range),
            false => tuning::run_length_for_cofactors(self.job, &block.range),
        };
        self.primes.for_each_run::<T>(block, run_length, stop, &mut |run| {
            collector.primes(&run);
            let primes = &run.into_candidates();
            let roots = SmallRoots::<T>(self, primes, PhantomData);
            let roots = roots.run_for(block.range.end().bits(), self.kernel);
            self.triples_of(roots, stop, &mut |found| collector.triple(found))
        })
    }

    fn triples_of<T: Int>(
        &self,
        roots: Vec<Root<T>>,
        stop: &Stop,
        keep: &mut Keep<T>,
    ) -> ControlFlow<()> {
        let Some(least) = roots.iter().map(|root| &root.r).min().cloned() else {
            return stop.check();
        };
        let (mut bounds, residues) = (Bounds::new(self.job), Residues::wanted(self));
        let mut progressions = Progressions::new(self, self.job.reach(&least.to_big()), stop);
        bounds.start_at(least);
        let mut for_each_triple = |roots: &[Root<T>], enough, keep: &mut Keep<T>| {
            progressions.for_each_prime(roots, enough, &mut |&Root { ref r, degree, .. }, t, q| {
                if residues[degree].admit(q)
                    && let Some(rho) = bounds.least_rho(r, t, q)
                    && let Some((discriminant, d)) = self.discriminant_of(t, q)
                {
                    keep(Found { degree, discriminant, rho, d, r, t, q, factor: None })?;
                }
                ControlFlow::Continue(())
            })
        };
        if self.options.extent == Extent::Unordered {
            return for_each_triple(&roots, usize::MAX, keep).map_continue(drop);
        }

        in_order(roots, &mut for_each_triple, keep)
    }

    /// The index of the job's D, or of its least bound on D, that admits a triple, if any does.
    /// Also returns the triple's D, or `ALL` if that is not needed.
    fn discriminant_of<T: Int>(&self, t: &T, q: &T) -> Option<(usize, Discriminant)> {
        let (job, list) = (self.job, &self.job.discriminants);
        if job.is_over_every_d() && job.max_d.is_empty() && self.options.extent == Extent::Unordered
        {
            return Some((0, Discriminant::ALL));
        }
        let d_u_squared = q.clone() * T::of(4) - t.clone() * t.clone();
        let word = d_u_squared
            .to_u64()
            .filter(|_| job.is_over_every_d() || list.len() > FEW_DISCRIMINANTS);
        let Some(word) = word else {
            let has_square_quotient = |d: u64| {
                let square = d_u_squared.clone() / T::of(d as i64);
                T::zero().plus_square(1, &square.sqrt()) == square
            };
            let fits =
                |d: &Discriminant| d_u_squared.modulo(d.get()) == 0 && has_square_quotient(d.get());
            return list.iter().position(fits).map(|index| (index, list[index]));
        };
        let d = Discriminant::of_square_free(square_free_part(word));
        let index = match job.is_over_every_d() {
            true => job.least_bound(d),
            false => list.binary_search(&d).ok()?,
        };
        (index < list.len()).then_some((index, d))
    }
}

/// Finds the triples of a prefix of the roots, and returns its length. It stops at the first change
/// of r after the given number of q.
type Pass<'a, T> = dyn FnMut(&[Root<T>], usize, &mut Keep<T>) -> ControlFlow<(), usize> + 'a;

/// A [`Found`] that owns its numbers, and sorts in output order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Held<T> {
    r: T,
    degree: usize,
    d: Discriminant,
    t: T,
    q: T,
    discriminant: usize,
    rho: usize,
}

/// Passes the triples to `keep` in sorted order, in bounded memory. Each pass gives the least
/// triples above `floor`. If some did not fit, the same roots get another pass, with the last
/// triple given as its floor.
fn in_order<T: Int>(
    mut roots: Vec<Root<T>>,
    pass: &mut Pass<T>,
    keep: &mut Keep<T>,
) -> ControlFlow<()> {
    roots.sort_unstable_by(|a, b| (&a.r, a.degree).cmp(&(&b.r, b.degree)));
    let (mut rest, mut held, mut floor) = (&roots[..], Vec::new(), None);
    while !rest.is_empty() {
        let mut ceiling = None;
        let done = pass(rest, LONGEST_BATCH, &mut |found| {
            let Found { r, degree, d, t, q, discriminant, rho, .. } = found;
            let [r, t, q] = [r, t, q].map(T::clone);
            let triple = Some(Held { r, degree, d, t, q, discriminant, rho });
            if triple > floor && (ceiling.is_none() || triple < ceiling) {
                held.extend(triple);
            }
            if held.len() == 2 * MOST_SORTED {
                ceiling = Some(held.select_nth_unstable(MOST_SORTED - 1).1.clone());
                held.truncate(MOST_SORTED);
            }
            ControlFlow::Continue(())
        })?;
        held.sort_unstable();
        for Held { ref r, degree, d, ref t, ref q, discriminant, rho } in held.drain(..) {
            keep(Found { degree, discriminant, rho, d, r, t, q, factor: None })?;
        }
        floor = ceiling;
        rest = &rest[if floor.is_some() { 0 } else { done }..];
    }
    ControlFlow::Continue(())
}

/// Step 2 on a run of candidates, of which only the primes keep their roots.
struct SmallRoots<'a, T>(&'a Sweep<'a>, &'a Candidates, PhantomData<T>);

impl<T: Int> OnResidues for SmallRoots<'_, T> {
    type Output = Vec<Root<T>>;

    fn run<W: ResidueVector>(self) -> Vec<Root<T>> {
        let (Self(sweep, primes, _), mut found) = (self, Vec::new());
        if primes.len() > 0 {
            let filter = Filter::new(primes, sweep.job.reach(&primes.get(0)));
            let mut preparer = sweep.buffers.lend(|| Preparer::<W>::new(sweep));
            preparer.for_each_small_root(sweep, primes, filter, &mut |slot, degree, sign, g: T| {
                found.push((slot, degree, if sign == Sign::Plus { g } else { -g }));
            });
        }
        on_primes(sweep, primes, found)
    }
}

fn on_primes<T: Int>(
    sweep: &Sweep,
    primes: &Candidates,
    found: Vec<(u32, usize, T)>,
) -> Vec<Root<T>> {
    let mut tester = sweep.buffers.lend(|| Tester::new(sweep.kernel));
    primes.settle::<T>(found.iter().map(|(slot, ..)| *slot), &mut tester);
    let base = T::from_big(&primes.base);
    let root = |(slot, degree, g)| Root {
        r: base.clone() + T::of(primes.offsets[slot as usize].into()),
        degree,
        g,
    };
    found.into_iter().filter(|(slot, ..)| primes.is_prime(*slot)).map(root).collect()
}
