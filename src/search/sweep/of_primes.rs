//! Steps 2 and 3 for primes r, in the lanes: the traces, then for each D a square root of −D, and
//! the classes that the filter lets through.

use std::marker::PhantomData;
use std::ops;

use super::Sweep;
use super::classes::{Class, Finder, Origin};
use super::filter::{Filter, Parity};
use super::screen::Screen;
use super::spares::Loan;
use super::traces::{TraceFinder, Traces, Walk};
use crate::arith::integer::Int;
use crate::arith::kernel::Reals;
use crate::arith::lanes::{List, OnWords, Selection, Word, sized, tiles};
use crate::arith::primes::candidates::Candidates;
use crate::arith::quadratic::Character;
use crate::arith::roots::entry::{self, Entry, EntryList, LaneSet};
use crate::arith::roots::non_residue::Tagger;
use crate::arith::roots::sqrt::{Among, SquareRoots};
use crate::params::{Discriminant, Range, Rho};

/// Up to this |D*|, a Gauss sum is cheaper than a square root.
const LONGEST_GAUSS_SUM: u64 = 32;

/// With the fastest word that holds a block, and the filter of this ρ.
pub(super) fn finder<'a, T: Int>(
    sweep: &'a Sweep,
    block: &Range,
    rho: Rho,
) -> Box<dyn Finder<T> + 'a> {
    struct Make<'a, T>(&'a Sweep<'a>, Rho, PhantomData<T>);

    impl<'a, T: Int> OnWords for Make<'a, T> {
        type Output = Box<dyn Finder<T> + 'a>;

        fn run<W: Word>(self) -> Self::Output {
            let Self(sweep, rho, _) = self;
            let lanes = sweep.spares.lend(|| InLanes::<W>::new(sweep));
            Box::new(OfPrimes { sweep, rho, lanes, classes: sweep.spares.lend(Vec::new) })
        }
    }
    Make(sweep, rho, PhantomData).run_for(block.end().bits(), sweep.kernel)
}

struct OfPrimes<'a, W: Word, T: Int> {
    sweep: &'a Sweep<'a>,
    rho: Rho,
    lanes: Loan<'a, InLanes<W>>,
    classes: Loan<'a, Vec<Class<T>>>,
}

impl<W: Word, T: Int> Finder<T> for OfPrimes<'_, W, T> {
    fn find_roots_of_unity(&mut self, primes: &Candidates) {
        self.lanes.find_traces(self.sweep, self.rho, primes);
    }

    fn find_classes(
        &mut self,
        primes: &Candidates,
        discriminants: &mut ops::Range<usize>,
        enough: usize,
    ) -> &mut [Class<T>] {
        let (lanes, classes) = (&mut *self.lanes, &mut *self.classes);
        let (walks, base) = (&self.sweep.walks[..], T::from_big(&primes.base));
        classes.clear();
        while classes.len() < enough
            && let Some(discriminant) = discriminants.next()
        {
            lanes.find_classes(self.sweep, primes, discriminant);
            for (passed, parity) in lanes.passed.iter().zip(Parity::BOTH) {
                for (sign, Passed { entries, g, y, .. }) in passed.iter().enumerate() {
                    classes.reserve(entries.len());
                    for ((&entry, g), y) in entries.items().iter().zip(g.items()).zip(y.items()) {
                        let entry = Entry(entry);
                        let Some(degree) = walks[entry.tag() as usize].degrees[sign] else {
                            continue;
                        };
                        let (lane, discriminant) = (entry.lane() as u16, discriminant as u32);
                        let g = W::integer::<T>(g);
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

/// The classes of one parity and one sign of g that passed the filter, in lists side by side.
struct Passed<W: Word> {
    /// Whether some k of the job is the order of a root of this sign.
    is_wanted: bool,
    /// Those of their traces.
    entries: EntryList<W>,
    /// g and ±y, as plain integers.
    g: List<W>,
    y: List<W>,
}

/// Where a trace finds its 1/(2√−D).
#[derive(Clone, Copy)]
enum Factors<'a, W: Word> {
    ByLane(&'a [W::Item]),
    Beside(&'a [W]),
}

struct InLanes<W: Word> {
    /// Whether some D allows an odd trace and some does not. Those need no square root modulo a
    /// prime that has only odd traces.
    has_both_parities: bool,
    entries: EntryList<W>,
    with_traces: EntryList<W>,
    tagger: Tagger<W>,
    finder: TraceFinder<W>,
    square_roots: SquareRoots<W>,
    screen: Screen<W>,
    /// For each parity, those of g and those of −g.
    passed: [[Passed<W>; 2]; 2],
    columns: [Vec<W>; 2],
    sums: Vec<W>,
}

impl<W: Word> InLanes<W> {
    fn new(sweep: &Sweep) -> Self {
        let Sweep { job, kernel, walks, .. } = sweep;
        let wants_odd = job.discriminants.iter().any(|d| d.allows_odd_trace());
        let passed = |sign: usize| Passed {
            is_wanted: walks.iter().any(|walk| walk.degrees[sign].is_some()),
            entries: List::default(),
            g: List::default(),
            y: List::default(),
        };
        Self {
            has_both_parities: wants_odd && !job.discriminants.iter().all(|d| d.allows_odd_trace()),
            entries: List::default(),
            with_traces: List::default(),
            tagger: Tagger::new(job.progression()),
            finder: TraceFinder::new(walks, job.progression(), wants_odd, *kernel),
            square_roots: SquareRoots::new(*kernel),
            screen: Screen::new(*kernel),
            passed: Parity::BOTH.map(|_| [0, 1].map(passed)),
            columns: Default::default(),
            sums: Vec::new(),
        }
    }

    /// One square root serves all the traces of a prime, whatever their k.
    fn find_traces(&mut self, Sweep { job, walks, .. }: &Sweep, rho: Rho, primes: &Candidates) {
        let filter = if primes.len() > 0 { Filter::new(primes, rho) } else { Filter::default() };
        let all_need_non_residues = walks.iter().any(|walk| walk.order.is_even());
        entry::list::<W>(primes, &mut self.entries);
        if all_need_non_residues {
            self.tagger.tag(primes, &mut self.entries);
        }
        self.finder.find(walks, primes, &self.entries, filter);
        if !job.discriminants.iter().all(|&d| takes_gauss_sum(walks, d)) {
            let [even, odd] = self.finder.traces.each_ref().map(|traces| traces.lists.0.items());
            let with_traces = &mut self.with_traces;
            let lanes = LaneSet::of(&[even, odd], primes.len());
            with_traces.clear();
            self.entries.pack_where(
                with_traces,
                #[inline(always)]
                |entries| lanes.contain(entries),
            );
            if !all_need_non_residues {
                self.tagger.tag(primes, with_traces);
            }
            self.screen.start(primes, filter);
            self.square_roots.prepare(primes, with_traces);
            if self.has_both_parities {
                self.square_roots.favour(&LaneSet::of(&[even], primes.len()));
            }
        }
    }

    fn find_classes(&mut self, sweep: &Sweep, primes: &Candidates, discriminant: usize) {
        let Sweep { job, primes: step_one, walks, .. } = sweep;
        let (d, character) = (job.discriminants[discriminant], &step_one.characters[discriminant]);
        let by_lane = (!takes_gauss_sum(walks, d)).then(|| {
            let splitting = character.splitting(&primes.base).filter(|_| !step_one.all_split);
            let only_even = self.has_both_parities && !d.allows_odd_trace();
            let among = if only_even { Among::Favoured } else { Among::All };
            self.square_roots.half_inverse_roots(d.get(), splitting, among)
        });
        for ((traces, passed), parity) in
            self.finder.traces.iter().zip(&mut self.passed).zip(Parity::BOTH)
        {
            for Passed { entries, g, y, .. } in &mut *passed {
                entries.clear();
                g.clear();
                y.clear();
            }
            if !Parity::allowed(d).contains(&parity) {
                continue;
            }
            let (traces, factors) = match by_lane {
                Some(table) if self.screen.pays(d) => {
                    let (traces, factors) = self.screen.sift(traces, table, d, parity);
                    (traces, Factors::Beside(factors))
                }
                Some(table) => (traces, Factors::ByLane(table)),
                None => {
                    let cofactor = walks[0].order.n / d.conductor() as u32;
                    let (columns, sums) = (&mut self.columns, &mut self.sums);
                    (
                        traces,
                        Factors::Beside(gauss_sums(traces, cofactor, character, columns, sums)),
                    )
                }
            };
            filter_classes(traces, factors, d, parity, &mut self.columns, passed);
        }
    }
}

/// With one walk, whose order |D*| divides, √−D is a sum of powers of g.
fn takes_gauss_sum(walks: &[Walk], d: Discriminant) -> bool {
    let divides = |n: u32| u64::from(n).is_multiple_of(d.conductor());
    matches!(walks, [walk] if divides(walk.order.n) && d.conductor() <= LONGEST_GAUSS_SUM)
}

/// 1/(2√−D) for each trace, from ζ = g^`cofactor`.
fn gauss_sums<'a, W: Word>(
    traces: &Traces<W>,
    cofactor: u32,
    character: &Character,
    [g, zeta]: &mut [Vec<W>; 2],
    sums: &'a mut Vec<W>,
) -> &'a [W] {
    let tile = &traces.tile;
    let (g, zeta, sums) = (tile.column(g), tile.column(zeta), tile.column(sums));
    W::enter(
        #[inline(always)]
        || {
            traces.lists.1.reader().copy_to(g);
            character.half_inverse_root_by_gauss(tile, tile.raise(g, cofactor, zeta), sums);
        },
    );
    sums
}

/// With w = 1/(2√−D), y is g·w − w for g, and −(g·w + w) for −g: one product serves both.
fn filter_classes<W: Word>(
    traces: &Traces<W>,
    factors: Factors<W>,
    d: Discriminant,
    parity: Parity,
    [w, product]: &mut [Vec<W>; 2],
    passed: &mut [Passed<W>; 2],
) {
    let (entries, roots) = (traces.lists.0.reader(), traces.lists.1.reader());
    W::enter(
        #[inline(always)]
        move || {
            let over_d = W::Reals::of(1.0 / d.get() as f64);
            for words in tiles::<W>(entries.vectors()) {
                let (moduli, room) =
                    (&traces.tile.moduli()[words.clone()], &traces.room[words.clone()]);
                let (entries, roots, blank) =
                    (entries.skip(words.start), roots.skip(words.start), W::splat(W::BLANK));
                let (w, product) =
                    (sized(w, words.len(), blank), sized(product, words.len(), blank));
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
                    if fits.is_empty() || !passed.is_wanted {
                        continue;
                    }
                    fits.within(entries);
                    let mut kept = passed.entries.writer(words.len());
                    let (mut g, mut y) =
                        (passed.g.writer(words.len()), passed.y.writer(words.len()));
                    for word in fits.words() {
                        let (product, w, m) = (&product[word], &w[word], &moduli[word]);
                        let signed_y =
                            if sign == 0 { product.sub(w, m) } else { product.add(w, m) };
                        kept.push(&entries.unmasked(word), fits.mask(word));
                        g.push(&roots.unmasked(word).plain(m), fits.mask(word));
                        y.push(&signed_y.plain(m), fits.mask(word));
                    }
                }
            }
        },
    );
}
