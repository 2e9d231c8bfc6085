//! Step 3: the classes of (t, u) mod 2r that may hold a triple, where x = t/2 ≡ (g + 1)/2 and
//! y = u/2 ≡ (g − 1)/(2√−D) modulo r, and t and u have one parity.

use std::marker::PhantomData;
use std::ops;

use super::Sweep;
use super::composite::{DegreeOne, Products};
use super::filter::{Filter, Parity};
use super::traces::{TraceFinder, Traces};
use crate::arith::integer::Int;
use crate::arith::kernel::Reals;
use crate::arith::lanes::{List, OnWords, Positions, Selection, Small, Word, sized, tiles};
use crate::arith::primes::candidates::{Candidates, Lane};
use crate::arith::quadratic::Character;
use crate::arith::roots::entry::{self, Entry, EntryList};
use crate::arith::roots::{non_residue, sqrt::SquareRoots};
use crate::params::{Discriminant, EmbeddingDegree, Range, Rho};
use crate::search::Moduli;

/// Up to this |D*|, a Gauss sum is cheaper than a square root.
const LONGEST_GAUSS_SUM: u64 = 32;

/// The lane of r in its run, and the positions of k and D in the job. They sort in that order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Origin {
    pub lane: u16,
    pub degree: u16,
    pub discriminant: u32,
}

impl Origin {
    pub fn lane(self) -> Lane {
        self.lane.into()
    }
}

/// The least lift of a class: |t| ≤ r, and 0 < u < r unless k = 1.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Class<T> {
    pub origin: Origin,
    pub t: T,
    pub u: T,
}

impl<T: Int> Class<T> {
    /// From some t ≡ g + 1 with |t| ≤ r, and some y with |y| < r.
    #[inline(always)]
    pub fn new(origin: Origin, parity: Parity, r: &T, t: T, y: T) -> Self {
        let (is_odd, t, y) = (parity == Parity::Odd, parity.least_lift(t, r), y.abs());
        let even = y.clone().min(r.clone() - y) * T::from(2);
        Self { origin, t, u: if is_odd { r.clone() - even } else { even } }
    }
}

/// Steps 2 and 3, whatever the word of their residues.
pub(super) trait Finder<T> {
    fn find_roots_of_unity(&mut self, primes: &Candidates);

    /// For the roots last found, and some positions in the job's list of D. They are in no order.
    fn find_classes(
        &mut self,
        primes: &Candidates,
        discriminants: ops::Range<usize>,
    ) -> &mut [Class<T>];
}

pub(super) fn finder<'a, T: Int>(sweep: &'a Sweep, block: &Range) -> Box<dyn Finder<T> + 'a> {
    match (&sweep.job.degrees[..], sweep.job.moduli) {
        ([EmbeddingDegree::ONE], _) => Box::new(DegreeOne(sweep, Vec::new())),
        (_, Moduli::Products) => Box::new(Products::new(sweep, block)),
        (_, Moduli::Primes) => of_primes(sweep, block, sweep.job.largest_rho()),
    }
}

/// The finder for primes, with the fastest word that holds a block, and the filter of this ρ.
pub(super) fn of_primes<'a, T: Int>(
    sweep: &'a Sweep,
    block: &Range,
    rho: Rho,
) -> Box<dyn Finder<T> + 'a> {
    struct Make<'a, T>(&'a Sweep<'a>, Rho, PhantomData<T>);

    impl<'a, T: Int> OnWords for Make<'a, T> {
        type Output = Box<dyn Finder<T> + 'a>;

        fn run<W: Word>(self) -> Self::Output {
            Box::new((InLanes::<W>::new(self.0, self.1), Vec::new()))
        }
    }
    Make(sweep, rho, PhantomData).run_for(block.end().bits(), sweep.kernel)
}

impl<W: Word, T: Int> Finder<T> for (InLanes<'_, W>, Vec<Class<T>>) {
    fn find_roots_of_unity(&mut self, primes: &Candidates) {
        self.0.find_traces(primes);
    }

    fn find_classes(
        &mut self,
        primes: &Candidates,
        discriminants: ops::Range<usize>,
    ) -> &mut [Class<T>] {
        let ((lanes, classes), base) = (self, T::from_big(&primes.base));
        let walks = &lanes.sweep.walks[..];
        classes.clear();
        for discriminant in discriminants {
            lanes.find_classes(primes, discriminant);
            for ((traces, passed), parity) in
                lanes.finder.traces.iter().zip(&lanes.passed).zip(Parity::BOTH)
            {
                let (entries, roots) = (traces.lists.0.items(), traces.integers.items());
                for (sign, (positions, y)) in passed.iter().enumerate() {
                    classes.reserve(positions.len());
                    for (&position, y) in positions.items().iter().zip(y.items()) {
                        let entry = Entry(entries[position as usize]);
                        let Some(degree) = walks[entry.tag() as usize].degrees[sign] else {
                            continue;
                        };
                        let (lane, discriminant) = (entry.lane() as u16, discriminant as u32);
                        let g = W::integer::<T>(&roots[position as usize]);
                        let r = base.clone() + T::from(entry.offset().into());
                        let t = T::one() + if sign == 0 { g } else { -g };
                        let origin = Origin { lane, degree, discriminant };
                        classes.push(Class::new(origin, parity, &r, t, W::integer(y)));
                    }
                }
            }
        }
        classes
    }
}

/// The classes of one parity and one sign of g that passed the filter: the positions of their
/// traces, and ±y as a plain integer.
type Passed<W> = (List<Small<W>>, List<W>);

/// Where a trace finds its 1/(2√−D).
#[derive(Clone, Copy)]
enum Factors<'a, W: Word> {
    ByLane(&'a [W::Item]),
    Beside(&'a [W]),
}

struct InLanes<'a, W: Word> {
    sweep: &'a Sweep<'a>,
    rho: Rho,
    entries: EntryList<W>,
    spare: EntryList<W>,
    finder: TraceFinder<W>,
    square_roots: SquareRoots<W>,
    /// For each parity, those of g and those of −g.
    passed: [[Passed<W>; 2]; 2],
    columns: [Vec<W>; 3],
}

impl<'a, W: Word> InLanes<'a, W> {
    fn new(sweep: &'a Sweep<'a>, rho: Rho) -> Self {
        let Sweep { job, kernel, .. } = sweep;
        let wants_odd = job.discriminants.iter().any(|d| d.allows_odd_trace());
        Self {
            sweep,
            rho,
            entries: List::default(),
            spare: List::default(),
            finder: TraceFinder::new(job.progression(), wants_odd, *kernel),
            square_roots: SquareRoots::new(*kernel),
            passed: Default::default(),
            columns: Default::default(),
        }
    }

    /// With one walk, whose order |D*| divides, √−D is a sum of powers of g.
    fn takes_gauss_sum(&self, d: Discriminant) -> bool {
        let divides = |n: u32| u64::from(n).is_multiple_of(d.conductor());
        matches!(&self.sweep.walks[..], [walk] if divides(walk.order.n) && d.conductor() <= LONGEST_GAUSS_SUM)
    }

    /// One square root serves all the traces of a prime, whatever their k.
    fn find_traces(&mut self, primes: &Candidates) {
        let Sweep { job, walks, .. } = self.sweep;
        let filter =
            if primes.len() > 0 { Filter::new(primes, self.rho) } else { Filter::default() };
        let all_need_non_residues = walks.iter().any(|walk| walk.order.is_even());
        entry::list::<W>(primes, &mut self.entries);
        if all_need_non_residues {
            non_residue::tag::<W>(primes, &mut self.entries);
        }
        self.finder.find(walks, primes, &self.entries, filter);
        if !job.discriminants.iter().all(|&d| self.takes_gauss_sum(d)) {
            self.keep_entries_with_traces();
            if !all_need_non_residues {
                non_residue::tag::<W>(primes, &mut self.entries);
            }
            self.square_roots.prepare(primes, &self.entries);
        }
    }

    fn keep_entries_with_traces(&mut self) {
        let mut lanes = vec![0u8; self.entries.len().next_multiple_of(8)];
        for traces in &self.finder.traces {
            entry::for_each_lane(traces.lists.0.items(), |_, lane| lanes[lane] = 1);
        }
        let (all, mut masks) = (std::mem::take(&mut self.entries), lanes.chunks_exact(W::LANES));
        std::mem::swap(&mut self.entries, &mut self.spare);
        self.entries.clear();
        for words in tiles(all.reader().vectors()) {
            let mut has_trace = Selection::default();
            for (word, flags) in (0..words.len()).zip(&mut masks) {
                has_trace.set(word, flags.iter().rev().fold(0, |mask, flag| mask << 1 | flag));
            }
            has_trace.pack(all.reader().skip(words.start), &mut self.entries);
        }
        self.spare = all;
    }

    fn find_classes(&mut self, primes: &Candidates, discriminant: usize) {
        let Sweep { job, primes: step_one, walks, .. } = self.sweep;
        let (d, character) = (job.discriminants[discriminant], &step_one.characters[discriminant]);
        let by_lane = (!self.takes_gauss_sum(d)).then(|| {
            let splitting = character.splitting(&primes.base).filter(|_| !step_one.all_split);
            self.square_roots.half_inverse_roots(d.get(), splitting)
        });
        for ((traces, passed), parity) in
            self.finder.traces.iter().zip(&mut self.passed).zip(Parity::BOTH)
        {
            for (positions, y) in &mut *passed {
                positions.clear();
                y.clear();
            }
            if parity == Parity::Odd && !d.allows_odd_trace() {
                continue;
            }
            let sums = by_lane
                .is_none()
                .then(|| gauss_sums(traces, walks[0].order.n / d.conductor() as u32, character));
            let factors = by_lane
                .map_or(Factors::Beside(sums.as_deref().unwrap_or_default()), Factors::ByLane);
            filter_classes(traces, factors, d, parity, &mut self.columns, passed);
        }
    }
}

/// 1/(2√−D) for each trace, from ζ = g^`cofactor`.
fn gauss_sums<W: Word>(traces: &Traces<W>, cofactor: u32, character: &Character) -> Vec<W> {
    let (tile, roots, mut columns) =
        (&traces.tile, traces.lists.1.reader(), <[Vec<W>; 3]>::default());
    let [g, zeta, sums] = &mut columns;
    W::enter(
        #[inline(always)]
        || {
            for (index, g) in tile.column(g).iter_mut().enumerate() {
                *g = roots.get(index);
            }
            character.half_inverse_root_by_gauss(
                tile,
                tile.raise(g, cofactor, tile.column(zeta)),
                tile.column(sums),
            );
        },
    );
    std::mem::take(sums)
}

/// With w = 1/(2√−D), y is g·w − w for g, and −(g·w + w) for −g: one product serves both.
fn filter_classes<W: Word>(
    traces: &Traces<W>,
    factors: Factors<W>,
    d: Discriminant,
    parity: Parity,
    [w, product, y]: &mut [Vec<W>; 3],
    passed: &mut [Passed<W>; 2],
) {
    let (entries, roots) = (traces.lists.0.reader(), traces.lists.1.reader());
    W::enter(
        #[inline(always)]
        move || {
            let over_d = W::Reals::of(1.0 / d.get() as f64);
            for words in tiles(entries.vectors()) {
                let (moduli, room) =
                    (&traces.tile.moduli()[words.clone()], &traces.room[words.clone()]);
                let (entries, roots, blank) =
                    (entries.skip(words.start), roots.skip(words.start), W::splat(W::BLANK));
                let (w, product, y) = (
                    sized(w, words.len(), blank),
                    sized(product, words.len(), blank),
                    sized(y, words.len(), blank),
                );
                match factors {
                    Factors::Beside(column) => w.copy_from_slice(&column[words.clone()]),
                    Factors::ByLane(table) => {
                        for (word, w) in w.iter_mut().enumerate() {
                            *w = W::gather(table, entries.get(word).lanes());
                        }
                    }
                }
                // Single lanes can afford a branch, and their products are dear.
                let is_wanted = |w: &W| W::LANES > 1 || w.is_blank() == 0;
                for (word, ((product, w), m)) in product.iter_mut().zip(&*w).zip(moduli).enumerate()
                {
                    if is_wanted(w) {
                        *product = w.mul(&roots.unmasked(word), m);
                    }
                }
                let (mut of_g, mut of_minus_g) = (Selection::default(), Selection::default());
                for (word, (((product, w), m), &room)) in
                    product.iter().zip(&*w).zip(moduli).zip(room).enumerate()
                {
                    if is_wanted(w) {
                        let ([below, above], room, splits) =
                            (product.sizes_around(w, m), room * over_d, !w.is_blank());
                        of_g.set(word, splits & Filter::admits_class(below, room, parity));
                        of_minus_g.set(word, splits & Filter::admits_class(above, room, parity));
                    }
                }
                for (sign, (fits, passed)) in
                    [&mut of_g, &mut of_minus_g].into_iter().zip(&mut *passed).enumerate()
                {
                    if fits.is_empty() {
                        continue;
                    }
                    for word in fits.words() {
                        let (product, w, m) = (&product[word], &w[word], &moduli[word]);
                        y[word] =
                            if sign == 0 { product.sub(w, m) } else { product.add(w, m) }.plain(m);
                    }
                    fits.within(entries)
                        .pack_both((Positions(words.start * W::LANES), &*y), passed);
                }
            }
        },
    );
}
