//! Reduces a batch of candidates r = base + offset modulo a small number. The base is reduced once,
//! after which only the offsets matter, however long r is.

use num_bigint::BigUint;

use super::{Entries, Tag};
use crate::arith::integer::residue;
use crate::arith::kernel::{Mask, Pack, ROUNDER, Reals};
use crate::arith::lanes::{ResidueVector, Small};

/// A modulus below 2^31: the period of some condition on r, such as r ≡ 1 (mod k).
#[derive(Clone, Copy)]
pub(crate) struct Period {
    modulus: f64,
    base_residue: u64,
}

impl Period {
    pub fn new(base: &BigUint, modulus: u64) -> Self {
        Self { modulus: modulus as f64, base_residue: residue(base, modulus) }
    }

    /// The lanes where r ≡ 1 (mod `modulus`). The computed (r − 1)/modulus has an error far below
    /// 1/2, so it rounds to the true quotient whenever the division is exact.
    #[inline(always)]
    pub fn is_one<W: ResidueVector>(self, entries: Entries<Small<W>, impl Tag>) -> Mask {
        let of = W::Reals::of;
        let base_minus_one = Small::<W>::splat(self.base_residue.wrapping_sub(1));
        let n = W::Reals::from_integers(entries.offsets() + base_minus_one);
        ((n * of(1.0 / self.modulus) + of(ROUNDER) - of(ROUNDER)) * of(self.modulus)).equals(n)
    }

    /// The least non-negative residue of each lane's r.
    #[inline(always)]
    pub fn residues<W: ResidueVector>(self, entries: Entries<Small<W>, impl Tag>) -> W::Reals {
        W::Reals::from_integers(entries.offsets() + Small::<W>::splat(self.base_residue))
            .modulo(self.modulus)
    }
}
