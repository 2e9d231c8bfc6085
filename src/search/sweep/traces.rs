//! Step 2: the primitive k-th roots of unity g whose trace t ≡ g + 1 may be small enough.
//!
//! For ρ < 2 that is few of them, so they are picked out before any square root is taken. One root
//! is found, and a walk through its powers gives the others. The walk holds g/2, since what must
//! be small is x = t/2 ≡ g/2 + 1/2.

use std::collections::BTreeMap;

use super::filter::{Filter, Parity};
use crate::arith::kernel::{Ints, Kernel, Pack, Reals};
use crate::arith::lanes::{List, Tile, Word};
use crate::arith::primes::candidates::Candidates;
use crate::arith::roots::entry::{Entries, Entry, EntryList, Period};
use crate::arith::roots::unity::{Order, RootFinder};
use crate::arith::{lanes::Small, roots::non_residue::fill_entries};
use crate::params::EmbeddingDegree;

/// The tag of a trace: the position of its k in the job, and whether its root is −g.
#[derive(Clone, Copy)]
pub(super) struct Tag(pub u32);

impl Tag {
    fn new(degree: usize, is_negated: bool) -> Self {
        Self(2 * degree as u32 + u32::from(is_negated))
    }

    pub fn degree(self) -> u16 {
        (self.0 / 2) as u16
    }
}

/// The walk through the roots of one order n. It stands for −g as well as g: if 4 | n that is
/// another root of order n, and if n is odd it is one of order 2n.
pub(super) struct Walk {
    order: Order,
    /// For each power that the walk passes, whether it is primitive. If 4 | n they are the odd
    /// powers below n/2.
    stops: Vec<bool>,
    /// One or two.
    tags: Vec<Tag>,
}

impl Walk {
    pub fn all(degrees: &[EmbeddingDegree]) -> Vec<Self> {
        let mut tags = BTreeMap::<u32, Vec<Tag>>::new();
        for (degree, k) in degrees.iter().map(|k| k.get()).enumerate() {
            let (order, signs): (_, &[bool]) = match k % 4 {
                0 => (k, &[false, true]),
                2 => (k / 2, &[true]),
                _ => (k, &[false]),
            };
            tags.entry(order).or_default().extend(signs.iter().map(|&sign| Tag::new(degree, sign)));
        }
        let walk = |(n, tags): (u32, _)| {
            let order = Order::new(n);
            let powers = if n % 2 == 0 { (1..n / 2).step_by(2) } else { (1..n.max(2)).step_by(1) };
            let stops = powers.map(|power| order.odd_primes.iter().all(|l| power % l != 0)).collect();
            Self { order, stops, tags }
        };
        tags.into_iter().map(walk).collect()
    }
}

/// The traces of one parity that passed the filter, as columns beside one long tile.
pub(super) struct Traces<W: Word> {
    /// Tagged with a [`Tag`].
    pub entries: EntryList<W>,
    halves: List<W>,
    pub tile: Tile<W>,
    /// x = (g + 1)/2, as a plain integer.
    pub x: Vec<W>,
    /// (g − 1)/2.
    pub x_less_one: Vec<W>,
    /// What the filter leaves for D·y².
    pub room: Vec<W::Reals>,
}

impl<W: Word> Traces<W> {
    fn new(kernel: Kernel) -> Self {
        let (entries, halves, tile) = (List::default(), List::default(), Tile::new(kernel));
        Self { entries, halves, tile, x: Vec::new(), x_less_one: Vec::new(), room: Vec::new() }
    }

    /// Adds the traces from `start` on once more, under another tag.
    fn repeat(&mut self, start: usize, tag: Tag) {
        self.halves.repeat_from(start);
        for entry in self.entries.repeat_from(start) {
            *entry = Entry(*entry).tagged(tag.0).0;
        }
    }

    fn fill_columns(&mut self, base: &W::Item, filter: Filter, parity: Parity) {
        self.tile.moduli.clear();
        self.x.clear();
        self.x_less_one.clear();
        self.room.clear();
        W::enter(
            #[inline(always)]
            || {
                for index in 0..self.entries.vectors() {
                    let (entries, half) = (self.entries.vector(index), self.halves.vector(index));
                    let m = &W::modulus_at(base, entries.offsets());
                    let half = W::select((entries.tags() << 63).signs(), &half.negated(m), &half);
                    let one_half = W::one(m).halved(m);
                    let x = half.add(&one_half, m).plain(m);
                    self.room.push(filter.room(x.size(m), parity));
                    self.x.push(x);
                    self.x_less_one.push(half.sub(&one_half, m));
                    self.tile.moduli.push(*m);
                }
            },
        );
    }
}

pub(super) struct TraceFinder<W: Word> {
    /// The run's, tagged with their non-residues.
    pub entries: EntryList<W>,
    /// For each parity.
    pub traces: [Traces<W>; 2],
    /// Whether some D allows an odd trace.
    wants_odd: bool,
    progression: u32,
    roots: RootFinder<W>,
    halves: Vec<W>,
}

impl<W: Word> TraceFinder<W> {
    pub fn new(progression: u32, wants_odd: bool, kernel: Kernel) -> Self {
        let (traces, roots) = ([Traces::new(kernel), Traces::new(kernel)], RootFinder::new(kernel));
        Self { entries: List::default(), traces, wants_odd, progression, roots, halves: Vec::new() }
    }

    pub fn find(&mut self, walks: &[Walk], candidates: &Candidates, base: &W::Item, filter: Filter) {
        self.entries.clear();
        fill_entries(candidates, self.entries.extend(candidates.len()));
        for traces in &mut self.traces {
            traces.entries.clear();
            traces.halves.clear();
        }
        for walk in walks {
            let starts = self.traces.each_ref().map(|traces| traces.entries.len());
            self.choose_members(walk.order.n, candidates);
            while self.roots.next_tile(&walk.order, candidates, base) {
                self.walk(walk, filter);
            }
            if let [_, second] = walk.tags[..] {
                self.traces.iter_mut().zip(starts).for_each(|(traces, start)| traces.repeat(start, second));
            }
        }
        for (traces, parity) in self.traces.iter_mut().zip(Parity::BOTH) {
            traces.fill_columns(base, filter, parity);
        }
    }

    /// Starts the root finder on the candidates ≡ 1 (mod n).
    fn choose_members(&mut self, n: u32, candidates: &Candidates) {
        let members = self.roots.start();
        if self.progression.is_multiple_of(n) {
            return members.extend(self.entries.len()).copy_from_slice(self.entries.items());
        }
        let period = Period::new(&candidates.base, n.into());
        W::enter(
            #[inline(always)]
            || {
                for index in 0..self.entries.vectors() {
                    let entries = self.entries.vector(index);
                    let is_member = period.residues::<W>(entries).equals(W::Reals::of(1.0));
                    members.push(&entries, is_member & self.entries.mask(index));
                }
            },
        );
    }

    /// Walks from the roots of the last tile.
    fn walk(&mut self, walk: &Walk, filter: Filter) {
        self.roots.drop_empty_words();
        let RootFinder { tile, entries, roots, found, .. } = &mut self.roots;
        let [even, odd] = &mut self.traces;
        let (tag, wants_odd, is_sparse) = (walk.tags[0], self.wants_odd, filter.is_sparse());
        W::enter(
            #[inline(always)]
            || {
                let (halves, steps) = (tile.column(&mut self.halves), tile.column(roots));
                for ((half, root), m) in halves.iter_mut().zip(&*steps).zip(&tile.moduli) {
                    *half = root.halved(m);
                }
                if walk.order.n.is_multiple_of(2) && walk.stops.len() > 1 {
                    tile.square(steps);
                }
                for (stop, &is_primitive) in walk.stops.iter().enumerate() {
                    if stop > 0 {
                        tile.mul(halves, steps);
                    }
                    if !is_primitive {
                        continue;
                    }
                    let lanes = entries.iter().zip(&*found).zip(&tile.moduli);
                    for (half, ((entries, found), m)) in halves.iter().zip(lanes) {
                        let size = half.plain(m).size(m);
                        let as_even = found & filter.admits_root(size, Parity::Even);
                        let as_odd = found & filter.admits_root(size, Parity::Odd);
                        if is_sparse && as_even | as_odd == 0 {
                            continue;
                        }
                        let entries: Entries<Small<W>> = entries.tagged(tag.0);
                        even.entries.push(&entries, as_even);
                        even.halves.push(half, as_even);
                        if wants_odd {
                            odd.entries.push(&entries, as_odd);
                            odd.halves.push(half, as_odd);
                        }
                    }
                }
            },
        );
    }
}
