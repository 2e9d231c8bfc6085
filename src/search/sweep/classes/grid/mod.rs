//! Steps 2 and 3 for prime r and several D at once, where only least lifts can be triples.
//!
//! When `prime_r` takes one D at a time, every root of unity must gather its w = 1/(2√−D) from a
//! table, and half of those values are 0. Here the SIMD lanes run over eight values of D instead:
//!
//! 1. `screen` lists the `pairs` of a root and a D that may have a class, by an approximate test.
//! 2. `least_lifts` computes t and u for those pairs exactly, and keeps the lifts in the ellipse.
//! 3. `small_factors` lets it also drop the lifts whose q has a prime factor below 20.

mod least_lifts;
mod pairs;
mod screen;
mod setting;
mod small_factors;

use std::marker::PhantomData;
use std::ops;

use super::class::{Class, Origin};
use super::class::{Finder, RootsOfUnity};
use super::inverse_roots::{InverseRoots, needs_square_roots};
use super::preparation::{PreparedRun, Preparer};
use crate::arith::integer::Int;
use crate::arith::kernel::{OnReals, Reals};
use crate::arith::lanes::{FLOAT_BITS, Float, ResidueVector};
use crate::arith::primes::candidates::Candidates;
use crate::params::Range;
use crate::search::sweep::parity::{ByParity, Parity};
use crate::search::sweep::{Extent, roots::SmallRoots};
use crate::search::sweep::{Sweep, buffer_pool::Loan, filter::Filter};
use crate::search::tuning::{SMALL_ROOTS_FOR_GRID, small_roots_per_prime};
use least_lifts::{LeastLifts, LiftList};
use screen::Screen;
use setting::{COLUMNS, Setting};

/// The most by which `screen` may enlarge the radius to cover its rounding errors, as a fraction of
/// it. With more, too many pairs would pass.
const WIDEST_MARGIN: f64 = 0.125;

/// Returns `None` if this finder does not suit the job, the block or the kernel.
///
/// It is never used in a search for a few triples. Such a search draws among the classes at random,
/// so dropping a class with a composite q would change the result for a given seed.
pub(super) fn finder<'a, T: Int>(
    sweep: &'a Sweep,
    block: &Range,
) -> Option<Box<dyn Finder<T> + 'a>> {
    let [_, .., largest_d] = sweep.job.discriminants[..] else { return None };
    let bits = block.end().bits();
    if bits > FLOAT_BITS || matches!(sweep.options.extent, Extent::Few(_)) {
        return None;
    }
    let filter = Filter::between([block.start(), block.end()], sweep.job.reach(block.start()));
    let margin = screen::margin(bits, largest_d);
    let suits = filter.widened(margin).admits_only_least_lifts()
        && margin < WIDEST_MARGIN * filter.radius()
        && small_roots_per_prime(sweep.job, block.start()) >= SMALL_ROOTS_FOR_GRID;
    let make = Make { sweep, margin, integer_type: PhantomData };
    (suits && needs_square_roots(sweep)).then(|| sweep.kernel.on_reals(make))?
}

/// Builds a `GridFinder` for the kernel's vectors of doubles.
struct Make<'a, T> {
    sweep: &'a Sweep<'a>,
    margin: f64,
    integer_type: PhantomData<T>,
}

impl<'a, T: Int> OnReals for Make<'a, T> {
    type Output = Box<dyn Finder<T> + 'a>;

    fn run<V: Reals>(self) -> Self::Output {
        let Self { sweep, margin, .. } = self;
        Box::new(GridFinder::<V, T> {
            sweep,
            margin,
            preparer: sweep.buffers.lend(|| Preparer::new(sweep)),
            screen: sweep.buffers.lend(|| Screen::new(sweep.kernel)),
            lifts: sweep.buffers.lend(|| LeastLifts::new(sweep.kernel)),
            classes: sweep.buffers.lend(Vec::new),
        })
    }
}

struct GridFinder<'a, V: Reals, T: Int> {
    sweep: &'a Sweep<'a>,
    /// See [`screen::margin`].
    margin: f64,
    preparer: Loan<'a, Preparer<Float<V>>>,
    screen: Loan<'a, Screen<V>>,
    lifts: Loan<'a, LeastLifts<V>>,
    classes: Loan<'a, Vec<Class<T>>>,
}

impl<V: Reals, T: Int> Finder<T> for GridFinder<'_, V, T> {
    fn find_roots_of_unity<'r>(
        &'r mut self,
        primes: &'r Candidates,
    ) -> Box<dyn RootsOfUnity<T> + 'r> {
        let Self { sweep, margin, preparer, screen, lifts, classes } = self;
        let filter = Filter::new(primes, sweep.job.reach(&primes.get(0))).widened(*margin);
        debug_assert!(filter.admits_only_least_lifts(), "the run lies outside the block");
        let PreparedRun { small_roots, inverse_roots } = preparer.prepare(sweep, primes, filter);
        let inverse_roots = inverse_roots.expect("the job needs square roots");
        Box::new(GridRun {
            sweep,
            primes,
            filter,
            small_roots,
            inverse_roots,
            screen,
            lifts,
            classes,
        })
    }
}

/// A run after step 2, ready for any D.
struct GridRun<'r, V: Reals, T> {
    sweep: &'r Sweep<'r>,
    primes: &'r Candidates,
    /// Already widened by the margin.
    filter: Filter,
    small_roots: &'r ByParity<SmallRoots<Float<V>>>,
    inverse_roots: InverseRoots<'r, Float<V>>,
    screen: &'r mut Screen<V>,
    lifts: &'r mut LeastLifts<V>,
    classes: &'r mut Vec<Class<T>>,
}

impl<V: Reals, T: Int> RootsOfUnity<T> for GridRun<'_, V, T> {
    fn find_classes(
        &mut self,
        discriminants: &mut ops::Range<usize>,
        enough: usize,
    ) -> &mut [Class<T>] {
        self.classes.clear();
        while self.classes.len() < enough && discriminants.start < discriminants.end {
            let first = discriminants.start;
            discriminants.start = discriminants.end.min(first + COLUMNS);
            self.append_classes(first..discriminants.start);
        }
        self.classes
    }
}

impl<V: Reals, T: Int> GridRun<'_, V, T> {
    /// Appends the classes of up to [`COLUMNS`] D, given by their indices in the job.
    fn append_classes(&mut self, discriminants: ops::Range<usize>) {
        let Self { sweep, primes, filter, small_roots, inverse_roots, screen, lifts, classes } =
            self;
        let base = f64::from_bits(primes.base_item::<Float<V>>());
        let columns = &sweep.job.discriminants[discriminants.clone()];
        let mut screen = screen.load(primes.len(), base, inverse_roots, discriminants.clone());
        for parity in [Parity::Even, Parity::Odd] {
            let setting = Setting { base, filter: *filter, columns, parity };
            let pairs = screen.pairs(small_roots.get(parity), setting);
            let LiftList { entries, t, u } = lifts.of(pairs, setting);
            for ((entry, t), u) in entries.as_entries().iter().zip(t.items()).zip(u.items()) {
                let tag = entry.tag();
                if let Some(degree) = sweep.walks[tag.walk().get()].degree(tag.sign()) {
                    let origin =
                        Origin::new(entry.slot(), degree, discriminants.start + tag.column());
                    classes.push(Class {
                        origin,
                        t: Float::<V>::integer(t),
                        u: Float::<V>::integer(u),
                    });
                }
            }
        }
    }
}
