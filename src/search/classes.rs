//! Steps 2 and 3: the classes of (t, u) mod r that may hold a triple, where
//! x = t/2 ≡ (g + 1)/2 and y = u/2 ≡ (g − 1)/(2√−D).

use std::ops::ControlFlow;

use num_integer::Integer;

use super::Job;
use super::filter::Filter;
use super::traces::{Traces, Walk};
use crate::arith::candidates::{Candidates, Lane, gather, lanes_where, residues};
use crate::arith::character::Character;
use crate::arith::integer::Int;
use crate::arith::lanes::{Column, Kernel, Modulus, TILE, Tile, Word};
use crate::arith::non_residue::{self, Entry};
use crate::arith::sqrt::{SquareRoots, inverse_root_by_gauss};
use crate::params::{Discriminant, EmbeddingDegree};

/// Up to this |D*|, a Gauss sum is cheaper than a square root.
const LONGEST_GAUSS_SUM: u64 = 32;

/// t and ±u modulo the candidate in a lane.
pub(super) struct Class<T> {
    pub lane: Lane,
    /// The position of k in the job.
    pub degree: usize,
    /// The position of D in the job.
    pub discriminant: usize,
    pub t: T,
    pub u: T,
}

impl<W: Word> Class<W> {
    /// The class with its residues as integers in 0..r.
    pub fn to_integers<T: Int>(&self, m: &Modulus<W>) -> Class<T> {
        let Self { lane, degree, discriminant, .. } = *self;
        Class { lane, degree, discriminant, t: self.t.integer(m), u: self.u.integer(m) }
    }
}

/// Not generic, so that the kernel is compiled once for each word.
pub(super) type Visitor<'a, W> = dyn FnMut(&Class<W>, &Modulus<W>) -> ControlFlow<()> + 'a;

/// A run of candidates for r, sorted out by k.
pub(crate) struct Run {
    pub candidates: Candidates,
    /// For each k, the lanes with r ≡ 1 (mod k), or `None` for all.
    pub members: Vec<Option<Vec<Lane>>>,
    /// Whether every −D of the job is known to be a square modulo every prime here.
    pub all_split: bool,
}

/// What steps 2 and 3 need of a job.
pub(super) struct ClassFinder<'a> {
    job: &'a Job,
    kernel: Kernel,
    progression: u32,
    walks: Vec<Walk>,
    /// Whether some D allows an odd trace.
    odd_trace: bool,
    pub characters: Vec<Character>,
}

impl<'a> ClassFinder<'a> {
    pub fn new(job: &'a Job, kernel: Kernel, longest_table: u64) -> Self {
        Self {
            job,
            kernel,
            progression: job.progression(),
            walks: job.degrees.iter().map(|&k| Walk::new(k)).collect(),
            odd_trace: job.discriminants.iter().any(|d| d.allows_odd_trace()),
            characters: job
                .discriminants
                .iter()
                .map(|&d| Character::new(d, longest_table))
                .collect(),
        }
    }

    /// Whether the job has one D, whose table picks the candidates before any other work.
    fn has_one_table(&self) -> bool {
        matches!(&self.characters[..], [character] if character.is_tabled())
    }

    /// Over one period of j, the terms 1 + m·j modulo which −D is no square, if the sieve can
    /// strike them.
    pub fn inert_terms(&self) -> Vec<bool> {
        let (m, conductor) = (u64::from(self.progression), self.job.discriminants[0].conductor());
        match self.has_one_table() {
            true => (0..conductor / conductor.gcd(&m))
                .map(|j| self.characters[0].at(1 + m * j) != 1)
                .collect(),
            false => vec![false],
        }
    }

    pub fn sort_out(&self, candidates: Candidates) -> Run {
        let members = |k: &EmbeddingDegree| {
            let is_member = || {
                residues(&candidates.base, candidates.offsets.iter().copied(), k.get())
                    .map(|rest| rest == 1)
                    .collect::<Vec<_>>()
            };
            (!self.progression.is_multiple_of(k.get())).then(|| lanes_where(&is_member()))
        };
        Run {
            members: self.job.degrees.iter().map(members).collect(),
            all_split: self.has_one_table(),
            candidates,
        }
    }

    /// Visits the classes of a run that pass the filter, in no particular order.
    pub fn for_each_class<W: Word>(&self, run: &Run, visit: &mut Visitor<W>) -> ControlFlow<()> {
        let candidates = &run.candidates;
        let filter = Filter::new(candidates, self.job.largest_rho(), self.odd_trace);
        let entries = non_residue::entries(candidates, self.kernel);
        let mut traces = Traces::new();
        for (degree, (walk, members)) in self.walks.iter().zip(&run.members).enumerate() {
            let members = members
                .as_ref()
                .map_or_else(|| entries.clone(), |members| gather(&entries, members));
            if !members.is_empty() {
                traces.add(degree, walk, candidates, members, filter, self.kernel);
            }
        }
        if traces.entries.is_empty() {
            return ControlFlow::Continue(());
        }
        let inverse_roots = self.inverse_roots(candidates, &entries, &traces.entries);
        self.kernel.run_for::<W, _>(
            #[inline(always)]
            || self.third_step(candidates, &traces, &inverse_roots, filter, visit),
        )
    }

    /// For each D, 1/√−D in the lanes that have a trace, or `None` if a Gauss sum will give it.
    /// One square root serves all the traces of a prime, whatever their k.
    fn inverse_roots<W: Word>(
        &self,
        candidates: &Candidates,
        entries: &[Entry],
        traces: &[Entry],
    ) -> Vec<Option<Vec<W>>> {
        let square_roots = std::cell::LazyCell::new(|| {
            let mut has_trace = vec![false; entries.len()];
            traces.iter().for_each(|entry| has_trace[entry.lane() as usize] = true);
            SquareRoots::new(candidates, &gather(entries, &lanes_where(&has_trace)), self.kernel)
        });
        let of = |(&d, character): (&Discriminant, &Character)| {
            if matches!(self.job.degrees[..], [k] if d.e(k) == 2 && d.conductor() <= LONGEST_GAUSS_SUM)
            {
                return None;
            }
            // Without a table, trying the square root is the quickest test for a square.
            let offsets = square_roots.entries().iter().map(|entry| entry.offset());
            let wanted = match character.is_tabled() && !self.has_one_table() {
                true => character.splits_each(&candidates.base, offsets),
                false => vec![true; offsets.len()],
            };
            Some(square_roots.inverse_roots(d.get(), &wanted))
        };
        self.job.discriminants.iter().zip(&self.characters).map(of).collect()
    }

    #[inline(always)]
    fn third_step<W: Word>(
        &self,
        candidates: &Candidates,
        traces: &Traces<W>,
        inverse_roots: &[Option<Vec<W>>],
        filter: Filter,
        visit: &mut Visitor<W>,
    ) -> ControlFlow<()> {
        let (mut tile, mut x_sizes) =
            (Tile::<W>::new(&candidates.base, self.kernel), Column::zeros());
        let (mut g, mut x, mut x_less_one) =
            (Column::<W>::zeros(), Column::zeros(), Column::zeros());
        let (mut y, mut zeta) = (Column::zeros(), Column::zeros());
        let tiles = traces.entries.chunks(TILE).zip(traces.degrees.chunks(TILE));
        for ((entries, degrees), halves) in tiles.zip(traces.halves.chunks(TILE)) {
            tile.load(entries, |entry| entry.offset());
            g[..halves.len()].clone_from_slice(halves);
            tile.each(
                #[inline(always)]
                |i, m| {
                    let half = W::half(m);
                    (x[i], x_less_one[i]) = (g[i].add(&half, m), g[i].sub(&half, m));
                    (g[i], x_sizes[i]) = (g[i].add(&g[i], m), x[i].size(m));
                },
            );
            for (discriminant, (&d, roots)) in
                self.job.discriminants.iter().zip(inverse_roots).enumerate()
            {
                if let Some(roots) = roots {
                    y.iter_mut()
                        .zip(entries)
                        .for_each(|(y, entry)| *y = roots[entry.lane() as usize].clone());
                } else {
                    tile.raise(&g, self.job.degrees[0].get() / d.conductor() as u32, &mut zeta);
                    inverse_root_by_gauss(&tile, &zeta, d, &self.characters[discriminant], &mut y);
                }
                let fitting = tile.mask(
                    #[inline(always)]
                    |i, m| {
                        y[i] = y[i].mul(&x_less_one[i], m);
                        filter.admits_class(x_sizes[i], y[i].size(m), d)
                    },
                );
                let mut flow = ControlFlow::Continue(());
                tile.each_in(
                    fitting,
                    #[inline(always)]
                    |i, m| {
                        if flow.is_continue() {
                            let (t, u) = (x[i].add(&x[i], m), y[i].add(&y[i], m));
                            flow = visit(
                                &Class {
                                    lane: entries[i].lane(),
                                    degree: degrees[i].into(),
                                    discriminant,
                                    t,
                                    u,
                                },
                                m,
                            );
                        }
                    },
                );
                flow?;
            }
        }
        ControlFlow::Continue(())
    }
}
