//! The limits of the settings that are whole numbers.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::error::{Error, Message, Setting, SettingValue, error, excerpt, message};

/// The bit length of the longest prime r that is enumerated in a range or drawn at random.
pub(crate) const MAX_R_BITS: u32 = 2048;
/// The bit length of the longest composite r that is drawn.
pub(crate) const MAX_COMPOSITE_BITS: u32 = 3072;
pub(crate) const MAX_Q_BITS: u64 = 16_384;
/// The largest k for which a pairing is built.
pub(crate) const MAX_TOWER_DEGREE: usize = 64;

impl Setting {
    /// Checks a whole number of any length against the limits of this setting. The limit of
    /// [`Bits`](Self::Bits) is that of a prime r. A setting with no limits of its own accepts any
    /// `u64`.
    ///
    /// # Errors
    ///
    /// The number is out of range. The error names the range.
    ///
    /// ```
    /// use cpinch::Setting;
    /// assert_eq!(Setting::Security.checked(&128.into())?, 128);
    /// let error = Setting::Security.checked(&9000.into()).unwrap_err();
    /// assert_eq!(error.to_string(), "`security`: 9000 is out of range; give a number from 1 to 512");
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn checked(self, value: &BigInt) -> Result<u64, Error> {
        let (least, most) = match self {
            Self::Bits => (2, MAX_R_BITS.into()),
            Self::QBits => (1, MAX_Q_BITS),
            Self::Security => (1, 512),
            Self::RTwoAdicity | Self::QTwoAdicity => (0, 512),
            Self::Limit => (1, u64::MAX),
            Self::Steps => (1, 10_000),
            Self::BatemanHorn => (2, 1_000_000_000),
            Self::MaxCofactor => (1, 10u64.pow(15)),
            Self::Effort => (1, 1_000_000),
            Self::Threads => (1, 4096),
            _ => (0, u64::MAX),
        };
        self.checked_between(value, least, most)
    }

    pub(crate) fn checked_between(
        self,
        value: &BigInt,
        least: u64,
        most: u64,
    ) -> Result<u64, Error> {
        within(value, least, most).map_err(|error| {
            let nearest = error.limit().cloned().unwrap_or(SettingValue::Unset);
            error
                .preceded_by(message!({ Message::setting(self) } ": "))
                .at(self)
                .mended_by(self, nearest)
        })
    }
}

/// Returns `n` if it lies between `least` and `most`.
pub(crate) fn within(n: &BigInt, least: u64, most: u64) -> Result<u64, Error> {
    n.to_u64().filter(|n| (least..=most).contains(n)).ok_or_else(|| {
        error!(OutOfRange: "{} is out of range; give a number from {least} to {most}", excerpt(n))
            .with_limit(if *n < least.into() { least } else { most })
    })
}
