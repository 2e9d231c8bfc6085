//! What a census is taken for, and how two censuses differ.

use super::{Census, Counts};
use crate::error::{Message, Setting, excerpt, joined, message};
use crate::params::{Rho, Stat, lists::runs};

impl Stat {
    /// N1, N2 and N3, in that order.
    pub const ALL: [Self; 3] = [Self::N1, Self::N2, Self::N3];

    /// Returns "N1", "N2" or "N3".
    pub fn name(self) -> &'static str {
        ["N1", "N2", "N3"][self as usize]
    }

    /// Returns the field of `counts` that this variant names.
    pub fn of(self, counts: &Counts) -> u64 {
        [counts.n1, counts.n2, counts.n3][self as usize]
    }
}

/// What a [`Census`] is taken for. That decides what it keeps, and a checkpoint records it so that
/// the command can present the result later.
///
/// ```
/// assert_eq!(cpinch::Purpose::Fit { summary: false, steps: Some(8) }.name(), "fit");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// Only the counts N1, N2 and N3.
    Count,
    /// The counts, one of which is shown as a table over k and D.
    Table {
        /// The count to show.
        stat: Stat,
    },
    /// A comparison with the predictions. The census also keeps the sums over the primes r that E
    /// and C need.
    Fit {
        /// Whether to show one row for each predictor, in place of one for each cell.
        summary: bool,
        /// The number of bounds on r, evenly spaced in ln r, at which totals are kept: from 1 to
        /// 10,000. The default is 60 for a job of one cell, enough for a plot, and otherwise 1.
        steps: Option<u32>,
    },
}

impl Purpose {
    /// Returns "count", "table" or "fit".
    pub fn name(self) -> &'static str {
        match self {
            Self::Count => "count",
            Self::Table { .. } => "table",
            Self::Fit { .. } => "fit",
        }
    }
}

impl Census {
    /// Returns the settings that define the job and its purpose, each with its value as text that
    /// parses back to that value. A switch that is on has an empty text, and a setting that is not
    /// given is left out.
    ///
    /// ```
    /// use cpinch::{Census, EmbeddingDegree, Job, Purpose, Setting, Shard};
    ///
    /// let job = Job::new(EmbeddingDegree::list("3,4,5,8")?, ["3".parse()?], ["5/3".parse()?], "5..99".parse()?)?;
    /// let settings = Census::new(job, Purpose::Count, Shard::WHOLE)?.settings();
    /// assert_eq!(settings[0], (Setting::K, "3..5,8".into()));
    /// assert_eq!(settings[2], (Setting::Rho, "5/3".into()));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn settings(&self) -> Vec<(Setting, String)> {
        self.all_settings()
            .into_iter()
            .filter_map(|(setting, value)| Some((setting, value?)))
            .collect()
    }

    fn all_settings(&self) -> [(Setting, Option<String>); 10] {
        let job = &self.job;
        let (stat, summary, steps) = match self.purpose {
            Purpose::Count => (None, false, None),
            Purpose::Table { stat } => (Some(stat), false, None),
            Purpose::Fit { summary, steps } => (None, summary, steps),
        };
        // In a list of several ρ, whole numbers get a decimal point. Otherwise the list of 1 and 8
        // would be written "1,8", which the parser refuses as 1.8 with a decimal comma.
        let rhos = job.rhos.iter().map(|&rho| match rho.fraction() {
            (whole, 1) if job.rhos.len() > 1 => format!("{whole}.0"),
            _ => rho.exact_text(),
        });
        let discriminants = match job.is_over_every_d() {
            true => job.discriminants[0].to_string(),
            false => runs(job.discriminants.iter().map(|d| d.get())),
        };
        [
            (Setting::K, Some(runs(job.degrees.iter().map(|k| k.get().into())))),
            (Setting::D, Some(discriminants)),
            (
                Setting::MaxD,
                (!job.max_d.is_empty()).then(|| joined(job.max_d.iter().map(ToString::to_string))),
            ),
            (Setting::MaxCofactor, job.max_cofactor.map(|most| most.to_string())),
            (Setting::Rho, (job.rhos != [Rho::UNBOUNDED]).then(|| joined(rhos))),
            (Setting::Range, Some(job.range.to_string())),
            (Setting::Composite, job.is_composite().then(String::new)),
            (Setting::Stat, stat.map(|stat| stat.name().to_lowercase())),
            (Setting::Steps, steps.map(|steps| steps.to_string())),
            (Setting::Summary, summary.then(String::new)),
        ]
    }

    /// Returns how this census differs from `other` in purpose, job or shard. Use it to check that
    /// a stored census is of the job to be resumed.
    ///
    /// ```
    /// use cpinch::{Census, Job, Purpose};
    ///
    /// let job = Job::new(["12".parse()?], ["3".parse()?], ["1.8".parse()?], "5..5e5".parse()?)?;
    /// let first = Census::new(job.clone(), Purpose::Count, "1/2".parse()?)?;
    /// let second = Census::new(job, Purpose::Count, "2/2".parse()?)?;
    /// assert_eq!(first.difference(&second).unwrap().to_string(), "`shard` is 1/2, not 2/2");
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn difference(&self, other: &Self) -> Option<Message> {
        let (own, theirs) = (self.shard(), other.shard());
        let shards = (own != theirs).then(|| message!(Shard " is {own}, not {theirs}"));
        listed(self.difference_of_jobs(other).into_iter().chain(shards))
    }

    pub(super) fn difference_of_jobs(&self, other: &Self) -> Option<Message> {
        if self.purpose == other.purpose && self.job == other.job {
            return None;
        }
        let (own, theirs) = (self.purpose.name(), other.purpose.name());
        let command = (own != theirs).then(|| message!("the command is {own}, not {theirs}"));
        let shown = |value: Option<String>| match value.as_deref() {
            None => "absent".into(),
            Some("") => "given".into(),
            Some(value) => excerpt(value),
        };
        let theirs = other.all_settings();
        let settings = self.all_settings().into_iter().filter_map(|(setting, own)| {
            let (_, theirs) =
                theirs.iter().find(|(same, value)| *same == setting && *value != own)?;
            Some(message!({ Message::setting(setting) }(
                " is {}, not {}",
                shown(own),
                shown(theirs.clone())
            )))
        });
        listed(command.into_iter().chain(settings))
    }
}

fn listed(differences: impl Iterator<Item = Message>) -> Option<Message> {
    let mut differences = differences.peekable();
    differences.peek().is_some().then(|| Message::join(differences, ", and "))
}
