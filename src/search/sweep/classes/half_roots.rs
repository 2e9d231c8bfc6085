//! w = 1/(2√−D) for each trace, by the cheaper of two ways.
//!
//! With one walk whose order |D*| divides, √−D is a Gauss sum in the root g itself. Otherwise it is a
//! square root, of which one serves all the traces of a prime, whatever their k.

use crate::arith::lanes::{List, ResidueVector, sized};
use crate::arith::primes::candidates::Candidates;
use crate::arith::quadratic::Character;
use crate::arith::roots::entry::{self, EntryList, SlotSet};
use crate::arith::roots::non_residue::Tagger;
use crate::arith::roots::sqrt::{Among, Splitting, SquareRoots};
use crate::params::Discriminant;
use crate::search::sweep::context::Sweep;
use crate::search::sweep::filter::Parity;
use crate::search::sweep::roots::{TraceFinder, Traces, Walk};
use crate::search::tuning::LONGEST_GAUSS_SUM;

/// Where the w of some traces are. A blank stands for a prime modulo which −D is no square.
#[derive(Clone, Copy)]
pub(super) enum HalfRootsOf<'a, W: ResidueVector> {
    /// In a table, by the slot of the prime.
    Slots(&'a [W::Item]),
    /// In a layer beside the traces.
    Traces(&'a [W]),
}

pub(super) struct HalfRoots<W: ResidueVector> {
    /// The entries of the primes that have a trace.
    with_traces: EntryList<W>,
    square_roots: SquareRoots<W>,
    /// Whether some D of the job allow an odd trace and others do not. The primes with an even trace are
    /// then marked, since those others need no more.
    marks_even: bool,
    /// The w of each prime for the D that was started last.
    by_slot: Vec<W::Item>,
    gauss: GaussSums<W>,
}

/// Whether some D of the job has no Gauss sum.
pub(super) fn takes_square_roots(sweep: &Sweep) -> bool {
    !sweep.job.discriminants.iter().all(|&d| takes_gauss_sum(&sweep.walks, d))
}

/// The table of the primes where one −D is a square, if there is one and the sieve has left others.
fn splitting<'a>(
    sweep: &'a Sweep,
    primes: &Candidates,
    discriminant: usize,
) -> Option<Splitting<'a>> {
    let character = &sweep.primes.characters[discriminant];
    character.splitting(&primes.base).filter(|_| !sweep.primes.all_split)
}

fn takes_gauss_sum(walks: &[Walk], d: Discriminant) -> bool {
    let period = d.abs_discriminant();
    matches!(walks, [walk] if u64::from(walk.order.n).is_multiple_of(period) && period <= LONGEST_GAUSS_SUM)
}

impl<W: ResidueVector> HalfRoots<W> {
    pub fn new(Sweep { job, kernel, .. }: &Sweep) -> Self {
        let gauss = GaussSums { g: Vec::new(), zeta: Vec::new(), sums: Vec::new() };
        let square_roots = SquareRoots::new(*kernel);
        let with_odd = job.discriminants.iter().filter(|d| d.allows_odd_trace()).count();
        let marks_even = (1..job.discriminants.len()).contains(&with_odd);
        Self { with_traces: List::default(), square_roots, marks_even, by_slot: Vec::new(), gauss }
    }

    /// Does the part of the square roots that all D share. `tagger` is given if the entries do not yet
    /// have their non-residues.
    pub fn start_run(
        &mut self,
        sweep: &Sweep,
        primes: &Candidates,
        entries: &EntryList<W>,
        traces: &TraceFinder<W>,
        tagger: Option<&mut Tagger<W>>,
    ) {
        if !takes_square_roots(sweep) {
            return;
        }
        let [even, odd] =
            [Parity::Even, Parity::Odd].map(|parity| traces.traces(parity).roots.entries.items());
        let slots = SlotSet::of(&[even, odd], primes.len());
        self.with_traces.clear();
        entries.pack_where(
            &mut self.with_traces,
            #[inline(always)]
            |entries| slots.contain(entries),
        );
        if let Some(tagger) = tagger {
            tagger.tag(primes, &mut self.with_traces);
        }
        self.square_roots.prepare(primes, &self.with_traces);
        if self.marks_even {
            self.square_roots.mark(&SlotSet::of(&[even], primes.len()));
        }
    }

    /// Takes the square roots of one −D, which both parities share.
    pub fn start_discriminant(&mut self, sweep: &Sweep, primes: &Candidates, discriminant: usize) {
        let d = sweep.job.discriminants[discriminant];
        if takes_gauss_sum(&sweep.walks, d) {
            return;
        }
        let among = self.primes_for(d);
        let by_slot = sized(&mut self.by_slot, primes.len(), W::BLANK);
        let (entries, w) =
            self.square_roots.solve(d.get(), among, splitting(sweep, primes, discriminant));
        if entries.len() < self.with_traces.len() {
            // Clearing a cache line in order costs about as much as one scattered store.
            if size_of_val(by_slot) < 64 * self.with_traces.len() {
                by_slot.fill(W::BLANK);
            } else {
                entry::for_each_slot(self.with_traces.items(), |_, slot| by_slot[slot] = W::BLANK);
            }
        }
        entry::for_each_slot(entries, |position, slot| by_slot[slot] = w[position]);
    }

    fn primes_for(&self, d: Discriminant) -> Among {
        if self.marks_even && !d.allows_odd_trace() { Among::Marked } else { Among::All }
    }

    /// The entries of the primes that have a trace.
    pub fn with_traces(&self) -> &[u64] {
        self.with_traces.items()
    }

    /// The w of one D by square roots alone, as [`SquareRoots::solve`] lists them.
    pub fn listed(
        &mut self,
        sweep: &Sweep,
        primes: &Candidates,
        discriminant: usize,
    ) -> (&[u64], &[W::Item]) {
        let d = sweep.job.discriminants[discriminant];
        self.square_roots.solve(d.get(), self.primes_for(d), splitting(sweep, primes, discriminant))
    }

    /// The w of some traces, for the D that was started last.
    pub fn beside(
        &mut self,
        traces: &Traces<W>,
        sweep: &Sweep,
        discriminant: usize,
    ) -> HalfRootsOf<'_, W> {
        let d = sweep.job.discriminants[discriminant];
        if takes_gauss_sum(&sweep.walks, d) {
            let exponent = sweep.walks[0].order.n / d.abs_discriminant() as u32;
            let sums = self.gauss.of(traces, exponent, &sweep.primes.characters[discriminant]);
            return HalfRootsOf::Traces(sums);
        }
        HalfRootsOf::Slots(&self.by_slot)
    }
}

/// The layers in which Gauss sums are taken.
struct GaussSums<W> {
    g: Vec<W>,
    zeta: Vec<W>,
    sums: Vec<W>,
}

impl<W: ResidueVector> GaussSums<W> {
    /// w for each trace, from ζ = g^`exponent`, which has the order |D*|.
    fn of(&mut self, traces: &Traces<W>, exponent: u32, character: &Character) -> &[W] {
        let tile = &traces.tile;
        let (g, zeta, sums) =
            (tile.layer(&mut self.g), tile.layer(&mut self.zeta), tile.layer(&mut self.sums));
        W::enter(
            #[inline(always)]
            || {
                traces.roots.values.reader().copy_to(g);
                character.half_inverse_root_by_gauss(tile, tile.raise(g, exponent, zeta), sums);
            },
        );
        sums
    }
}
