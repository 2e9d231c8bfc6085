//! Where the r of a request comes from.

use std::fmt;

use num_bigint::{BigInt, BigUint};

use crate::error::{Error, Message, Result, Setting, error, message, refuse};
use crate::limits::{MAX_COMPOSITE_BITS, MAX_R_BITS};
use crate::params::Range;
use crate::secret::Hidden;

/// How a request chooses the subgroup order r. `Debug` does not show the secret factors of a
/// composite r.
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
    /// This prime.
    Prime(BigUint),
    /// Random products of two primes, with this many bits, up to 3072.
    CompositeBits(u32),
    /// The product of these two primes.
    Factors([BigUint; 2]),
    /// This composite, without its factors. Only for k = 1.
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

type Order = fn() -> BigInt;

/// The base fields of the curves that [`Subgroup::over`] knows.
const BASE_FIELDS: [(&str, Order); 8] = [
    ("bls12-377", || bls12(0x8508_c000_0000_0001)),
    ("bls12-381", || bls12(-0xd201_0000_0001_0000)),
    ("bn254", || {
        let x = BigInt::from(0x44e9_92b4_4a69_09f1_u64);
        [36, 36, 24, 6, 1].into_iter().fold(BigInt::ZERO, |sum, coefficient| sum * &x + coefficient)
    }),
    ("pallas", || two_to(254) + 0x2246_98fc_094c_f91b_992d_30ed_0000_0001_u128),
    ("vesta", || two_to(254) + 0x2246_98fc_0994_a8dd_8c46_eb21_0000_0001_u128),
    ("ed25519", || two_to(255) - 19),
    ("secp256k1", || two_to(256) - two_to(32) - 977),
    ("p256", || two_to(256) - two_to(224) + two_to(192) + two_to(96) - 1),
];

fn two_to(exponent: u32) -> BigInt {
    BigInt::from(1) << exponent
}

fn bls12(seed: i128) -> BigInt {
    let x = BigInt::from(seed);
    (&x - 1u8).pow(2) * (x.pow(4) - x.pow(2) + 1u8) / 3u8 + x
}

impl Subgroup {
    /// Takes for r the order of the base field of a named curve: bls12-377, bls12-381, bn254,
    /// pallas, vesta, ed25519, secp256k1 or p256. Letter case and punctuation are ignored. A SNARK
    /// on the new curve can then do the named curve's arithmetic natively.
    ///
    /// # Errors
    ///
    /// The name is none of those.
    ///
    /// ```
    /// let r = (cpinch::BigUint::from(1u8) << 255) - 19u8;
    /// assert_eq!(cpinch::Subgroup::over("Ed25519")?, cpinch::Subgroup::Prime(r));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn over(name: &str) -> Result<Self, Error> {
        let bare = |name: &str| name.replace(['-', '_', ' '], "").to_lowercase();
        let Some((_, order)) = BASE_FIELDS.iter().find(|(known, _)| bare(known) == bare(name))
        else {
            let known = BASE_FIELDS.map(|(known, _)| known).join(", ");
            return Err(error!(Malformed at Over:
                Over (": '{}' is not a known curve; name one of {known}, or give its q as ", crate::error::excerpt(name)) R
            ));
        };
        Ok(Self::Prime(order().magnitude().clone()))
    }

    /// Chooses the variant from the separate options of a command line or a binding. With none of
    /// `bits`, `r` and `factors`, the length of r follows from the security level.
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

    /// A random r of this length, which is checked.
    pub(super) fn of_bits(bits: &BigInt, composite: bool) -> Result<Self> {
        let most = if composite { MAX_COMPOSITE_BITS } else { MAX_R_BITS };
        let bits = Setting::Bits.checked_between(bits, 2, most.into())? as u32;
        Ok(if composite { Self::CompositeBits(bits) } else { Self::Bits(bits) })
    }

    pub(super) fn is_composite(&self) -> bool {
        matches!(self, Self::CompositeBits(_) | Self::Factors(_) | Self::Unfactored(_))
    }

    /// The bit length of r, if r is random.
    pub(super) fn drawn_bits(&self) -> Option<u32> {
        match self {
            Self::Bits(bits) | Self::CompositeBits(bits) => Some(*bits),
            _ => None,
        }
    }

    /// r, if it or its factors are given.
    pub(super) fn given(&self) -> Option<BigUint> {
        match self {
            Self::Prime(r) | Self::Unfactored(r) => Some(r.clone()),
            Self::Factors([p1, p2]) => Some(p1 * p2),
            _ => None,
        }
    }

    /// `ForSecurity` must have been replaced by `Bits`.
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
