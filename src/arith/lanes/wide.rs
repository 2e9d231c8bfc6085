//! Residues of any width, in 0..r. They are also the plain path that the others are tested against.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::{Column, Exponent, Modulus, Tile, Word};
use crate::arith::integer::Int;

impl Word for BigUint {
    const ZERO: Self = BigUint::ZERO;
    const GROUP: usize = 1;

    fn plain(n: &BigUint) -> Self {
        n.clone()
    }

    fn modulus(base: &Self, offset: u64) -> (Self, Self) {
        (base + offset, BigUint::ZERO)
    }

    fn residue(n: u64, m: &Modulus<Self>) -> Self {
        n % m.r
    }

    fn negative_inverse(n: u32, m: &Modulus<Self>) -> Self {
        (m.r - 1u8) / n
    }

    fn half(m: &Modulus<Self>) -> Self {
        (m.r + 1u8) >> 1u8
    }

    fn mul(&self, b: &Self, m: &Modulus<Self>) -> Self {
        self * b % m.r
    }

    fn add(&self, b: &Self, m: &Modulus<Self>) -> Self {
        (self + b) % m.r
    }

    fn sub(&self, b: &Self, m: &Modulus<Self>) -> Self {
        (self + m.r - b) % m.r
    }

    fn is_one(&self, _: &Modulus<Self>) -> bool {
        One::is_one(self)
    }

    fn size(&self, m: &Modulus<Self>) -> f64 {
        let scaled = (self.min(&(m.r - self)) << 63u8) / m.r;
        let floor = u64::from(!self.is_zero());
        scaled.to_u64().expect("the size is below 1").max(floor) as f64 / (1u64 << 63) as f64
    }

    fn integer<T: Int>(&self, _: &Modulus<Self>) -> T {
        T::from_big(self)
    }

    fn power(tile: &Tile<Self>, bases: &Column<u64>, exponent: Exponent, x: &mut Column<Self>) {
        tile.each(|i, m| {
            let order = m.r - 1u8;
            let twos = order.trailing_zeros().expect("r > 1");
            let exponent = match exponent {
                Exponent::Cofactor(k) => order / k,
                Exponent::OddPart => order >> twos,
                Exponent::HalfOddPart => order >> (twos + 1),
            };
            x[i] = BigUint::from(bases[i]).modpow(&exponent, m.r);
        });
    }
}
