//! Complex numbers of high precision, with π and exp: all that Weber's functions need.

use std::ops::{Add, Sub};

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::field::{Integers, Ring};

/// A number in fixed point: (re + i·im)/2^places, where the places belong to a [`Precision`].
#[derive(Clone)]
pub(super) struct Complex {
    pub re: BigInt,
    pub im: BigInt,
}

impl Complex {
    pub fn real(re: BigInt) -> Self {
        Self { re, im: BigInt::ZERO }
    }

    /// Whether it is no more than the noise of rounding.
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

    /// The number times i^n.
    pub fn quarter_turned(self, n: i64) -> Self {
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

/// A number in floating point: a mantissa of about the size of 1, times 2^exponent. However large or
/// small the number is, all the places of its mantissa are significant.
#[derive(Clone)]
pub(super) struct Floating {
    pub mantissa: Complex,
    pub exponent: i64,
}

impl Floating {
    /// The same number in fixed point, with the places of its mantissa.
    pub fn fixed(&self) -> Complex {
        self.mantissa.shifted(self.exponent)
    }
}

/// The arithmetic of numbers with so many bits after the point.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    pub places: u64,
    pub integers: Integers,
}

/// A factor is cut to so many more places than its product with a small number needs.
const SPARE_PLACES: u64 = 8;

impl Precision {
    pub fn with_places(self, places: u64) -> Self {
        Self { places, ..self }
    }

    pub fn one(self) -> Complex {
        Complex::real(BigInt::one() << self.places)
    }

    /// It takes three real products, as Gauss did.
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

    /// a/b, for a b of about the size of 1.
    pub fn div(self, a: &Complex, b: &Complex) -> Complex {
        let over_norm = (BigInt::one() << (2 * self.places)) / self.norm(b);
        let conjugate = Complex { re: b.re.clone(), im: -&b.im };
        self.mul(a, &conjugate).map(|part| self.integers.mul(part, &over_norm) >> self.places)
    }

    /// The places that the other factor of this number can do without, if that factor is at most 1.
    fn needless_beside(self, a: &Complex) -> u64 {
        self.places.saturating_sub(a.bits() + SPARE_PLACES)
    }

    /// a·b, for factors of at most 1. The smaller either is, the fewer places of the other count.
    pub fn mul_small(self, a: &Complex, b: &Complex) -> Complex {
        let (of_a, of_b) = (self.needless_beside(b), self.needless_beside(a));
        match self.places.checked_sub(of_a + of_b) {
            Some(places) => self
                .with_places(places)
                .mul(&a.map(|part| part >> of_a), &b.map(|part| part >> of_b)),
            None => Complex::real(BigInt::ZERO),
        }
    }

    /// The same for a square.
    pub fn square_small(self, a: &Complex) -> Complex {
        let needless = self.needless_beside(a);
        match self.places.saturating_sub(2 * needless) {
            0 => Complex::real(BigInt::ZERO),
            places => self.with_places(places).square(&a.map(|part| part >> needless)),
        }
    }

    /// The number mantissa·2^exponent, with its mantissa brought to the size of 1.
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

    /// 2^`log_size`·e^(i·angle), as precise as doubles make it.
    pub fn polar(self, log_size: f64, angle: f64) -> Floating {
        /// A mantissa from 1 to 2 with so many places fits an `i64`.
        const PLACES: i64 = 60;
        let size = libm::exp2(log_size - log_size.floor() + PLACES as f64);
        let part = |share: f64| BigInt::from((size * share) as i64);
        let mantissa = Complex { re: part(libm::cos(angle)), im: part(libm::sin(angle)) };
        Floating {
            mantissa: mantissa.shifted(self.places as i64 - PLACES),
            exponent: log_size.floor() as i64,
        }
    }

    pub fn sqrt(self, n: u64) -> BigInt {
        (BigInt::from(n) << (2 * self.places)).sqrt()
    }

    /// Machin's 16·atan(1/5) − 4·atan(1/239).
    fn pi(self) -> BigInt {
        let arctan_of_inverse = |n: i64| {
            let powers =
                std::iter::successors(Some(self.one().re / n), |power| Some(power / -(n * n)));
            let terms = powers.take_while(|power| !power.is_zero()).zip((1u64..).step_by(2));
            terms.map(|(power, odd)| power / odd).sum::<BigInt>()
        };
        16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239)
    }

    /// e^(π√n): the Taylor series at a small fraction 2^-h of the exponent, squared h times.
    pub fn exp_of_pi_sqrt(self, n: u64) -> Floating {
        /// π√n is below 2^this for every n that is a word, and so many bits also cover the rounding of
        /// the terms of both series.
        const EXPONENT_BITS: u64 = 34;
        // With h near the root of the places, the series and the squares take equally long. Each square
        // loses a bit.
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
