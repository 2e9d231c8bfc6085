//! Steps 2 and 3 for primes r, in the lanes.
//!
//! For each D and each parity, every trace gets its w = 1/(2√−D) from `half_roots`. Then
//! y = (g − 1)·w, and `passing` keeps the traces whose y may fit the ellipse. Only those few leave the
//! lanes, as classes.

use std::marker::PhantomData;
use std::ops;

use super::class::{Class, Finder, Origin};
use super::half_roots::HalfRoots;
use super::passing::{Passed, Passing};
use crate::arith::integer::Int;
use crate::arith::lanes::{List, OnResidues, ResidueVector};
use crate::arith::primes::candidates::Candidates;
use crate::arith::roots::entry::{self, Entry, EntryList};
use crate::arith::roots::non_residue::Tagger;
use crate::params::{Range, Rho};
use crate::search::sweep::filter::{Filter, Parity};
use crate::search::sweep::roots::{Sign, TraceFinder, Walk};
use crate::search::sweep::{buffer_pool::Loan, context::Sweep};

/// A finder on the fastest word that holds a block, with the filter of this ρ.
pub(super) fn finder<'a, T: Int>(
    sweep: &'a Sweep,
    block: &Range,
    rho: Rho,
) -> Box<dyn Finder<T> + 'a> {
    struct Make<'a, T>(&'a Sweep<'a>, Rho, PhantomData<T>);

    impl<'a, T: Int> OnResidues for Make<'a, T> {
        type Output = Box<dyn Finder<T> + 'a>;

        fn run<W: ResidueVector>(self) -> Self::Output {
            let Self(sweep, rho, _) = self;
            let lanes = sweep.buffers.lend(|| InLanes::<W>::new(sweep));
            Box::new(PrimeFinder { sweep, rho, lanes, classes: sweep.buffers.lend(Vec::new) })
        }
    }
    Make(sweep, rho, PhantomData).run_for(block.end().bits(), sweep.kernel)
}

/// The part of the work that does not depend on the width of t and u, and so is compiled once for each word.
pub(super) struct InLanes<W: ResidueVector> {
    /// The entries of all the candidates of the run.
    entries: EntryList<W>,
    tagger: Tagger<W>,
    pub traces: TraceFinder<W>,
    pub half_roots: HalfRoots<W>,
    passing: Passing<W>,
}

impl<W: ResidueVector> InLanes<W> {
    pub fn new(sweep: &Sweep) -> Self {
        let Sweep { job, kernel, walks, .. } = sweep;
        let wants_odd = job.discriminants.iter().any(|d| d.allows_odd_trace());
        Self {
            entries: List::default(),
            tagger: Tagger::new(job.progression()),
            traces: TraceFinder::new(walks, job.progression(), wants_odd, *kernel),
            half_roots: HalfRoots::new(sweep),
            passing: Passing::new(walks),
        }
    }

    pub fn find_traces(&mut self, sweep: &Sweep, primes: &Candidates, filter: Filter) {
        // A root of even order is a power of a non-residue. A square root needs one too, but only for
        // the few primes that have a trace.
        let is_tagged = sweep.walks.iter().any(|walk| walk.order.is_even());
        match is_tagged {
            true => self.tagger.list(primes, &mut self.entries),
            false => entry::list::<W>(primes, 0, &mut self.entries),
        }
        self.traces.find(&sweep.walks, primes, &self.entries, filter);
        let tagger = (!is_tagged).then_some(&mut self.tagger);
        self.half_roots.start_run(sweep, primes, &self.entries, &self.traces, tagger);
    }

    /// Visits the traces that have a class for one D, by parity and by the sign of g.
    fn for_each_passed(
        &mut self,
        sweep: &Sweep,
        primes: &Candidates,
        discriminant: usize,
        visit: &mut dyn FnMut(Parity, &Passed<W>),
    ) {
        let d = sweep.job.discriminants[discriminant];
        self.half_roots.start_discriminant(sweep, primes, discriminant);
        for &parity in Parity::allowed(d) {
            let traces = self.traces.traces(parity);
            let w = self.half_roots.beside(traces, sweep, discriminant);
            for passed in self.passing.filter(traces, w, d, parity) {
                visit(parity, passed);
            }
        }
    }
}

struct PrimeFinder<'a, W: ResidueVector, T: Int> {
    sweep: &'a Sweep<'a>,
    rho: Rho,
    lanes: Loan<'a, InLanes<W>>,
    classes: Loan<'a, Vec<Class<T>>>,
}

impl<W: ResidueVector, T: Int> Finder<T> for PrimeFinder<'_, W, T> {
    fn find_roots_of_unity(&mut self, primes: &Candidates) {
        let filter = Filter::new(primes, self.rho);
        self.lanes.find_traces(self.sweep, primes, filter);
        self.lanes.traces.fill_tiles(primes, filter);
    }

    fn find_classes(
        &mut self,
        primes: &Candidates,
        discriminants: &mut ops::Range<usize>,
        enough: usize,
    ) -> &mut [Class<T>] {
        let (sweep, classes) = (self.sweep, &mut *self.classes);
        let base = T::from_big(&primes.base);
        classes.clear();
        while classes.len() < enough
            && let Some(discriminant) = discriminants.next()
        {
            self.lanes.for_each_passed(sweep, primes, discriminant, &mut |parity, passed| {
                append_classes(passed, parity, discriminant as u32, &sweep.walks, &base, classes);
            });
        }
        classes
    }
}

/// Takes the traces that passed out of the lanes. `base` is that of their run.
fn append_classes<W: ResidueVector, T: Int>(
    passed: &Passed<W>,
    parity: Parity,
    discriminant: u32,
    walks: &[Walk],
    base: &T,
    classes: &mut Vec<Class<T>>,
) {
    let Passed { sign, entries, g, y, .. } = passed;
    classes.reserve(entries.len());
    for ((&entry, g), y) in entries.items().iter().zip(g.items()).zip(y.items()) {
        let entry = Entry(entry);
        let Some(degree) = walks[entry.tag() as usize].degree(*sign) else {
            continue;
        };
        let r = base.clone() + T::of(entry.offset().into());
        let g = W::integer::<T>(g);
        let t = T::one() + if *sign == Sign::Plus { g } else { -g };
        let origin = Origin { slot: entry.slot() as u16, degree, discriminant };
        classes.push(Class::new(origin, parity, &r, t, W::integer(y)));
    }
}
