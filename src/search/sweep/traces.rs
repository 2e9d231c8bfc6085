//! Step 2: the primitive k-th roots of unity g whose trace t ≡ g + 1 may be small enough.
//!
//! For ρ < 2 that is few of them, so they are picked out before any square root is taken. One root
//! is found, and a walk through its powers gives the others. g stands for −g too: if its order n is
//! a multiple of 4 that is another root of order n, and if n is odd it is one of order 2n.

use std::collections::BTreeMap;

use super::filter::{Filter, Parity};
use crate::arith::kernel::{Kernel, Reals};
use crate::arith::lanes::{List, Selection, Tile, Word, sized, tiles};
use crate::arith::primes::candidates::Candidates;
use crate::arith::roots::entry::{EntryList, Period};
use crate::arith::roots::unity::{Order, RootFinder};
use crate::params::EmbeddingDegree;

/// The walk through the roots of one order n.
pub(super) struct Walk {
    pub order: Order,
    /// For each power that the walk passes, whether it is primitive. If 4 | n they are the odd
    /// powers below n/2.
    stops: Vec<bool>,
    /// The positions in the job of the orders of g and −g, where it has them.
    pub degrees: [Option<u16>; 2],
}

impl Walk {
    pub fn all(degrees: &[EmbeddingDegree]) -> Vec<Self> {
        let mut orders = BTreeMap::<u32, [Option<u16>; 2]>::new();
        for (degree, k) in (0..).zip(degrees.iter().map(|k| k.get())) {
            match k % 4 {
                0 => *orders.entry(k).or_default() = [Some(degree); 2],
                2 => orders.entry(k / 2).or_default()[1] = Some(degree),
                _ => orders.entry(k).or_default()[0] = Some(degree),
            }
        }
        let walk = |(n, degrees): (u32, _)| {
            let order = Order::new(n);
            let powers = if n % 2 == 0 { (1..n / 2).step_by(2) } else { (1..n.max(2)).step_by(1) };
            let stops =
                powers.map(|power| order.odd_primes.iter().all(|l| power % l != 0)).collect();
            Self { order, stops, degrees }
        };
        orders.into_iter().map(walk).collect()
    }
}

/// The roots whose trace of one parity passed the filter, beside one long tile.
pub(super) struct Traces<W: Word> {
    /// Their entries, tagged with the position of their walk, and g.
    pub lists: (EntryList<W>, List<W>),
    /// g as a plain integer.
    pub integers: List<W>,
    pub tile: Tile<W>,
    /// What the filter leaves for D·y².
    pub room: Vec<W::Reals>,
}

impl<W: Word> Traces<W> {
    fn new(kernel: Kernel) -> Self {
        Self {
            lists: Default::default(),
            integers: List::default(),
            tile: Tile::new(kernel),
            room: Vec::new(),
        }
    }

    fn fill_tile(&mut self, base: &W::Item, filter: Filter, parity: Parity) {
        let (entries, roots) = (self.lists.0.reader(), self.lists.1.reader());
        self.integers.clear();
        W::enter(
            #[inline(always)]
            || {
                let mut integers = self.integers.writer(entries.vectors());
                let room = sized(&mut self.room, entries.vectors(), W::Reals::of(0.0));
                for (index, (m, room)) in
                    self.tile.resize(room.len()).iter_mut().zip(room).enumerate()
                {
                    *m = W::modulus_at(base, entries.get(index).offsets());
                    let g = roots.get(index);
                    *room = filter.room(g.halved(m).size(m), parity);
                    integers.push_all(&g.plain(m));
                }
            },
        );
    }
}

pub(super) struct TraceFinder<W: Word> {
    /// For each parity.
    pub traces: [Traces<W>; 2],
    /// 2 if some D allows an odd trace, and else 1.
    parities: usize,
    progression: u32,
    roots: RootFinder<W>,
}

impl<W: Word> TraceFinder<W> {
    pub fn new(progression: u32, wants_odd: bool, kernel: Kernel) -> Self {
        let traces = [Traces::new(kernel), Traces::new(kernel)];
        Self {
            traces,
            parities: 1 + usize::from(wants_odd),
            progression,
            roots: RootFinder::new(kernel),
        }
    }

    /// `entries` are the run's.
    pub fn find(
        &mut self,
        walks: &[Walk],
        primes: &Candidates,
        entries: &EntryList<W>,
        filter: Filter,
    ) {
        let base = primes.base_item::<W>();
        for traces in &mut self.traces {
            traces.lists.0.clear();
            traces.lists.1.clear();
        }
        for (tag, walk) in (0..).zip(walks) {
            self.choose_members(walk.order.n, primes, entries);
            while self.roots.next_tile(&walk.order, primes, &base) {
                self.walk(walk, tag, filter);
            }
        }
        for (traces, parity) in self.traces.iter_mut().zip(Parity::BOTH) {
            traces.fill_tile(&base, filter, parity);
        }
    }

    /// Starts the root finder on the candidates ≡ 1 (mod n).
    fn choose_members(&mut self, n: u32, primes: &Candidates, entries: &EntryList<W>) {
        let members = self.roots.start();
        if self.progression.is_multiple_of(n) {
            return members.extend(entries.len()).copy_from_slice(entries.items());
        }
        let (period, entries) = (Period::new(&primes.base, n.into()), entries.reader());
        W::enter(
            #[inline(always)]
            move || {
                for words in tiles(entries.vectors()) {
                    let (mut is_member, entries) =
                        (Selection::default(), entries.skip(words.start));
                    for word in 0..words.len() {
                        is_member.set(word, period.is_one::<W>(entries.unmasked(word)));
                    }
                    is_member.within(entries).pack(entries, members);
                }
            },
        );
    }

    /// Walks from the roots of the last tile.
    fn walk(&mut self, walk: &Walk, tag: u32, filter: Filter) {
        self.roots.drop_empty_words();
        let Self {
            roots: RootFinder { tile, entries, roots, steps, found, .. },
            traces,
            parities,
            ..
        } = self;
        W::enter(
            #[inline(always)]
            move || {
                let (roots, steps, moduli) =
                    (tile.column(roots), tile.column(steps), tile.moduli());
                for entries in &mut entries[..tile.len()] {
                    *entries = entries.tagged(tag);
                }
                for (stop, &is_primitive) in walk.stops.iter().enumerate() {
                    if stop > 0 {
                        tile.mul(roots, steps);
                    }
                    if !is_primitive {
                        continue;
                    }
                    let (mut even, mut odd) = (Selection::default(), Selection::default());
                    /// Sorts a word's roots by the parities that may fit.
                    macro_rules! sort_out {
                        ($word:expr, $g:expr, $m:expr, $found:expr) => {{
                            let size = $g.halved($m).size($m);
                            even.set($word, $found & filter.admits_trace(size, Parity::Even));
                            odd.set($word, $found & filter.admits_trace(size, Parity::Odd));
                        }};
                    }
                    let lanes = roots.iter().zip(moduli).zip(&*found).enumerate();
                    if filter.share_of_roots() * W::LANES as f64 > 0.7 {
                        for (word, ((g, m), found)) in lanes {
                            sort_out!(word, g, m, found);
                        }
                    } else {
                        let mut is_small = Selection::default();
                        for (word, ((g, m), found)) in lanes {
                            is_small.set(word, found & filter.admits_root(g.size(m)));
                        }
                        for word in is_small.words() {
                            sort_out!(word, roots[word], &moduli[word], is_small.mask(word));
                        }
                    }
                    for (fits, traces) in
                        [&even, &odd].into_iter().zip(&mut *traces).take(*parities)
                    {
                        if !fits.is_empty() {
                            fits.pack_both((&entries[..], &*roots), &mut traces.lists);
                        }
                    }
                }
            },
        );
    }
}
