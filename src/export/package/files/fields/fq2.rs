//! Fq2 = Fq\[u\]/(u² − β).

use ark_ff::{Field, Fp2, Fp2Config};

use super::factor::{SmallProduct, multiple};
use crate::Fq;
use crate::constants::BETA;

pub type Fq2 = Fp2<Fq2Config>;

pub struct Fq2Config;

impl Fp2Config for Fq2Config {
    type Fp = Fq;

    const NONRESIDUE: Fq = BETA.value;
    const FROBENIUS_COEFF_FP2_C1: &[Fq] = &[Fq::ONE, Fq::NEG_ONE];

    #[inline(always)]
    fn mul_fp_by_nonresidue_in_place(x: &mut Fq) -> &mut Fq {
        *x = BETA.times(*x);
        x
    }
}

impl SmallProduct for Fq2 {
    #[inline(always)]
    fn times_small(self, [m, n]: [i8; 2]) -> Self {
        let turned = || Self::new(BETA.times(self.c1), self.c0);
        match (m, n) {
            (_, 0) => multiple(self, m),
            (0, _) => multiple(turned(), n),
            _ if m == n => multiple(self + turned(), m),
            _ => multiple(self, m) + multiple(turned(), n),
        }
    }
}
