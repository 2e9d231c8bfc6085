//! Step 2: the primitive k-th roots of unity g whose trace t ≡ g + 1 may be small enough.
//!
//! For ρ < 2 that is few of them, so they are picked out before any square root is taken. One root
//! is found, and a walk through its powers gives the others. g stands for −g too: if its order n is
//! a multiple of 4 that is another root of order n, and if n is odd it is one of order 2n.

use std::collections::BTreeMap;

use super::filter::{Filter, Parity};
use crate::arith::kernel::{Kernel, Pack, Reals};
use crate::arith::lanes::{List, Selection, Small, Tile, Word, sized, tiles};
use crate::arith::primes::candidates::Candidates;
use crate::arith::roots::entry::{Entries, EntryList, Period};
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
    /// The position of the last earlier walk whose order divides n, and whose primes include its own.
    divisor: Option<usize>,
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
        let walk = |(&n, &degrees): (&u32, _)| {
            let divisor = orders
                .keys()
                .enumerate()
                .take_while(|&(_, &d)| d < n)
                .filter(|&(_, &d)| n % d == 0)
                .last()
                .map(|(position, _)| position);
            let order = Order::new(n);
            let powers = if n % 2 == 0 { (1..n / 2).step_by(2) } else { (1..n.max(2)).step_by(1) };
            let stops =
                powers.map(|power| order.odd_primes.iter().all(|l| power % l != 0)).collect();
            Self { order, stops, degrees, divisor }
        };
        orders.iter().map(walk).collect()
    }

    /// Walks from the roots of the finder's last tile.
    fn pack_small_roots<W: Word>(
        &self,
        finder: &mut RootFinder<W>,
        filter: Filter,
        small: &mut (EntryList<W>, List<W>),
    ) {
        finder.drop_empty_words();
        let RootFinder { tile, entries, roots, steps, found, .. } = finder;
        W::enter(
            #[inline(always)]
            move || {
                let (roots, steps) = (tile.column(roots), tile.column(steps));
                for (stop, &is_primitive) in self.stops.iter().enumerate() {
                    if stop > 0 {
                        tile.mul(roots, steps);
                    }
                    if is_primitive {
                        let mut is_small = Selection::default();
                        for (word, (g, m)) in roots.iter().zip(tile.moduli()).enumerate() {
                            is_small.set(word, found.mask(word) & filter.admits_root(g.size(m)));
                        }
                        is_small.pack_both((&entries[..], &*roots), small);
                    }
                }
            },
        );
    }
}

/// The roots whose trace of one parity passed the filter, beside one long tile.
pub(super) struct Traces<W: Word> {
    /// Their entries, tagged with the position of their walk, and g.
    pub lists: (EntryList<W>, List<W>),
    pub tile: Tile<W>,
    /// What the filter leaves for D·y².
    pub room: Vec<W::Reals>,
}

impl<W: Word> Traces<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self { lists: Default::default(), tile: Tile::new(kernel), room: Vec::new() }
    }

    pub fn fill_tile(&mut self, base: &W::Item, filter: Filter, parity: Parity) {
        let (entries, roots) = (self.lists.0.reader(), self.lists.1.reader());

        W::enter(
            #[inline(always)]
            || {
                let room = sized(&mut self.room, entries.vectors(), W::Reals::of(0.0));
                for (index, (m, room)) in
                    self.tile.resize(room.len()).iter_mut().zip(room).enumerate()
                {
                    *m = W::modulus_at(base, entries.get(index).offsets());
                    let g = roots.get(index);
                    *room = filter.room(g.halved(m).size(m), parity);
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
    /// For each walk, the candidates ≡ 1 modulo its order, unless all are.
    members: Vec<Option<EntryList<W>>>,
    roots: RootFinder<W>,
    /// The walk's roots that are small enough for a trace of some parity.
    small: (EntryList<W>, List<W>),
    columns: (Vec<Entries<Small<W>>>, Vec<W>),
}

impl<W: Word> TraceFinder<W> {
    pub fn new(walks: &[Walk], progression: u32, wants_odd: bool, kernel: Kernel) -> Self {
        Self {
            traces: [Traces::new(kernel), Traces::new(kernel)],
            parities: 1 + usize::from(wants_odd),
            members: walks
                .iter()
                .map(|walk| (!progression.is_multiple_of(walk.order.n)).then(List::default))
                .collect(),
            roots: RootFinder::new(kernel),
            small: Default::default(),
            columns: Default::default(),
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
        for (tag, walk) in walks.iter().enumerate() {
            let (earlier, later) = self.members.split_at_mut(tag);
            let superset = walk.divisor.and_then(|i| earlier[i].as_ref()).unwrap_or(entries);
            let members = match &mut later[0] {
                Some(members) => choose_members::<W>(walk.order.n, primes, superset, members),
                None => entries,
            };
            self.roots.start();
            while self.roots.next_tile(&walk.order, primes, members, &base) {
                walk.pack_small_roots(&mut self.roots, filter, &mut self.small);
            }
            self.sort_by_parity(tag as u32, &base, filter);
        }
        for (traces, parity) in self.traces.iter_mut().zip(Parity::BOTH) {
            traces.fill_tile(&base, filter, parity);
        }
    }

    /// Moves the small roots to the traces of each parity that may fit.
    fn sort_by_parity(&mut self, tag: u32, base: &W::Item, filter: Filter) {
        let Self { small, traces, parities, columns, .. } = self;
        let (all_entries, all_roots) = (small.0.reader(), small.1.reader());
        W::enter(
            #[inline(always)]
            move || {
                for words in tiles::<W>(all_entries.vectors()) {
                    let entries = sized(&mut columns.0, words.len(), Entries::splat(0));
                    let roots = sized(&mut columns.1, words.len(), W::splat(W::BLANK));
                    let rest = all_entries.skip(words.start);
                    rest.copy_to(entries);
                    all_roots.skip(words.start).copy_to(roots);
                    let (mut even, mut odd) = (Selection::default(), Selection::default());
                    for (word, (entries, g)) in entries.iter_mut().zip(&*roots).enumerate() {
                        let m = &W::modulus_at(base, entries.offsets());
                        let size = g.halved(m).size(m);
                        even.set(word, filter.admits_trace(size, Parity::Even));
                        odd.set(word, filter.admits_trace(size, Parity::Odd));
                        *entries = entries.tagged(tag);
                    }
                    for (fits, traces) in [even, odd].iter_mut().zip(&mut *traces).take(*parities) {
                        fits.within(rest).pack_both((&*entries, &*roots), &mut traces.lists);
                    }
                }
            },
        );
        small.0.clear();
        small.1.clear();
    }
}

/// The entries ≡ 1 (mod n).
fn choose_members<'a, W: Word>(
    n: u32,
    primes: &Candidates,
    entries: &EntryList<W>,
    members: &'a mut EntryList<W>,
) -> &'a EntryList<W> {
    let period = Period::new(&primes.base, n.into());
    members.clear();
    entries.pack_where(
        members,
        #[inline(always)]
        move |entries| period.is_one::<W>(entries),
    );
    members
}
