//! Non-negative reals far outside the range of a double, held as logarithms.

use std::iter::Sum;
use std::ops::{Add, Div, Mul};

use num_bigint::BigUint;

use crate::arith::integer;

/// A real number x ≥ 0, held as ln x, since a prediction can be far past the range of a double. Up
/// to 2^32768 it keeps eleven digits. It can be added, multiplied, divided and compared.
///
/// ```
/// use cpinch::{BigUint, Magnitude};
/// let huge = Magnitude::of_integer(&BigUint::from(10u8).pow(400)) * Magnitude::of(2.5);
/// assert_eq!(huge.to_text(3), "2.50e+400");
/// assert_eq!((huge.ln().round(), huge.to_f64()), (922.0, f64::INFINITY));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Magnitude {
    ln: f64,
}

impl Magnitude {
    pub(crate) const ZERO: Self = Self::exp(f64::NEG_INFINITY);

    pub(crate) const fn exp(ln: f64) -> Self {
        Self { ln }
    }

    /// Converts a double, which must not be negative.
    pub fn of(x: f64) -> Self {
        Self::exp(libm::log(x))
    }

    /// Converts an integer.
    pub fn of_integer(n: &BigUint) -> Self {
        Self::exp(integer::ln(n))
    }

    /// Returns the natural logarithm, which is −∞ for 0.
    pub fn ln(self) -> f64 {
        self.ln
    }

    /// The nearest double, which may be 0 or ∞.
    pub fn to_f64(self) -> f64 {
        libm::exp(self.ln)
    }

    pub(crate) fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    pub(crate) fn sqrt(self) -> Self {
        Self::exp(self.ln / 2.0)
    }

    pub(crate) fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    pub(crate) fn max(self, other: Self) -> Self {
        Self::exp(self.ln.max(other.ln))
    }

    /// |self − other|.
    pub(crate) fn distance(self, other: Self) -> Self {
        let (high, low) = (self.ln.max(other.ln), self.ln.min(other.ln));
        if high == low { Self::ZERO } else { Self::exp(high) * -libm::expm1(low - high) }
    }

    /// The number rounded to `digits` significant digits, from 1 to 17: in plain notation from
    /// 10^-4 up to 10^digits, and in scientific notation elsewhere.
    pub fn to_text(self, digits: usize) -> String {
        if self.is_zero() || !self.ln.is_finite() {
            return self.to_f64().to_string();
        }
        let digits = digits.clamp(1, 17);
        let log10 = self.ln / std::f64::consts::LN_10;
        let text = format!("{:.*e}", digits - 1, libm::exp10(log10 - log10.floor()));
        let (mantissa, carry) = text.split_once('e').expect("the format has an exponent");
        let exponent = log10.floor() as i64 + carry.parse::<i64>().expect("an integer");
        let figures = mantissa.replace('.', "");
        match exponent {
            -4..0 => format!("0.{}{figures}", "0".repeat((-exponent - 1) as usize)),
            0.. if exponent < digits as i64 => {
                let (whole, places) = figures.split_at(exponent as usize + 1);
                format!("{whole}.{places}").trim_end_matches('.').into()
            }
            _ => format!("{mantissa}e{exponent:+03}"),
        }
    }
}

impl Add for Magnitude {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (high, low) = (self.ln.max(other.ln), self.ln.min(other.ln));
        if low == f64::NEG_INFINITY {
            return Self::exp(high);
        }
        Self::exp(high + libm::log1p(libm::exp(low - high)))
    }
}

impl Sum for Magnitude {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Self::add)
    }
}

#[expect(clippy::suspicious_arithmetic_impl, reason = "logarithms add")]
impl Mul for Magnitude {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::exp(self.ln + other.ln)
    }
}

#[expect(clippy::suspicious_arithmetic_impl, reason = "logarithms subtract")]
impl Div for Magnitude {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::exp(self.ln - other.ln)
    }
}

impl Mul<f64> for Magnitude {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self * Self::of(factor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_rounds_and_switches_notation() {
        for (x, text) in [
            (0.0, "0"),
            (1_132.139_275, "1132.14"),
            (0.001_234_567, "0.00123457"),
            (9.999_999, "10.0000"),
            (123_456.7, "123457"),
            (999_999.9, "1.00000e+06"),
            (2.5e-7, "2.50000e-07"),
        ] {
            assert_eq!(Magnitude::of(x).to_text(6), text);
        }
        let huge = Magnitude::of_integer(&(BigUint::from(1u8) << 4096u32));
        assert_eq!(huge.to_text(10), "1.044388881e+1233");
    }
}
