//! The work on a run that is the same for every D: step 2, and the first part of Tonelli-Shanks.
//! Both `prime_r` and `grid` begin with it.

use super::inverse_roots::{InverseRootBuffers, InverseRoots, needs_square_roots};
use crate::arith::integer::Int;
use crate::arith::kernel::Pack;
use crate::arith::lanes::{List, ResidueVector, Small};
use crate::arith::primes::candidates::{Candidates, Slot};
use crate::arith::roots::entry::{self, EntryList, SlotSet};
use crate::arith::roots::non_residue::Tagger;
use crate::search::sweep::roots::{Sign, SmallRootFinder, SmallRoots};
use crate::search::sweep::{Sweep, filter::Filter, parity::ByParity};

pub(in crate::search::sweep) struct Preparer<W: ResidueVector> {
    /// All the candidates of the run.
    entries: EntryList<W>,
    with_small_roots: EntryList<W>,
    tagger: Tagger<W>,
    root_finder: SmallRootFinder<W>,
    inverse_roots: InverseRootBuffers<W>,
}

pub(super) struct PreparedRun<'r, W: ResidueVector> {
    pub small_roots: &'r ByParity<SmallRoots<W>>,
    /// `None` if Gauss sums give √−D for every D.
    pub inverse_roots: Option<InverseRoots<'r, W>>,
}

impl<W: ResidueVector> Preparer<W> {
    pub fn new(Sweep { job, kernel, walks, .. }: &Sweep) -> Self {
        let wants_odd = job.discriminants.iter().any(|d| d.allows_odd_trace());
        Self {
            entries: List::default(),
            with_small_roots: List::default(),
            tagger: Tagger::new(job.progression()),
            root_finder: SmallRootFinder::new(walks, job.progression(), wants_odd, *kernel),
            inverse_roots: InverseRootBuffers::new(*kernel),
        }
    }

    /// Calls `visit` on the slot, the index of k, the sign and the value of each small root.
    pub fn for_each_small_root<T: Int>(
        &mut self,
        sweep: &Sweep,
        primes: &Candidates,
        filter: Filter,
        visit: &mut impl FnMut(Slot, usize, Sign, T),
    ) {
        self.list_entries(sweep, primes);
        let base = primes.base_item::<W>();
        for (index, walk) in sweep.walks.iter().enumerate() {
            let roots =
                self.root_finder.of_walk(&sweep.walks, index, primes, &self.entries, filter);
            for (entry, g) in roots.entries.as_entries().iter().zip(roots.values.items()) {
                let mut plain = [*g];
                // Vectors of doubles hold plain integers. A single lane is in Montgomery's form.
                if W::LANES == 1 {
                    let m = W::modulus_at(&base, Small::<W>::splat(entry.offset().into()));
                    W::splat(*g).plain(&m).store(&mut plain);
                }
                for sign in [Sign::Plus, Sign::Minus] {
                    if let Some(degree) = walk.degree(sign) {
                        visit(entry.slot(), degree, sign, W::integer(&plain[0]));
                    }
                }
            }
        }
    }

    /// Lists the candidates, and returns whether each got a quadratic non-residue. A root of even
    /// order is a power of one, so all then need it. Otherwise only Tonelli-Shanks does, for far
    /// fewer primes.
    fn list_entries(&mut self, sweep: &Sweep, primes: &Candidates) -> bool {
        let has_even_order = sweep.walks.iter().any(|walk| walk.order.is_even());
        match has_even_order {
            true => self.tagger.list(primes, &mut self.entries),
            false => entry::list::<W>(primes, None, &mut self.entries),
        }
        has_even_order
    }

    pub(super) fn prepare<'r>(
        &'r mut self,
        sweep: &'r Sweep,
        primes: &'r Candidates,
        filter: Filter,
    ) -> PreparedRun<'r, W> {
        let all_need_non_residues = self.list_entries(sweep, primes);
        let Self { entries, with_small_roots, tagger, root_finder, inverse_roots } = self;
        let small_roots = root_finder.find(&sweep.walks, primes, entries, filter);
        if !needs_square_roots(sweep) {
            return PreparedRun { small_roots, inverse_roots: None };
        }

        let (even, odd) =
            (small_roots.even.entries.as_entries(), small_roots.odd.entries.as_entries());
        let slots = SlotSet::of(&[even, odd], primes.len());
        with_small_roots.clear();
        entries.pack_where(
            with_small_roots,
            #[inline(always)]
            |entries| slots.contains(entries),
        );
        if !all_need_non_residues {
            tagger.tag(primes, with_small_roots);
        }
        let inverse_roots = Some(inverse_roots.prepare(sweep, primes, with_small_roots, even));
        PreparedRun { small_roots, inverse_roots }
    }
}
