//! Lanes of any width, on `BigUint`. They are also the plain path that the others are tested against.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::{Exponent, Kernel, Lanes};
use crate::arith::candidates::{Candidates, Lane, gather};
use crate::arith::integer::Int;

pub(crate) struct WideLanes(Vec<BigUint>);

impl WideLanes {
    fn combine(
        &self,
        a: &mut [BigUint],
        b: &[BigUint],
        f: fn(&BigUint, &BigUint, &BigUint) -> BigUint,
    ) {
        for ((a, b), r) in a.iter_mut().zip(b).zip(&self.0) {
            *a = f(a, b, r) % r;
        }
    }
}

impl Lanes for WideLanes {
    type Residue = BigUint;

    fn new(moduli: &Candidates, _: Kernel) -> Self {
        Self(moduli.offsets.iter().map(|&offset| &moduli.base + offset).collect())
    }

    fn select(&self, lanes: &[Lane]) -> Self {
        Self(gather(&self.0, lanes))
    }

    fn zero() -> BigUint {
        BigUint::ZERO
    }

    fn constant(&self, n: u64) -> Vec<BigUint> {
        self.0.iter().map(|r| n % r).collect()
    }

    fn negative_inverse(&self, n: u32) -> Vec<BigUint> {
        self.0.iter().map(|r| (r - 1u8) / n).collect()
    }

    fn power(&self, bases: &[u64], exponent: Exponent) -> Vec<BigUint> {
        let power = |(r, &base): (&BigUint, &u64)| {
            let order = r - 1u8;
            let twos = order.trailing_zeros().expect("r > 1");
            let exponent = match exponent {
                Exponent::Cofactor(k) => order / k,
                Exponent::OddPart => order >> twos,
                Exponent::HalfOddPart => order >> (twos + 1),
            };
            BigUint::from(base).modpow(&exponent, r)
        };
        self.0.iter().zip(bases).map(power).collect()
    }

    fn mul(&self, a: &mut [BigUint], b: &[BigUint]) {
        self.combine(a, b, |a, b, _| a * b);
    }

    fn square(&self, a: &mut [BigUint]) {
        self.combine(a, &self.0, |a, _, _| a * a);
    }

    fn add(&self, a: &mut [BigUint], b: &[BigUint]) {
        self.combine(a, b, |a, b, _| a + b);
    }

    fn sub(&self, a: &mut [BigUint], b: &[BigUint]) {
        self.combine(a, b, |a, b, r| a + r - b);
    }

    fn is_one(&self, a: &[BigUint]) -> Vec<bool> {
        a.iter().map(One::is_one).collect()
    }

    fn map_sizes<A>(&self, a: &[BigUint], f: impl Fn(f64) -> A) -> Vec<A> {
        let size = |(a, r): (&BigUint, &BigUint)| {
            let scaled = (a.min(&(r - a)) << 63u8) / r;
            let floor = u64::from(!a.is_zero());
            scaled.to_u64().expect("the size is below 1").max(floor) as f64 / (1u64 << 63) as f64
        };
        a.iter().zip(&self.0).map(size).map(f).collect()
    }

    fn integer<T: Int>(&self, _: Lane, a: &BigUint) -> T {
        T::from_big(a)
    }

    fn modulus<T: Int>(&self, lane: Lane) -> T {
        T::from_big(&self.0[lane as usize])
    }
}
