//! Step 3 for several D at once, where each class has only its least lift.
//!
//! Taking one D at a time, every trace must gather its w = 1/(2√−D), and half of those are blank. Here
//! the lanes run over eight D instead. `screen` lists the pairs of a trace and a D that may have a class.
//! `least_lifts` forms their t and u, and drops those whose q has a small factor.

mod least_lifts;
mod screen;
mod setting;

use std::marker::PhantomData;
use std::ops;

use super::class::{Class, Finder, Origin};
use super::half_roots::takes_square_roots;
use super::prime_r::InLanes;
use crate::arith::integer::Int;
use crate::arith::kernel::{OnReals, Reals};
use crate::arith::lanes::{FLOAT_BITS, Float, ResidueVector};
use crate::arith::primes::candidates::Candidates;
use crate::arith::roots::entry::Entry;
use crate::params::Range;
use crate::search::sweep::filter::{Filter, Parity};
use crate::search::sweep::{buffer_pool::Loan, context::Sweep, options::Extent};
use crate::search::tuning::{TRACES_FOR_A_ROW, traces_of_a_prime};
use least_lifts::{LeastLifts, Lifts};
use screen::{Screen, Tag};
use setting::{COLUMNS, Setting};

/// With a margin of more than this share of the radius, the screen would pass too much.
const WIDEST_MARGIN: f64 = 0.125;

/// The finder, if it suits the job and the block. A search for a few triples needs every class, since a
/// seed draws among them.
pub(super) fn finder<'a, T: Int>(
    sweep: &'a Sweep,
    block: &Range,
) -> Option<Box<dyn Finder<T> + 'a>> {
    let [_, .., largest_d] = sweep.job.discriminants[..] else { return None };
    let bits = block.end().bits();
    if bits > FLOAT_BITS || matches!(sweep.options.extent, Extent::Few(_)) {
        return None;
    }
    let filter = Filter::between([block.start(), block.end()], sweep.job.largest_rho());
    let margin = screen::margin(bits, largest_d);
    let suits = filter.widened(margin).is_within_a_period()
        && margin < WIDEST_MARGIN * filter.radius()
        && traces_of_a_prime(sweep.job, block.start()) >= TRACES_FOR_A_ROW;
    let make = Make { sweep, margin, width: PhantomData };
    (suits && takes_square_roots(sweep)).then(|| sweep.kernel.on_reals(make))?
}

struct Make<'a, T> {
    sweep: &'a Sweep<'a>,
    margin: f64,
    width: PhantomData<T>,
}

impl<'a, T: Int> OnReals for Make<'a, T> {
    type Output = Box<dyn Finder<T> + 'a>;

    fn run<V: Reals>(self) -> Self::Output {
        let Self { sweep, margin, .. } = self;
        Box::new(GridFinder::<V, T> {
            sweep,
            margin,
            filter: Filter::default(),
            lanes: sweep.buffers.lend(|| InLanes::new(sweep)),
            screen: sweep.buffers.lend(|| Screen::new(sweep.kernel)),
            lifts: sweep.buffers.lend(|| LeastLifts::new(sweep.kernel)),
            classes: sweep.buffers.lend(Vec::new),
        })
    }
}

struct GridFinder<'a, V: Reals, T: Int> {
    sweep: &'a Sweep<'a>,
    margin: f64,
    /// That of the current run, with the margin.
    filter: Filter,
    lanes: Loan<'a, InLanes<Float<V>>>,
    screen: Loan<'a, Screen<V>>,
    lifts: Loan<'a, LeastLifts<V>>,
    classes: Loan<'a, Vec<Class<T>>>,
}

impl<V: Reals, T: Int> Finder<T> for GridFinder<'_, V, T> {
    fn find_roots_of_unity(&mut self, primes: &Candidates) {
        self.filter = Filter::new(primes, self.sweep.job.largest_rho()).widened(self.margin);
        self.lanes.find_traces(self.sweep, primes, self.filter);
    }

    fn find_classes(
        &mut self,
        primes: &Candidates,
        discriminants: &mut ops::Range<usize>,
        enough: usize,
    ) -> &mut [Class<T>] {
        self.classes.clear();
        while self.classes.len() < enough && discriminants.start < discriminants.end {
            let first = discriminants.start;
            discriminants.start = discriminants.end.min(first + COLUMNS);
            self.append_classes(primes, first..discriminants.start);
        }
        &mut self.classes
    }
}

impl<V: Reals, T: Int> GridFinder<'_, V, T> {
    /// For the D at some positions in the job, one for each column.
    fn append_classes(&mut self, primes: &Candidates, positions: ops::Range<usize>) {
        let Self { sweep, filter, lanes, screen, lifts, classes, .. } = self;
        let base = f64::from_bits(primes.base_item::<Float<V>>());
        screen.clear(primes.len(), lanes.half_roots.with_traces());
        for (column, discriminant) in positions.clone().enumerate() {
            let (entries, w) = lanes.half_roots.listed(sweep, primes, discriminant);
            screen.fill_column(column, base, entries, w);
        }
        let columns = &sweep.job.discriminants[positions.clone()];
        for parity in [Parity::Even, Parity::Odd] {
            let setting = Setting { base, filter: *filter, columns, parity };
            let pairs = screen.pairs(&lanes.traces.traces(parity).roots, setting);
            let Lifts { entries, t, u } = lifts.of(pairs, setting);
            for ((&entry, t), u) in entries.items().iter().zip(t.items()).zip(u.items()) {
                let (slot, tag) = (Entry(entry).slot() as u16, Tag(Entry(entry).tag()));
                let discriminant = (positions.start + tag.column()) as u32;
                if let Some(degree) = sweep.walks[tag.walk()].degree(tag.sign()) {
                    let (t, u) = (Float::<V>::integer(t), Float::<V>::integer(u));
                    classes.push(Class { origin: Origin { slot, degree, discriminant }, t, u });
                }
            }
        }
    }
}
