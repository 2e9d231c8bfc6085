//! Arbitrary-precision complex arithmetic, with π and exp, for evaluating Weber's functions.
//! *Places* are binary places: the bits after the binary point.

use std::ops::{Add, Sub};

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::field::{Integers, Ring};

/// (re + i·im)/2^places, where the [`Precision`] that does the arithmetic holds the places.
#[derive(Clone)]
pub(super) struct Complex {
    pub re: BigInt,
    pub im: BigInt,
}

impl Complex {
    pub fn real(re: BigInt) -> Self {
        Self { re, im: BigInt::ZERO }
    }

    /// Returns whether the number may be mere rounding error: below 4 units in the last place.
    pub fn is_negligible(&self) -> bool {
        self.bits() <= 2
    }

    fn bits(&self) -> u64 {
        self.re.bits().max(self.im.bits())
    }

    pub fn map(&self, f: impl Fn(&BigInt) -> BigInt) -> Self {
        Self { re: f(&self.re), im: f(&self.im) }
    }

    /// The number times 2^exponent.
    pub fn shifted(&self, exponent: i64) -> Self {
        self.map(|part| shifted(part, exponent))
    }

    pub fn times_i_to_the(self, n: i64) -> Self {
        (0..n.rem_euclid(4)).fold(self, |Self { re, im }, _| Self { re: -im, im: re })
    }
}

/// n·2^exponent, rounded down.
pub(super) fn shifted(n: &BigInt, exponent: i64) -> BigInt {
    if exponent >= 0 { n << exponent } else { n >> -exponent }
}

impl Add<&Complex> for Complex {
    type Output = Self;

    fn add(self, other: &Self) -> Self {
        Self { re: self.re + &other.re, im: self.im + &other.im }
    }
}

impl Sub<&Complex> for Complex {
    type Output = Self;

    fn sub(self, other: &Self) -> Self {
        Self { re: self.re - &other.re, im: self.im - &other.im }
    }
}

/// mantissa·2^exponent, with |mantissa| near 1, so that all its places are significant.
#[derive(Clone)]
pub(super) struct Floating {
    pub mantissa: Complex,
    pub exponent: i64,
}

impl Floating {
    /// Converts to fixed point, with the same number of places as the mantissa.
    pub fn fixed(&self) -> Complex {
        self.mantissa.shifted(self.exponent)
    }
}

/// The context for fixed-point arithmetic.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    pub places: u64,
    pub integers: Integers,
}

/// The extra places kept when an operand is truncated before a multiplication by a small number.
const GUARD_BITS: u64 = 8;

impl Precision {
    pub fn with_places(self, places: u64) -> Self {
        Self { places, ..self }
    }

    pub fn one(self) -> Complex {
        Complex::real(BigInt::one() << self.places)
    }

    /// Returns a·b, by Gauss's three real multiplications.
    pub fn mul(self, a: &Complex, b: &Complex) -> Complex {
        let of_real_parts = self.integers.mul(&a.re, &b.re);
        let of_imaginary_parts = self.integers.mul(&a.im, &b.im);
        let of_sums = self.integers.mul(&(&a.re + &a.im), &(&b.re + &b.im));
        let im = (of_sums - &of_real_parts - &of_imaginary_parts) >> self.places;
        Complex { re: (of_real_parts - of_imaginary_parts) >> self.places, im }
    }

    pub fn square(self, a: &Complex) -> Complex {
        let re = self.integers.mul(&(&a.re + &a.im), &(&a.re - &a.im)) >> self.places;
        Complex { re, im: self.integers.mul(&a.re, &a.im) >> (self.places - 1) }
    }

    /// |a|².
    pub fn norm(self, a: &Complex) -> BigInt {
        (self.integers.square(&a.re) + self.integers.square(&a.im)) >> self.places
    }

    /// Returns a/b, for |b| near 1.
    pub fn div(self, a: &Complex, b: &Complex) -> Complex {
        let over_norm = (BigInt::one() << (2 * self.places)) / self.norm(b);
        let conjugate = Complex { re: b.re.clone(), im: -&b.im };
        self.mul(a, &conjugate).map(|part| self.integers.mul(part, &over_norm) >> self.places)
    }

    /// Returns how many low bits can be dropped from a number of absolute value at most 1 without
    /// affecting its product with `a`.
    fn droppable_bits(self, a: &Complex) -> u64 {
        self.places.saturating_sub(a.bits() + GUARD_BITS)
    }

    /// Returns a·b, for |a|, |b| ≤ 1. For speed, the smaller one operand is, the more low bits of
    /// the other are dropped first.
    pub fn mul_small(self, a: &Complex, b: &Complex) -> Complex {
        let (of_a, of_b) = (self.droppable_bits(b), self.droppable_bits(a));
        match self.places.checked_sub(of_a + of_b) {
            Some(places) => self
                .with_places(places)
                .mul(&a.map(|part| part >> of_a), &b.map(|part| part >> of_b)),
            None => Complex::real(BigInt::ZERO),
        }
    }

    /// Returns a² for |a| ≤ 1, dropping low bits as [`Precision::mul_small`] does.
    pub fn square_small(self, a: &Complex) -> Complex {
        let dropped = self.droppable_bits(a);
        match self.places.saturating_sub(2 * dropped) {
            0 => Complex::real(BigInt::ZERO),
            places => self.with_places(places).square(&a.map(|part| part >> dropped)),
        }
    }

    /// Normalises mantissa·2^exponent.
    pub fn floating(self, mantissa: Complex, exponent: i64) -> Floating {
        let excess = mantissa.bits() as i64 - self.places as i64;
        Floating { mantissa: mantissa.shifted(-excess), exponent: exponent + excess }
    }

    pub fn times(self, a: &Floating, b: &Floating) -> Floating {
        self.floating(self.mul(&a.mantissa, &b.mantissa), a.exponent + b.exponent)
    }

    /// aⁿ, for n ≥ 1. It loses about log₂ n bits.
    pub fn power(self, a: &Floating, n: u64) -> Floating {
        (0..n.ilog2()).rev().fold(a.clone(), |power, bit| {
            let square = self.floating(self.square(&power.mantissa), 2 * power.exponent);
            if n >> bit & 1 == 1 { self.times(&square, a) } else { square }
        })
    }

    /// Returns 2^`log_abs`·e^(i·angle), accurate only to double precision.
    pub fn polar(self, log_abs: f64, angle: f64) -> Floating {
        /// A mantissa between 1 and 2 with this many fractional bits fits in an `i64`.
        const PLACES: i64 = 60;
        let modulus = libm::exp2(log_abs - log_abs.floor() + PLACES as f64);
        let part = |component: f64| BigInt::from((modulus * component) as i64);
        let mantissa = Complex { re: part(libm::cos(angle)), im: part(libm::sin(angle)) };
        Floating {
            mantissa: mantissa.shifted(self.places as i64 - PLACES),
            exponent: log_abs.floor() as i64,
        }
    }

    pub fn sqrt(self, n: u64) -> BigInt {
        (BigInt::from(n) << (2 * self.places)).sqrt()
    }

    /// Returns π, by Machin's formula 16·atan(1/5) − 4·atan(1/239).
    fn pi(self) -> BigInt {
        let arctan_of_inverse = |n: i64| {
            let powers =
                std::iter::successors(Some(self.one().re / n), |power| Some(power / -(n * n)));
            let terms = powers.take_while(|power| !power.is_zero()).zip((1u64..).step_by(2));
            terms.map(|(power, odd)| power / odd).sum::<BigInt>()
        };
        16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239)
    }

    /// Returns e^(π√n). It sums the Taylor series of e^x at x = π√n/2^h, and squares the result h
    /// times.
    pub fn exp_of_pi_sqrt(self, n: u64) -> Floating {
        /// π√n < 2^`EXPONENT_BITS` for every 64-bit n. The same number of guard bits also covers
        /// the rounding errors in the series for π and for exp.
        const EXPONENT_BITS: u64 = 34;
        // With about √places halvings, the series and the squarings take equally long. Each
        // squaring loses one bit.
        let halvings = EXPONENT_BITS + self.places.isqrt();
        let wide = self.with_places(self.places + halvings + 2 * EXPONENT_BITS);
        let small = self.integers.mul(&wide.pi(), &wide.sqrt(n)) >> (wide.places + halvings);
        let (mut sum, mut term) = (wide.one().re, small.clone());
        for next in 2u64.. {
            if term.is_zero() {
                break;
            }
            sum += &term;
            term = (self.integers.mul(&term, &small) >> wide.places) / next;
        }
        let root = wide.floating(Complex::real(sum), 0);
        let Floating { mantissa, exponent } =
            (0..halvings).fold(root, |power, _| wide.power(&power, 2));
        Floating { mantissa: mantissa.shifted(self.places as i64 - wide.places as i64), exponent }
    }
}
