//! Complex numbers in binary fixed point, with π and exp: all that the j-function needs.

use std::ops::{Add, Sub};

use num_bigint::BigInt;
use num_traits::{One, Zero};

/// (re + i·im)/2^bits, where the bits belong to a [`Precision`].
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

    pub fn bits(&self) -> u64 {
        self.re.bits().max(self.im.bits())
    }

    pub fn map(&self, f: impl Fn(&BigInt) -> BigInt) -> Self {
        Self { re: f(&self.re), im: f(&self.im) }
    }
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

/// The number of bits after the point.
#[derive(Clone, Copy)]
pub(super) struct Precision(pub u64);

impl Precision {
    pub fn one(self) -> Complex {
        Complex::real(BigInt::one() << self.0)
    }

    pub fn mul(self, a: &Complex, b: &Complex) -> Complex {
        let (real, imaginary) = (&a.re * &b.re, &a.im * &b.im);
        let im = ((&a.re + &a.im) * (&b.re + &b.im) - &real - &imaginary) >> self.0;
        Complex { re: (real - imaginary) >> self.0, im }
    }

    pub fn div(self, a: &Complex, b: &Complex) -> Complex {
        let norm = &b.re * &b.re + &b.im * &b.im;
        let product = Self(0).mul(a, &Complex { re: b.re.clone(), im: -&b.im });
        product.map(|part| (part << self.0) / &norm)
    }

    pub fn square(self, a: &Complex) -> Complex {
        Complex {
            re: ((&a.re + &a.im) * (&a.re - &a.im)) >> self.0,
            im: (&a.re * &a.im) >> (self.0 - 1),
        }
    }

    /// The places that a factor of this number can spare, if that factor is at most 1.
    fn spare_beside(self, a: &Complex) -> u64 {
        self.0.saturating_sub(a.bits() + 8)
    }

    /// For factors of at most 1. The smaller either is, the fewer places the other needs.
    pub fn mul_small(self, a: &Complex, b: &Complex) -> Complex {
        let (of_a, of_b) = (self.spare_beside(b), self.spare_beside(a));
        self.0.checked_sub(of_a + of_b).map_or(Complex::real(BigInt::ZERO), |places| {
            Self(places).mul(&a.map(|part| part >> of_a), &b.map(|part| part >> of_b))
        })
    }

    /// As [`Self::mul_small`].
    pub fn square_small(self, a: &Complex) -> Complex {
        let spare = self.spare_beside(a);
        match self.0.saturating_sub(2 * spare) {
            0 => Complex::real(BigInt::ZERO),
            places => Self(places).square(&a.map(|part| part >> spare)),
        }
    }

    /// For n ≥ 1.
    pub fn power(self, a: &Complex, n: u64) -> Complex {
        (0..n.ilog2()).rev().fold(a.clone(), |power, bit| match self.square(&power) {
            square if n >> bit & 1 == 1 => self.mul(&square, a),
            square => square,
        })
    }

    /// 2^`log_size`·e^(i·angle), to the precision of a double, for a size of at most 1.
    pub fn polar(self, log_size: f64, angle: f64) -> Complex {
        let (whole, mantissa) = (log_size.floor(), libm::exp2(log_size - log_size.floor() + 60.0));
        let part = |share: f64| {
            (BigInt::from((mantissa * share) as i64) << self.0) >> (60.0 - whole) as u64
        };
        Complex { re: part(libm::cos(angle)), im: part(libm::sin(angle)) }
    }

    pub fn sqrt(self, n: u64) -> BigInt {
        (BigInt::from(n) << (2 * self.0)).sqrt()
    }

    /// Machin's 16·atan(1/5) − 4·atan(1/239).
    pub fn pi(self) -> BigInt {
        let arctan_of_inverse = |n: i64| {
            let powers =
                std::iter::successors(Some(self.one().re / n), |power| Some(power / -(n * n)));
            powers
                .take_while(|power| !power.is_zero())
                .zip((1u64..).step_by(2))
                .map(|(power, odd)| power / odd)
                .sum::<BigInt>()
        };
        16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239)
    }

    /// The bits that `exp` loses to its squarings, beyond those of the size of its argument.
    pub fn exp_loss(self) -> u64 {
        self.0.isqrt()
    }

    /// e^x for x ≥ 0: the Taylor series at x/2^n, squared n times.
    pub fn exp(self, x: &BigInt) -> BigInt {
        let halvings = x.bits().saturating_sub(self.0) + self.exp_loss();
        let (small, mut sum, mut n) = (x >> halvings, self.one().re, 1u64);
        let mut term = small.clone();
        while !term.is_zero() {
            (sum, n) = (sum + &term, n + 1);
            term = ((term * &small) >> self.0) / n;
        }
        (0..halvings).fold(sum, |power, _| (&power * &power) >> self.0)
    }
}
