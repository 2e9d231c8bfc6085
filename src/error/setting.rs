//! The inputs that an error can blame, and the changes to them that it can advise.

use std::fmt;

use num_bigint::{BigInt, BigUint};

use crate::params::{Range, Rho};

/// An input of the library: an option of a job or a request, or one of the curve parameters given
/// to `verify`.
///
/// ```
/// assert_eq!(cpinch::Setting::QBits.to_string(), "q_bits");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// The embedding degree, or a list of them.
    K,
    /// The CM discriminant, or a list of them.
    D,
    /// The bound on ln q / ln r.
    Rho,
    /// The range of r.
    Range,
    /// Whether r is a product of two primes.
    Composite,
    /// The part of a job that one process takes.
    Shard,
    /// Which number a table shows: that of all triples (N1), of those with q ≡ 1 (mod 4) (N2), or
    /// of those with q ≡ 1 (mod 12) (N3).
    Stat,
    /// The number of bounds on r at which the counts are compared with the predictions.
    Steps,
    /// Whether the comparison of counts with predictions is summed over all the (k, D, ρ).
    Summary,
    /// The bound on the primes in the Euler products of the Bateman-Horn prediction.
    BatemanHorn,
    /// The number of worker threads.
    Threads,
    /// The bit length of a random r.
    Bits,
    /// The order of the subgroup.
    R,
    /// The two primes of a composite r.
    Factors,
    /// The bit length of q.
    QBits,
    /// The estimated bits of security.
    Security,
    /// The exponent of a power of 2 that divides r − 1.
    RTwoAdicity,
    /// The exponent of a power of 2 that divides q − 1.
    QTwoAdicity,
    /// Whether F_(q^k) must be pairing-friendly.
    FriendlyField,
    /// Whether the Miller loop of the ate pairing must be short.
    ShortLoop,
    /// Whether a curve is built for each triple.
    Curve,
    /// The number of triples after which a search stops.
    Limit,
    /// The seed of the random draws.
    Seed,
    /// The format of an export.
    Format,
    /// Whether an export has hexadecimal numbers.
    Hex,
    /// The number of elements of the field, for a curve given to `verify`.
    Q,
    /// The trace of Frobenius, for a curve given to `verify`.
    T,
    /// The number of points divided by r, for a curve given to `verify`.
    Cofactor,
    /// The number of points of a curve given to `verify`.
    Order,
    /// The coefficients of a curve given to `verify`.
    Coefficients,
    /// The point of order r on a curve given to `verify`.
    Point,
    /// The j-invariant of a curve given to `verify`.
    J,
    /// Among the parameters given to `verify`, the polynomial that defines F_(q^e), the field of
    /// the twist.
    Modulus,
    /// Among the parameters given to `verify`, the element ξ that defines F_(q^k) over the twist's
    /// field, by w^d = ξ, where d is the degree of the twist.
    Xi,
    /// Among the parameters given to `verify`, the degree, type, coefficients or cofactor of the
    /// twist.
    Twist,
    /// Among the parameters given to `verify`, the generator of G2.
    TwistPoint,
    /// Among the parameters given to `verify`, the value of the pairing.
    Pairing,
    /// Among the parameters given to `verify`, the Miller loop length T or the value of the ate
    /// pairing.
    Ate,
    /// The bounds on D in a job over every D.
    MaxD,
    /// The bound on the cofactor (q + 1 − t)/r.
    MaxCofactor,
    /// The named curve whose base field gives r.
    Over,
    /// The name of an exported crate.
    Crate,
    /// The Rust type that an exported crate takes as its scalar field.
    ScalarField,
    /// How hard an audit tries to factor.
    Effort,
    /// Whether the parameters of the GLV method are computed.
    Glv,
    /// The u of 4q = t² + D·u², for a curve given to `verify`.
    U,
}

impl Setting {
    /// Returns the setting's name in lower case, with underscores between words.
    ///
    /// ```
    /// assert_eq!(cpinch::Setting::RTwoAdicity.name(), "r_two_adicity");
    /// ```
    pub fn name(self) -> &'static str {
        match self {
            Self::K => "k",
            Self::D => "d",
            Self::Rho => "rho",
            Self::Range => "range",
            Self::Composite => "composite",
            Self::Shard => "shard",
            Self::Stat => "stat",
            Self::Steps => "steps",
            Self::Summary => "summary",
            Self::BatemanHorn => "bateman_horn",
            Self::Threads => "threads",
            Self::Bits => "bits",
            Self::R => "r",
            Self::Factors => "factors",
            Self::QBits => "q_bits",
            Self::Security => "security",
            Self::RTwoAdicity => "r_two_adicity",
            Self::QTwoAdicity => "q_two_adicity",
            Self::FriendlyField => "pairing_friendly_field",
            Self::ShortLoop => "short_loop",
            Self::Curve => "curve",
            Self::Limit => "limit",
            Self::Seed => "seed",
            Self::Format => "format",
            Self::Hex => "hex",
            Self::Q => "q",
            Self::T => "t",
            Self::Cofactor => "h",
            Self::Order => "n",
            Self::Coefficients => "a, b",
            Self::Point => "x, y",
            Self::J => "j",
            Self::Modulus => "modulus",
            Self::Xi => "xi",
            Self::Twist => "twist",
            Self::TwistPoint => "x2, y2",
            Self::Pairing => "pairing",
            Self::Ate => "ate",
            Self::MaxD => "max_d",
            Self::MaxCofactor => "max_cofactor",
            Self::Over => "over",
            Self::Crate => "crate",
            Self::ScalarField => "scalar_field",
            Self::Effort => "effort",
            Self::Glv => "glv",
            Self::U => "u",
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A value of a [`Setting`].
///
/// ```
/// assert_eq!(cpinch::SettingValue::Rho("7/4".parse()?).to_string(), "1.75");
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SettingValue {
    /// A whole number.
    Integer(BigInt),
    /// A bound ρ.
    Rho(Rho),
    /// A range of r.
    Range(Range),
    /// The setting is a switch, and is turned on.
    On,
    /// The setting is not given, so that it has its default.
    Unset,
}

impl fmt::Display for SettingValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(n) => n.fmt(f),
            Self::Rho(rho) => rho.fmt(f),
            Self::Range(range) => range.fmt(f),
            Self::On => f.write_str("on"),
            Self::Unset => f.write_str("unset"),
        }
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for SettingValue {
            fn from(n: $integer) -> Self {
                Self::Integer(n.into())
            }
        }
    )*};
}
from_integers!(u32, u64, usize, BigUint, BigInt);

impl From<Rho> for SettingValue {
    fn from(rho: Rho) -> Self {
        Self::Rho(rho)
    }
}

impl From<Range> for SettingValue {
    fn from(range: Range) -> Self {
        Self::Range(range)
    }
}

/// A new value for one setting.
///
/// ```
/// use cpinch::{Change, Request, Setting, Subgroup};
///
/// let mut request = Request::new("8".parse()?, Subgroup::Bits(256));
/// request.apply(&Change::new(Setting::QBits, 544u64))?;
/// assert_eq!(request.q_bits, Some(544));
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The setting to change.
    pub setting: Setting,
    /// Its new value.
    pub value: SettingValue,
}

impl Change {
    /// Pairs a setting with its new value. The example of [`Change`] uses it.
    pub fn new(setting: Setting, value: impl Into<SettingValue>) -> Self {
        Self { setting, value: value.into() }
    }
}
