//! A census together with the command that it is taken for, which is what a checkpoint holds.

use serde::{Deserialize, Serialize};

use super::lists::{exact_text, runs};
use crate::census::{Census, Counts, Detail};
use crate::error::{Result, excerpt, joined};
use crate::search::{Job, blocks::Shard};

/// One of the three counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Stat {
    /// All triples
    N1,
    /// Those with q = 1 (mod 4)
    N2,
    /// Those with q = 1 (mod 12)
    N3,
}

impl Stat {
    pub const ALL: [Self; 3] = [Self::N1, Self::N2, Self::N3];

    /// 1, 2 or 3.
    pub fn number(self) -> usize {
        self as usize + 1
    }

    pub fn of(self, counts: &Counts) -> u64 {
        [counts.n1, counts.n2, counts.n3][self as usize]
    }
}

/// The command that a census is taken for. Stored files hold it in this shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "name", rename_all = "lowercase")]
pub(crate) enum Purpose {
    Count,
    Table { stat: Stat },
    Fit { summary: bool, steps: Option<u32> },
}

impl Purpose {
    pub fn name(self) -> &'static str {
        match self {
            Self::Count => "count",
            Self::Table { .. } => "table",
            Self::Fit { .. } => "fit",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Task {
    pub purpose: Purpose,
    pub census: Census,
}

impl Task {
    pub fn new(job: Job, purpose: Purpose, shard: Shard) -> Result<Self> {
        let detail = match purpose {
            Purpose::Fit { steps, .. } => Detail::PrimeSums { steps },
            _ => Detail::Counts,
        };
        Ok(Self { purpose, census: Census::new(job, detail, shard)? })
    }

    /// The options that define the job, each as it would be typed, or `None` if it is not given.
    pub fn options(&self) -> Vec<(&'static str, Option<String>)> {
        let job = &self.census.job;
        let (stat, summary, steps) = match self.purpose {
            Purpose::Count => (None, false, None),
            Purpose::Table { stat } => (Some(stat), false, None),
            Purpose::Fit { summary, steps } => (None, summary, steps),
        };
        // With a point, no list of whole numbers reads as a decimal comma.
        let rhos = job.rhos.iter().map(|&rho| match rho.fraction() {
            (whole, 1) if job.rhos.len() > 1 => format!("{whole}.0"),
            _ => exact_text(rho),
        });
        vec![
            ("--k", Some(runs(job.degrees.iter().map(|k| k.get().into())))),
            ("--d", Some(runs(job.discriminants.iter().map(|d| d.get())))),
            ("--rho", Some(joined(rhos))),
            ("--range", Some(job.range.to_string())),
            ("--composite", job.is_composite().then(String::new)),
            ("--stat", stat.map(|stat| format!("n{}", stat.number()))),
            ("--steps", steps.map(|steps| steps.to_string())),
            ("--summary", summary.then(String::new)),
        ]
    }

    /// The first way in which this task is not `other`, whatever their shards.
    pub fn difference(&self, other: &Self) -> Option<String> {
        if self.purpose.name() != other.purpose.name() {
            return Some(format!(
                "the command is {}, not {}",
                self.purpose.name(),
                other.purpose.name()
            ));
        }
        if self.purpose == other.purpose && self.census.job == other.census.job {
            return None;
        }
        let ((option, own), (_, theirs)) =
            self.options().into_iter().zip(other.options()).find(|(a, b)| a != b)?;
        let shown = |value: Option<String>| match value.as_deref() {
            None => "absent".into(),
            Some("") => "given".into(),
            Some(value) => excerpt(value),
        };
        Some(format!("{option} is {}, not {}", shown(own), shown(theirs)))
    }
}

/// The modelled share of a census's work that is done. It is 1 only at the very end.
pub(crate) fn share_done(census: &Census) -> f64 {
    if census.is_finished() {
        return 1.0;
    }
    let share_left = census.seconds_left(census.blocks_done) / census.seconds_left(0);
    (1.0 - share_left.to_f64()).clamp(0.0, 0.999)
}
