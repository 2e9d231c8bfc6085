//! Finds the small roots of a run, and sorts them by the parity of their trace.

use super::walk::{Walk, WalkIndex};
use crate::arith::kernel::{Kernel, Pack};
use crate::arith::lanes::{List, ResidueVector, Selection, Small, sized, tiles};
use crate::arith::primes::candidates::Candidates;
use crate::arith::roots::entry::{Entries, EntriesWithValues, EntryList, NonResidue, Period};
use crate::arith::roots::unity::RootFinder;
use crate::search::sweep::filter::Filter;
use crate::search::sweep::parity::{ByParity, Parity};

/// Roots g, each with its prime and the index of its walk. Each stands for both g and −g.
pub(in crate::search::sweep) type SmallRoots<W> = EntriesWithValues<W, WalkIndex>;

pub(in crate::search::sweep) struct SmallRootFinder<W: ResidueVector> {
    found: ByParity<SmallRoots<W>>,
    /// Whether some D allows an odd trace. If none does, `found.odd` stays empty.
    wants_odd: bool,
    /// For each walk, of order n, the candidates with r ≡ 1 (mod n), or `None` if that is all of
    /// them.
    members: Vec<Option<EntryList<W>>>,
    root_finder: RootFinder<W>,
    /// The small roots of the current walk, of either parity.
    of_one_walk: EntriesWithValues<W, NonResidue>,
    entry_layer: Vec<Entries<Small<W>, WalkIndex>>,
    root_layer: Vec<W>,
}

impl<W: ResidueVector> SmallRootFinder<W> {
    /// Every candidate must be 1 modulo `progression`.
    pub fn new(walks: &[Walk], progression: u32, wants_odd: bool, kernel: Kernel) -> Self {
        let members = |walk: &Walk| (!progression.is_multiple_of(walk.order.n)).then(List::default);
        Self {
            found: ByParity::default(),
            wants_odd,
            members: walks.iter().map(members).collect(),
            root_finder: RootFinder::new(kernel),
            of_one_walk: Default::default(),
            entry_layer: Vec::new(),
            root_layer: Vec::new(),
        }
    }

    /// The small roots for each parity of t. A root can be in both lists. `entries` holds all the
    /// candidates of `primes`.
    pub fn find(
        &mut self,
        walks: &[Walk],
        primes: &Candidates,
        entries: &EntryList<W>,
        filter: Filter,
    ) -> &ByParity<SmallRoots<W>> {
        let base = primes.base_item::<W>();
        self.found.even.clear();
        self.found.odd.clear();
        for index in 0..walks.len() {
            self.of_walk(walks, index, primes, entries, filter);
            self.partition_by_parity(WalkIndex::new(index), &base, filter);
        }
        &self.found
    }

    /// Returns the small roots of one walk, of either parity. The walks must be taken in order.
    pub fn of_walk(
        &mut self,
        walks: &[Walk],
        index: usize,
        primes: &Candidates,
        entries: &EntryList<W>,
        filter: Filter,
    ) -> &EntriesWithValues<W, NonResidue> {
        debug_assert_eq!((walks.len(), primes.len()), (self.members.len(), entries.len()));
        let (walk, base) = (&walks[index], primes.base_item::<W>());
        let (earlier, later) = self.members.split_at_mut(index);
        let superset = walk.divisor.and_then(|i| earlier[i].as_ref()).unwrap_or(entries);
        let members = match &mut later[0] {
            Some(members) => select_members::<W>(walk.order.n, primes, superset, members),
            None => entries,
        };
        self.of_one_walk.clear();
        self.root_finder.for_each_tile(&walk.order, primes, members, &base, &mut |tile| {
            walk.append_small_roots(tile, filter, &mut self.of_one_walk);
        });
        &self.of_one_walk
    }

    /// Appends each root of the current walk to the list of each parity for which it is small.
    fn partition_by_parity(&mut self, walk: WalkIndex, base: &W::Item, filter: Filter) {
        let Self { of_one_walk, found, wants_odd, entry_layer, root_layer, .. } = self;
        let (all_entries, all_roots) = (of_one_walk.entries.reader(), of_one_walk.values.reader());
        W::enter(
            #[inline(always)]
            move || {
                for vectors in tiles(all_entries.vectors()) {
                    let entries = sized(entry_layer, vectors.len(), Entries::splat(0));
                    let roots = sized(root_layer, vectors.len(), W::splat(W::BLANK));
                    let rest = all_entries.skip(vectors.start);
                    all_roots.skip(vectors.start).copy_to(roots);
                    let (mut even, mut odd) = (Selection::default(), Selection::default());
                    for (i, (entries, g)) in entries.iter_mut().zip(&*roots).enumerate() {
                        *entries = rest.get(i).tagged(walk);
                        if filter.admits_every_trace() {
                            even.set(i, W::ALL);
                            odd.set(i, W::ALL);
                            continue;
                        }
                        let m = &W::modulus_at(base, entries.offsets());
                        let distance = g.halved(m).size(m);
                        even.set(i, filter.admits_trace(distance, Parity::Even));
                        odd.set(i, filter.admits_trace(distance, Parity::Odd));
                    }
                    found.even.append(even.within(rest), &*entries, &*roots);
                    if *wants_odd {
                        found.odd.append(odd.within(rest), &*entries, &*roots);
                    }
                }
            },
        );
    }
}

/// Replaces the contents of `members` by the candidates with r ≡ 1 (mod n), and returns that list.
fn select_members<'a, W: ResidueVector>(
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
