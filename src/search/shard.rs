//! One of several equal parts of a job.

use std::{fmt, str::FromStr};

use crate::error::{Error, Result, Setting, excerpt, refuse};
use crate::notation;

const MAX_COUNT: u64 = 1_000_000_000;

/// Part I of N of a job, for one process or machine to run. The parts take about equal times.
///
/// ```
/// let shard: cpinch::Shard = "3/16".parse()?;
/// assert_eq!(shard, cpinch::Shard::new(3, 16)?);
/// assert_eq!((shard.index(), shard.count()), (3, 16));
/// assert_eq!(cpinch::Shard::WHOLE.to_string(), "1/1");
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Shard {
    /// The whole job, as part 1 of 1.
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// Returns part `index` of `count`.
    ///
    /// # Errors
    ///
    /// `count` is not from 1 to 10^9, or `index` is not from 1 to `count`.
    pub fn new(index: u64, count: u64) -> Result<Self, Error> {
        let within = |n: u64, most| {
            crate::limits::within(&n.into(), 1, most).map_err(|e| e.at(Setting::Shard))
        };
        let count = within(count, MAX_COUNT)?;
        Ok(Self { index: within(index, count)?, count })
    }

    /// Returns which part it is, counted from 1.
    pub fn index(self) -> u64 {
        self.index
    }

    /// Returns the number of parts.
    pub fn count(self) -> u64 {
        self.count
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((index, count)) = text.split_once('/') else {
            refuse!(Malformed at Shard: "'{}' is not a shard; write I/N, as in 3/16", excerpt(text));
        };
        let count = notation::bounded(count, 1, MAX_COUNT)?;
        Self::new(notation::bounded(index, 1, count)?, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
