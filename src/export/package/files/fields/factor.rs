//! Multiplication by a constant, with additions alone where the constant is small.

use ark_ff::Field;

use crate::Fq;

pub(crate) struct Factor<F> {
    pub value: F,
    /// The coefficients of the value over Fq, if they are small integers.
    pub small: Option<[i8; 2]>,
}

impl<F: SmallProduct> Factor<F> {
    #[inline(always)]
    pub fn times(&self, x: F) -> F {
        match self.small {
            Some(small) => x.times_small(small),
            None => x * self.value,
        }
    }
}

pub(crate) trait SmallProduct: Field {
    fn times_small(self, coefficients: [i8; 2]) -> Self;
}

impl SmallProduct for Fq {
    #[inline(always)]
    fn times_small(self, [n, _]: [i8; 2]) -> Self {
        multiple(self, n)
    }
}

/// Returns n·x. With a constant n, only the additions are left after inlining.
#[inline(always)]
pub(crate) fn multiple<F: Field>(x: F, n: i8) -> F {
    let size = n.unsigned_abs();
    if size == 0 {
        return F::ZERO;
    }
    let mut sum = x;
    for bit in (0..size.ilog2()).rev() {
        sum.double_in_place();
        if (size >> bit) & 1 == 1 {
            sum += &x;
        }
    }
    if n < 0 {
        sum.neg_in_place();
    }
    sum
}
