//! Where the r of a request comes from.

use std::fmt;

use num_bigint::{BigInt, BigUint};

use crate::error::{Error, Message, Result, Setting, error, message, refuse};
use crate::limits::{MAX_COMPOSITE_BITS, MAX_R_BITS};
use crate::params::Range;
use crate::secret::Hidden;

/// How a request to `generate` chooses the subgroup order r: at random, or as a number that the
/// caller supplies. `Debug` does not show the factors of a composite r, which are secret.
///
/// ```
/// let factors = cpinch::Subgroup::Factors([13u8.into(), 37u8.into()]);
/// assert_eq!(format!("{factors:?}"), "Factors(<secret>)");
/// ```
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subgroup {
    /// Random primes of exactly this many bits, up to 2048.
    Bits(u32),
    /// Random primes that are just long enough for [`Request::security`](crate::Request::security).
    ForSecurity,
    /// r is this prime, which the caller supplies.
    Prime(BigUint),
    /// r is a random product of two primes, and has this many bits, up to 3072.
    CompositeBits(u32),
    /// r is the product of these two primes, which the caller supplies.
    Factors([BigUint; 2]),
    /// r is this composite number, without its factors. That is possible only for k = 1.
    Unfactored(BigUint),
}

impl fmt::Debug for Subgroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, content): (_, &dyn fmt::Debug) = match self {
            Self::ForSecurity => return f.write_str("ForSecurity"),
            Self::Bits(bits) => ("Bits", bits),
            Self::Prime(r) => ("Prime", r),
            Self::CompositeBits(bits) => ("CompositeBits", bits),
            Self::Factors(_) => ("Factors", &Hidden),
            Self::Unfactored(r) => ("Unfactored", r),
        };
        f.debug_tuple(name).field(content).finish()
    }
}

impl Subgroup {
    /// Chooses the variant from separate options, as a command line or a binding gets them. If
    /// `bits`, `r` and `factors` are all `None`, the bit length of r follows from the request's
    /// security level.
    ///
    /// # Errors
    ///
    /// More than one of `bits`, `r` and `factors` is given, a number is negative, or `bits` is out
    /// of range.
    ///
    /// ```
    /// use cpinch::Subgroup;
    /// assert_eq!(Subgroup::from_options(Some(&2048.into()), None, None, true)?, Subgroup::CompositeBits(2048));
    /// assert!(Subgroup::from_options(Some(&64.into()), Some(&97.into()), None, false).is_err());
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn from_options(
        bits: Option<&BigInt>,
        r: Option<&BigInt>,
        factors: Option<&[BigInt; 2]>,
        composite: bool,
    ) -> Result<Self, Error> {
        let natural = |setting, n: &BigInt| {
            let negative =
                || error!(NotPrime: { Message::setting(setting) } " is negative; give a prime");
            n.to_biguint().ok_or_else(|| negative().at(setting))
        };
        Ok(match (bits, r, factors) {
            (Some(bits), None, None) => Self::of_bits(bits, composite)?,
            (None, Some(r), None) if composite => Self::Unfactored(natural(Setting::R, r)?),
            (None, Some(r), None) => Self::Prime(natural(Setting::R, r)?),
            (None, None, Some([p1, p2])) => {
                Self::Factors([natural(Setting::Factors, p1)?, natural(Setting::Factors, p2)?])
            }
            (None, None, None) if composite => {
                return Err(error!(Missing at Bits: "a composite r needs " Bits ", since " Security " does not cover its factoring")
                    .followed_by(message!("; give " Bits " in place of " Security)));
            }
            (None, None, None) => Self::ForSecurity,
            _ => refuse!(Conflict: "give only one of " Bits ", " R " and " Factors),
        })
    }

    /// Checks a bit length, and returns the variant for a random prime or composite r of that
    /// length.
    pub(super) fn of_bits(bits: &BigInt, composite: bool) -> Result<Self> {
        let most = if composite { MAX_COMPOSITE_BITS } else { MAX_R_BITS };
        let bits = Setting::Bits.checked_between(bits, 2, most.into())? as u32;
        Ok(if composite { Self::CompositeBits(bits) } else { Self::Bits(bits) })
    }

    pub(super) fn is_composite(&self) -> bool {
        matches!(self, Self::CompositeBits(_) | Self::Factors(_) | Self::Unfactored(_))
    }

    /// Returns the bit length of r if r is drawn at random, or `None` if the caller supplied r.
    pub(super) fn drawn_bits(&self) -> Option<u32> {
        match self {
            Self::Bits(bits) | Self::CompositeBits(bits) => Some(*bits),
            _ => None,
        }
    }

    /// Returns r if the caller supplied it or its factors, or `None` if r is drawn at random.
    pub(super) fn given(&self) -> Option<BigUint> {
        match self {
            Self::Prime(r) | Self::Unfactored(r) => Some(r.clone()),
            Self::Factors([p1, p2]) => Some(p1 * p2),
            _ => None,
        }
    }

    /// Returns the bit length of r. `ForSecurity` must have been replaced by `Bits` before this is
    /// called.
    pub(super) fn bits(&self) -> u64 {
        let given = || Some(self.given()?.bits());
        self.drawn_bits().map(u64::from).or_else(given).expect("the bit length of r is known")
    }

    /// Returns the range of r to search. The bit length of r must have been checked.
    pub(super) fn range(&self) -> Range {
        let range = match self.given() {
            Some(r) => Range::new(r.clone(), r),
            None => {
                let least = BigUint::from(1u8) << (self.bits() - 1);
                Range::new(least.clone(), least * 2u8 - 1u8)
            }
        };
        range.expect("the bit length is within the limits")
    }
}
