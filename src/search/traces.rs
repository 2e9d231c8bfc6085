//! Step 2: the primitive k-th roots of unity g whose trace t ≡ g + 1 may be small enough.
//!
//! For ρ < 2 that is few of them, so they are picked out before any square root is taken. The
//! columns hold g/2, since what must be small is x = t/2 ≡ g/2 + 1/2.

use super::filter::Filter;
use crate::arith::lanes::{Column, Kernel, Word};
use crate::arith::{candidates::Candidates, non_residue::Entry, unity::RootFinder};
use crate::params::EmbeddingDegree;

/// What step 2 needs of one k.
pub(super) struct Walk {
    finder: RootFinder,
    /// For an even k only the odd powers of a root are primitive, so the walk goes by its square.
    is_even: bool,
    /// If 4 | k then −g is primitive with g, and the filter does not tell them apart.
    is_paired: bool,
    /// For each power that the walk passes, whether it is primitive.
    stops: Vec<bool>,
}

impl Walk {
    pub fn new(degree: EmbeddingDegree) -> Self {
        let k = degree.get();
        let (is_even, is_paired) = (k.is_multiple_of(2), k.is_multiple_of(4));
        let mut is_primitive = vec![true; if is_paired { k / 2 } else { k } as usize];
        for p in degree.prime_factors() {
            is_primitive.iter_mut().step_by(p as usize).for_each(|flag| *flag = false);
        }
        let stops = is_primitive.into_iter().skip(1).step_by(if is_even { 2 } else { 1 }).collect();
        Self { finder: RootFinder::new(degree), is_even, is_paired, stops }
    }
}

/// Roots of unity that passed the filter, as lists that run side by side.
pub(super) struct Traces<W> {
    pub entries: Vec<Entry>,
    /// The position of k in the job.
    pub degrees: Vec<u16>,
    /// g/2.
    pub halves: Vec<W>,
}

impl<W: Word> Traces<W> {
    pub fn new() -> Self {
        Self { entries: Vec::new(), degrees: Vec::new(), halves: Vec::new() }
    }

    /// Adds those of one k, modulo candidates that are all ≡ 1 (mod k).
    pub fn add(
        &mut self,
        degree: usize,
        walk: &Walk,
        candidates: &Candidates,
        members: Vec<Entry>,
        filter: Filter,
        kernel: Kernel,
    ) {
        kernel.run_for::<W, _>(
            #[inline(always)]
            || {
                let mut half = Column::<W>::zeros();
                walk.finder.for_each_tile::<W>(
                    candidates,
                    members,
                    kernel,
                    #[inline(always)]
                    |tile, entries, step, found| {
                        tile.each(|i, m| half[i] = step[i].mul(&W::half(m), m));
                        if walk.is_even && walk.stops.len() > 1 {
                            tile.each(|i, m| step[i] = step[i].mul(&step[i], m));
                        }
                        for (index, &is_primitive) in walk.stops.iter().enumerate() {
                            if index > 0 {
                                tile.each(|i, m| half[i] = half[i].mul(&step[i], m));
                            }
                            if !is_primitive {
                                continue;
                            }
                            let fitting =
                                found & tile.mask(|i, m| filter.admits_root(half[i].size(m)));
                            tile.each_in(
                                fitting,
                                #[inline(always)]
                                |i, m| {
                                    self.push(entries[i], half[i].clone());
                                    if walk.is_paired {
                                        self.push(entries[i], W::ZERO.sub(&half[i], m));
                                    }
                                },
                            );
                        }
                    },
                );
            },
        );
        self.degrees.resize(self.entries.len(), degree as u16);
    }

    #[inline(always)]
    fn push(&mut self, entry: Entry, half: W) {
        self.entries.push(entry);
        self.halves.push(half);
    }
}
