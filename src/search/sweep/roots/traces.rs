//! The roots of unity of a run that may give a trace, sorted by the parity of that trace.

use super::walk::Walk;
use crate::arith::kernel::{Kernel, Pack, Reals};
use crate::arith::lanes::{List, ResidueVector, Selection, Small, Tile, sized, tiles};
use crate::arith::primes::candidates::Candidates;
use crate::arith::roots::entry::{Entries, EntriesWithValues, EntryList, Period};
use crate::arith::roots::unity::RootFinder;
use crate::search::sweep::filter::{Filter, Parity};

/// The roots whose trace of one parity passed the filter.
pub(crate) struct Traces<W: ResidueVector> {
    /// Each root g, with the entry of its prime. The tag is the position of its walk.
    pub roots: EntriesWithValues<W>,
    /// Their primes, as one long tile.
    pub tile: Tile<W>,
    /// What the filter leaves for D·y², beside each.
    pub room: Vec<W::Reals>,
}

impl<W: ResidueVector> Traces<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self { roots: Default::default(), tile: Tile::new(kernel), room: Vec::new() }
    }

    /// Sets the tile and the room from the roots.
    fn fill_tile(&mut self, base: &W::Item, filter: Filter, parity: Parity) {
        let (entries, roots) = (self.roots.entries.reader(), self.roots.values.reader());
        W::enter(
            #[inline(always)]
            || {
                let room = sized(&mut self.room, entries.vectors(), W::Reals::of(0.0));
                let moduli = self.tile.resize(room.len());
                for (word, (m, room)) in moduli.iter_mut().zip(room).enumerate() {
                    *m = W::modulus_at(base, entries.get(word).offsets());
                    *room = filter.room(roots.get(word).halved(m).size(m), parity);
                }
            },
        );
    }
}

pub(crate) struct TraceFinder<W: ResidueVector> {
    even: Traces<W>,
    /// These stay empty unless some D allows an odd trace.
    odd: Traces<W>,
    wants_odd: bool,
    /// For each walk, the candidates ≡ 1 modulo its order, or `None` if all are.
    members: Vec<Option<EntryList<W>>>,
    root_finder: RootFinder<W>,
    /// The roots of the current walk that are small enough for a trace of some parity.
    small: EntriesWithValues<W>,
    entry_layer: Vec<Entries<Small<W>>>,
    root_layer: Vec<W>,
}

impl<W: ResidueVector> TraceFinder<W> {
    pub fn new(walks: &[Walk], progression: u32, wants_odd: bool, kernel: Kernel) -> Self {
        let members = |walk: &Walk| (!progression.is_multiple_of(walk.order.n)).then(List::default);
        Self {
            even: Traces::new(kernel),
            odd: Traces::new(kernel),
            wants_odd,
            members: walks.iter().map(members).collect(),
            root_finder: RootFinder::new(kernel),
            small: Default::default(),
            entry_layer: Vec::new(),
            root_layer: Vec::new(),
        }
    }

    /// The traces that were found last.
    pub(in crate::search::sweep) fn traces(&self, parity: Parity) -> &Traces<W> {
        match parity {
            Parity::Even => &self.even,
            Parity::Odd => &self.odd,
        }
    }

    /// Finds the traces of a run, given the entries of all its candidates.
    pub(in crate::search::sweep) fn find(
        &mut self,
        walks: &[Walk],
        primes: &Candidates,
        entries: &EntryList<W>,
        filter: Filter,
    ) {
        let base = primes.base_item::<W>();
        self.even.roots.clear();
        self.odd.roots.clear();
        for (position, walk) in walks.iter().enumerate() {
            let (earlier, later) = self.members.split_at_mut(position);
            let superset = walk.divisor.and_then(|i| earlier[i].as_ref()).unwrap_or(entries);
            let members = match &mut later[0] {
                Some(members) => choose_members::<W>(walk.order.n, primes, superset, members),
                None => entries,
            };
            self.small.clear();
            self.root_finder.start();
            while let Some(roots) = self.root_finder.next_tile(&walk.order, primes, members, &base)
            {
                walk.append_small_roots(roots, filter, &mut self.small);
            }
            self.sort_by_parity(position as u32, &base, filter);
        }
    }

    /// Gives the traces that were found last their tiles and their room.
    pub(in crate::search::sweep) fn fill_tiles(&mut self, primes: &Candidates, filter: Filter) {
        let base = primes.base_item::<W>();
        self.even.fill_tile(&base, filter, Parity::Even);
        self.odd.fill_tile(&base, filter, Parity::Odd);
    }

    /// Appends the small roots of a walk to the traces of each parity that may fit.
    fn sort_by_parity(&mut self, walk: u32, base: &W::Item, filter: Filter) {
        let Self { small, even, odd, wants_odd, entry_layer, root_layer, .. } = self;
        let (all_entries, all_roots) = (small.entries.reader(), small.values.reader());
        W::enter(
            #[inline(always)]
            move || {
                for words in tiles(all_entries.vectors()) {
                    let entries = sized(entry_layer, words.len(), Entries::splat(0));
                    let roots = sized(root_layer, words.len(), W::splat(W::BLANK));
                    let rest = all_entries.skip(words.start);
                    rest.copy_to(entries);
                    all_roots.skip(words.start).copy_to(roots);
                    let (mut even_fits, mut odd_fits) =
                        (Selection::default(), Selection::default());
                    for (word, (entries, g)) in entries.iter_mut().zip(&*roots).enumerate() {
                        let m = &W::modulus_at(base, entries.offsets());
                        let size = g.halved(m).size(m);
                        even_fits.set(word, filter.admits_trace(size, Parity::Even));
                        odd_fits.set(word, filter.admits_trace(size, Parity::Odd));
                        *entries = entries.tagged(walk);
                    }
                    even.roots.append(even_fits.within(rest), &*entries, &*roots);
                    if *wants_odd {
                        odd.roots.append(odd_fits.within(rest), &*entries, &*roots);
                    }
                }
            },
        );
    }
}

/// Replaces `members` by the entries that are ≡ 1 (mod n).
fn choose_members<'a, W: ResidueVector>(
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
