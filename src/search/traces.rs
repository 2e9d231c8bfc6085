//! Step 2: the primitive k-th roots of unity g whose trace t ≡ g + 1 may be small enough.
//!
//! For ρ < 2 that is few of them, so they are picked out before any square root is taken. The
//! columns hold g/2, since what must be small is x = t/2 ≡ g/2 + 1/2.

use num_integer::Integer;

use super::filter::Filter;
use crate::arith::candidates::{Candidates, Lane, gather, lanes_where};
use crate::arith::lanes::{Kernel, Lanes};
use crate::arith::{non_residue::non_residues, unity::RootFinder};

/// Some of the candidates of a run, with the columns that roots modulo them need.
pub(super) struct Primes<L> {
    /// Where each stands in the run.
    pub lanes: Vec<Lane>,
    pub candidates: Candidates,
    pub moduli: L,
    pub non_residues: Vec<u64>,
}

impl<L: Lanes> Primes<L> {
    pub fn new(candidates: Candidates, kernel: Kernel) -> Self {
        Self {
            lanes: (0..candidates.len() as Lane).collect(),
            moduli: L::new(&candidates, kernel),
            non_residues: non_residues(&candidates),
            candidates,
        }
    }

    pub fn select(&self, some: &[Lane]) -> Self {
        Self {
            lanes: gather(&self.lanes, some),
            candidates: self.candidates.select(some),
            moduli: self.moduli.select(some),
            non_residues: gather(&self.non_residues, some),
        }
    }
}

/// Roots of unity that passed the filter, as columns.
pub(super) struct Traces<L: Lanes> {
    /// The lane of each one's modulus in the run.
    pub lanes: Vec<Lane>,
    /// The position of its k in the job.
    pub degrees: Vec<u16>,
    /// g/2.
    pub halves: Vec<L::Residue>,
}

impl<L: Lanes> Traces<L> {
    pub fn new() -> Self {
        Self { lanes: Vec::new(), degrees: Vec::new(), halves: Vec::new() }
    }

    /// Adds those of one k, modulo primes that are all ≡ 1 (mod k).
    pub fn add(&mut self, degree: usize, finder: &RootFinder, primes: &Primes<L>, filter: Filter) {
        let k = finder.k;
        let (mut step, may_be_prime) =
            finder.find(&primes.candidates, &primes.moduli, &primes.non_residues);
        // For an even k only the odd powers of a root are primitive, and −g is a root too. If
        // 4 | k it is a primitive one, and the filter does not tell it from g.
        let (stride, is_paired) = (2 - k % 2, k % 4 == 0);
        let moduli = &primes.moduli;
        let mut half = moduli.negated(&moduli.negative_inverse(2));
        moduli.mul(&mut half, &step);
        if stride == 2 {
            moduli.square(&mut step);
        }
        for i in (1..if is_paired { k / 2 } else { k }).step_by(stride as usize) {
            if i > 1 {
                moduli.mul(&mut half, &step);
            }
            if i.gcd(&k) == 1 {
                let mut fits = moduli.map_sizes(&half, move |size| filter.admits_root(size));
                fits.iter_mut()
                    .zip(may_be_prime.iter().flatten())
                    .for_each(|(fits, prime)| *fits &= prime);
                let fitting = lanes_where(&fits);
                let (lanes, halves) = (gather(&primes.lanes, &fitting), gather(&half, &fitting));
                if is_paired {
                    self.lanes.extend(&lanes);
                    self.halves.extend(moduli.select(&fitting).negated(&halves));
                }
                self.lanes.extend(lanes);
                self.halves.extend(halves);
            }
        }
        self.degrees.resize(self.lanes.len(), degree as u16);
    }
}
