//! The bound ρ on ln q / ln r, as an exact fraction.

use std::{cmp::Ordering, fmt, str::FromStr};

use num_integer::Integer;

use crate::error::{Error, ErrorKind, Result, error, excerpt, refuse};

const PLACES: usize = 18;
const SCALE: u128 = 10u128.pow(PLACES as u32);

/// The exponent in q ≤ r^ρ, held exactly: 0 < ρ ≤ 8.
///
/// It is read from a decimal of up to 18 places or a fraction, and printed as a decimal.
///
/// ```
/// let rho: cpinch::Rho = "7/4".parse()?;
/// assert_eq!(rho, "1.75".parse()?);
/// assert_eq!(rho.to_string(), "1.75");
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rho {
    numerator: u64,
    denominator: u64,
}

impl Rho {
    pub(crate) const MAX: Self = Self::ratio(8, 1);

    /// No bound but that of [`Job::with_max_cofactor`](crate::Job::with_max_cofactor), which a job
    /// with this ρ must have. It acts as 64, which excludes no triple within that bound.
    pub const UNBOUNDED: Self = Self::ratio(64, 1);

    /// The fraction `numerator / denominator`, as a ρ, or an error unless it is above 0 and at most
    /// 8.
    pub fn new(numerator: u64, denominator: u64) -> Result<Self, Error> {
        Self::reduced(numerator.into(), denominator.into())
    }

    /// Makes a constant ρ from a fraction in lowest terms, without checking it.
    pub(crate) const fn ratio(numerator: u64, denominator: u64) -> Self {
        Self { numerator, denominator }
    }

    pub(crate) fn reduced(numerator: u128, denominator: u128) -> Result<Self> {
        if numerator == 0 || numerator.div_ceil(8) > denominator {
            let error = error!(OutOfRange at Rho: "rho is out of range; give a value above 0 and at most 8");
            return Err(error.of_kind(ErrorKind::Invalid).with_limit(Self::MAX));
        }
        let common = numerator.gcd(&denominator);
        if denominator / common > SCALE {
            refuse!(OutOfRange at Rho: "rho has too large a denominator; keep it to 10^18");
        }
        Ok(Self::ratio((numerator / common) as u64, (denominator / common) as u64))
    }

    /// Returns the numerator and the denominator, in lowest terms.
    ///
    /// ```
    /// assert_eq!("1.75".parse::<cpinch::Rho>()?.fraction(), (7, 4));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn fraction(self) -> (u64, u64) {
        (self.numerator, self.denominator)
    }

    /// Returns text that reads back as exactly this ρ: the decimal if 18 places are enough, and
    /// otherwise the fraction.
    pub(crate) fn exact_text(self) -> String {
        Some(self.to_string())
            .filter(|decimal| decimal.parse() == Ok(self))
            .unwrap_or_else(|| format!("{}/{}", self.numerator, self.denominator))
    }

    /// Returns ρ as a double, with a relative error of at most 3·2^-53.
    ///
    /// ```
    /// assert_eq!("7/4".parse::<cpinch::Rho>()?.to_f64(), 1.75);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    /// Returns ρ − n as a double. The subtraction is done exactly, so no precision is lost when ρ
    /// is close to n.
    pub(crate) fn minus(self, n: u32) -> f64 {
        let difference = i128::from(self.numerator) - i128::from(self.denominator) * i128::from(n);
        difference as f64 / self.denominator as f64
    }
}

impl Ord for Rho {
    fn cmp(&self, other: &Self) -> Ordering {
        let cross = |a: &Self, b: &Self| u128::from(a.numerator) * u128::from(b.denominator);
        cross(self, other).cmp(&cross(other, self))
    }
}

impl PartialOrd for Rho {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Rho {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let digits = |part: &str| {
            if part.is_empty() || !part.bytes().all(|b| b.is_ascii_digit()) {
                refuse!(Malformed at Rho: "'{}' is not a rho; write a positive 1.75 or 7/4", excerpt(text));
            }
            let too_long =
                |_| error!(Malformed at Rho: "rho has too many digits; keep to 18 places");
            part.parse::<u128>().map_err(too_long)
        };
        if let Some((numerator, denominator)) = text.split_once('/') {
            return Self::reduced(digits(numerator.trim())?, digits(denominator.trim())?);
        }
        let (whole, places) = text.split_once('.').unwrap_or((text, ""));
        let places = places.trim_end_matches('0');
        if places.len() > PLACES {
            refuse!(Malformed at Rho: "'{}' has too many decimal places; keep to {PLACES}", excerpt(text));
        }
        Self::reduced(digits(&format!("{whole}{places}"))?, 10u128.pow(places.len() as u32))
    }
}

/// Writes ρ as a decimal, rounded to 18 places if its expansion is longer.
impl fmt::Display for Rho {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let denominator = u128::from(self.denominator);
        let scaled = (u128::from(self.numerator) * SCALE + denominator / 2) / denominator;
        let text = format!("{}.{:0PLACES$}", scaled / SCALE, scaled % SCALE);
        f.pad(text.trim_end_matches('0').trim_end_matches('.'))
    }
}
