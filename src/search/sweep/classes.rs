//! Step 3: the classes of (t, u) mod 2r that may hold a triple, where x = t/2 ≡ (g + 1)/2 and
//! y = u/2 ≡ (g − 1)/(2√−D) modulo r, and t and u have one parity.

use std::marker::PhantomData;
use std::ops;

use num_bigint::BigInt;

use super::Sweep;
use super::filter::{Filter, Parity};
use super::traces::{Tag, TraceFinder, Traces};
use crate::arith::integer::Int;
use crate::arith::lanes::{List, OnWords, Word};
use crate::arith::primes::candidates::{Candidates, Lane};
use crate::arith::quadratic::Character;
use crate::arith::roots::entry::{Entry, EntryList};
use crate::arith::roots::sqrt::SquareRoots;
use crate::params::{Discriminant, Range};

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

/// The least lift of a class: −r < t ≤ r and 0 < u < r.
#[derive(Clone)]
pub(super) struct Class<T> {
    pub origin: Origin,
    pub t: T,
    pub u: T,
}

impl<T: Int> Class<T> {
    /// From x and y strictly between −r and r, and above −r/2.
    #[inline(always)]
    pub fn new(origin: Origin, parity: Parity, r: &T, x: T, y: T) -> Self {
        let least = |half: T| {
            let twice = half.clone() + half;
            match parity {
                Parity::Even if twice > *r => twice - r.clone() - r.clone(),
                Parity::Even => twice,
                Parity::Odd => twice.clone() + if twice.is_positive() { -r.clone() } else { r.clone() },
            }
        };
        Self { origin, t: least(x), u: least(y).abs() }
    }
}

/// Steps 2 and 3, whatever the word of their residues.
pub(super) trait Finder<T> {
    fn find_roots_of_unity(&mut self, primes: &Candidates);

    /// For the roots last found, and some positions in the job's list of D. They are in no order.
    fn find_classes(&mut self, primes: &Candidates, discriminants: ops::Range<usize>) -> &mut [Class<T>];
}

/// The finder with the fastest word that holds a block.
pub(super) fn finder<'a, T: Int>(sweep: &'a Sweep, block: &Range) -> Box<dyn Finder<T> + 'a> {
    struct Make<'a, T>(&'a Sweep<'a>, PhantomData<T>);

    impl<'a, T: Int> OnWords for Make<'a, T> {
        type Output = Box<dyn Finder<T> + 'a>;

        fn run<W: Word>(self) -> Self::Output {
            Box::new((InLanes::<W>::new(self.0), Vec::new()))
        }
    }
    Make(sweep, PhantomData).run_for(block.end().bits(), sweep.kernel)
}

impl<W: Word, T: Int> Finder<T> for (InLanes<'_, W>, Vec<Class<T>>) {
    fn find_roots_of_unity(&mut self, primes: &Candidates) {
        self.0.find_traces(primes);
    }

    fn find_classes(&mut self, primes: &Candidates, discriminants: ops::Range<usize>) -> &mut [Class<T>] {
        let ((lanes, classes), base) = (self, T::from_big(&primes.base));
        classes.clear();
        for discriminant in discriminants {
            lanes.find_classes(primes, discriminant);
            for (Passed { entries, x, y }, parity) in lanes.passed.iter().zip(Parity::BOTH) {
                let class = |((&entry, x), y): ((&u64, _), _)| {
                    let (entry, discriminant) = (Entry(entry), discriminant as u32);
                    let origin = Origin { lane: entry.lane() as u16, degree: Tag(entry.tag()).degree(), discriminant };
                    let r = base.clone() + T::from(entry.offset().into());
                    Class::new(origin, parity, &r, W::integer(x), W::integer(y))
                };
                classes.extend(entries.items().iter().zip(x.items()).zip(y.items()).map(class));
            }
        }
        classes
    }
}

/// The classes of one parity that passed the filter, with x and y as plain integers.
struct Passed<W: Word> {
    entries: EntryList<W>,
    x: List<W>,
    y: List<W>,
}

/// Where a trace finds its 1/√−D.
enum Roots<'a, W: Word> {
    ByLane(&'a [W::Item]),
    Beside(&'a [W]),
}

struct InLanes<'a, W: Word> {
    sweep: &'a Sweep<'a>,
    finder: TraceFinder<W>,
    square_roots: SquareRoots<W>,
    /// For each parity.
    passed: [Passed<W>; 2],
}

impl<'a, W: Word> InLanes<'a, W> {
    fn new(sweep: &'a Sweep<'a>) -> Self {
        let Sweep { job, kernel, .. } = sweep;
        let wants_odd = job.discriminants.iter().any(|d| d.allows_odd_trace());
        let none = || Passed { entries: List::default(), x: List::default(), y: List::default() };
        Self {
            sweep,
            finder: TraceFinder::new(job.progression(), wants_odd, *kernel),
            square_roots: SquareRoots::new(*kernel),
            passed: [none(), none()],
        }
    }

    /// With one k and e = 2, √−D is a sum of powers of g.
    fn takes_gauss_sum(&self, d: Discriminant) -> bool {
        matches!(self.sweep.job.degrees[..], [k] if d.e(k) == 2 && d.conductor() <= LONGEST_GAUSS_SUM)
    }

    /// One square root serves all the traces of a prime, whatever their k.
    fn find_traces(&mut self, primes: &Candidates) {
        let Sweep { job, walks, .. } = self.sweep;
        let base = W::item(&BigInt::from(primes.base.clone()));
        let filter = if primes.len() > 0 { Filter::new(primes, job.largest_rho()) } else { Filter::default() };
        self.finder.find(walks, primes, &base, filter);
        if job.discriminants.iter().all(|&d| self.takes_gauss_sum(d)) {
            return;
        }
        let mut has_trace = vec![false; primes.len()];
        for traces in &self.finder.traces {
            traces.entries.items().iter().for_each(|&entry| has_trace[Entry(entry).lane() as usize] = true);
        }
        let (entries, mut kept) = (self.finder.entries.items_mut(), 0);
        for (lane, has_trace) in has_trace.into_iter().enumerate() {
            entries[kept] = entries[lane];
            kept += usize::from(has_trace);
        }
        self.square_roots.prepare(primes, &base, &entries[..kept]);
    }

    fn find_classes(&mut self, primes: &Candidates, discriminant: usize) {
        let Sweep { job, primes: step_one, .. } = self.sweep;
        let (d, character) = (job.discriminants[discriminant], &step_one.characters[discriminant]);
        let by_lane = (!self.takes_gauss_sum(d)).then(|| {
            let splitting = character.splitting(&primes.base).filter(|_| !step_one.all_split);
            self.square_roots.inverse_roots(d.get(), splitting)
        });
        for ((traces, passed), parity) in self.finder.traces.iter().zip(&mut self.passed).zip(Parity::BOTH) {
            passed.entries.clear();
            passed.x.clear();
            passed.y.clear();
            if parity == Parity::Odd && !d.allows_odd_trace() {
                continue;
            }
            match by_lane {
                Some(roots) => passed.take(traces, &Roots::ByLane(roots), d, parity),
                None => {
                    let roots = gauss_sums(traces, job.degrees[0].get() / d.conductor() as u32, character);
                    passed.take(traces, &Roots::Beside(&roots), d, parity);
                }
            }
        }
    }
}

/// 1/√−D for each trace, from ζ = g^`cofactor`.
fn gauss_sums<W: Word>(traces: &Traces<W>, cofactor: u32, character: &Character) -> Vec<W> {
    let (tile, mut g) = (&traces.tile, traces.x_less_one.clone());
    W::enter(
        #[inline(always)]
        || {
            for (g, m) in g.iter_mut().zip(&tile.moduli) {
                *g = g.add(g, m).add(&W::one(m), m);
            }
            let mut zeta = g.clone();
            tile.raise(&g, cofactor, &mut zeta);
            character.inverse_root_by_gauss(tile, &zeta, &mut g);
        },
    );
    g
}

impl<W: Word> Passed<W> {
    fn take(&mut self, traces: &Traces<W>, roots: &Roots<W>, d: Discriminant, parity: Parity) {
        let Traces { entries, tile, x, x_less_one, room, .. } = traces;
        W::enter(
            #[inline(always)]
            || {
                let columns = x_less_one.iter().zip(room).zip(&tile.moduli);
                for (index, ((x_less_one, &room), m)) in columns.enumerate() {
                    let root = match roots {
                        Roots::ByLane(roots) => W::gather(roots, entries.vector(index).lanes()),
                        Roots::Beside(roots) => roots[index],
                    };
                    if W::LANES == 1 && root.is_blank() != 0 {
                        continue;
                    }
                    let y = root.mul(x_less_one, m).plain(m);
                    let fits = Filter::admits_class(y.size(m), room, d.get() as f64, parity) & !root.is_blank();
                    if fits != 0 {
                        let fits = fits & entries.mask(index);
                        self.entries.push(&entries.vector(index), fits);
                        self.x.push(&x[index], fits);
                        self.y.push(&y, fits);
                    }
                }
            },
        );
    }
}
