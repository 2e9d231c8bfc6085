//! Telling whether stored censuses are of one job, and adding shards up.

use std::collections::BTreeMap;

use super::{Census, Purpose};
use crate::error::{Result, excerpt, refuse};
use crate::params::list::joined;
use crate::search::blocks::Shard;

/// The most files or gaps named for one kind of fault.
const MOST_NAMED: usize = 50;

impl Census {
    /// The command and options that define the job, each as it would be typed.
    pub fn options(&self) -> Vec<(&'static str, Option<String>)> {
        let job = &self.job;
        let (stat, summary, steps) = match self.purpose {
            Purpose::Count => (None, false, None),
            Purpose::Table { stat } => (Some(stat), false, None),
            Purpose::Fit { summary, steps } => (None, summary, steps),
        };
        vec![
            ("--k", Some(runs(job.degrees.iter().map(|k| k.get().into())).join(","))),
            ("--d", Some(runs(job.discriminants.iter().map(|d| d.get())).join(","))),
            // With a point, no list of whole numbers reads as a decimal comma.
            (
                "--rho",
                Some(joined(job.rhos.iter().map(|rho| match rho.fraction() {
                    (whole, 1) if job.rhos.len() > 1 => format!("{whole}.0"),
                    _ => rho.exact_text(),
                }))),
            ),
            ("--range", Some(job.range.to_string())),
            ("--composite", job.is_composite().then(String::new)),
            ("--stat", stat.map(|stat| format!("n{}", stat.number()))),
            ("--steps", steps.map(|steps| steps.to_string())),
            ("--summary", summary.then(String::new)),
        ]
    }

    /// The first way in which this job is not `other`'s, whatever their shards.
    pub fn difference(&self, other: &Self) -> Option<String> {
        if self.purpose.name() != other.purpose.name() {
            return Some(format!(
                "the command is {}, not {}",
                self.purpose.name(),
                other.purpose.name()
            ));
        }
        if self.purpose == other.purpose && self.job == other.job {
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

    /// Why this cannot be added to `other`.
    fn mismatch(&self, other: &Self) -> Option<String> {
        let (own, theirs) = (self.plan.shard.count, other.plan.shard.count);
        self.difference(other)
            .or_else(|| (own != theirs).then(|| format!("--shard has {own} parts, not {theirs}")))
            .or_else(|| {
                let is_cut_alike =
                    self.plan.width == other.plan.width && self.step_ends == other.step_ends;
                (!is_cut_alike).then(|| "a release with other blocks began it".into())
            })
    }
}

/// Ascending numbers, with each run of three or more as `a..b`.
fn runs(numbers: impl Iterator<Item = u64>) -> Vec<String> {
    let numbers: Vec<u64> = numbers.collect();
    let text = |run: &[u64]| match run {
        [first, _, .., last] => format!("{first}..{last}"),
        _ => joined(run),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(text).collect()
}

/// The shards of one job that have been seen.
struct Group {
    sum: Census,
    /// For each shard's index, the files that hold it, and whether each is finished.
    files: BTreeMap<u64, Vec<(String, bool)>>,
}

/// The census of the whole range, from named shards in any order. Only the sum of each job is
/// kept in memory. The job with the most shards is taken as the one meant.
pub(crate) fn merge(shards: impl Iterator<Item = (String, Result<Census>)>) -> Result<Census> {
    let (mut groups, mut unreadable) = (Vec::<Group>::new(), Vec::new());
    for (name, shard) in shards {
        let Ok(shard) = shard.map_err(|e| unreadable.push(e.to_string())) else {
            continue;
        };
        let (index, file) = (shard.plan.shard.index, (name, shard.is_finished()));
        match groups.iter_mut().find(|group| shard.mismatch(&group.sum).is_none()) {
            Some(group) => {
                group.sum.totals.add(&shard.totals);
                group.files.entry(index).or_default().push(file);
            }
            None => groups.push(Group { sum: shard, files: [(index, vec![file])].into() }),
        }
    }
    groups.sort_by_key(|group| std::cmp::Reverse(group.files.len()));
    let mut groups = groups.into_iter();
    let Some(Group { mut sum, files }) = groups.next() else {
        refuse!("{}", named(unreadable, "; "));
    };

    let count = sum.plan.shard.count;
    let foreign = groups.flat_map(|group| {
        let why = group.sum.mismatch(&sum).unwrap_or_default();
        group.files.into_values().flatten().map(move |(name, _)| format!("{name} ({why})"))
    });
    let repeated = files.iter().filter(|(_, copies)| copies.len() > 1).map(|(index, copies)| {
        format!(
            "shard {index}/{count} ({})",
            copies.iter().map(|copy| &*copy.0).collect::<Vec<_>>().join(" and ")
        )
    });
    let unfinished = files.iter().flat_map(|(index, copies)| {
        copies
            .iter()
            .filter(|copy| !copy.1)
            .map(move |(name, _)| format!("shard {index}/{count} ({name})"))
    });
    let present: Vec<u64> =
        [0].into_iter().chain(files.keys().copied()).chain([count + 1]).collect();
    let missing = present.windows(2).flat_map(|pair| match (pair[0] + 1, pair[1] - 1) {
        (first, last) if last > first + 8 => {
            vec![format!("shards {first}/{count} to {last}/{count}")]
        }
        (first, last) => (first..=last).map(|index| format!("shard {index}/{count}")).collect(),
    });
    let faults: [(_, Vec<String>, _); 4] = [
        ("foreign", foreign.collect(), "leave out"),
        ("repeated", repeated.collect(), "give one copy"),
        ("unfinished", unfinished.collect(), "run again to finish"),
        ("missing", missing.collect(), "run and add"),
    ];
    let faults = faults.into_iter().filter(|(_, items, _)| !items.is_empty());
    let mut faults: Vec<String> = faults
        .map(|(kind, items, mend)| format!("{kind}, so {mend}: {}", named(items, ", ")))
        .collect();
    faults.extend((!unreadable.is_empty()).then(|| named(unreadable, "; ")));
    if !faults.is_empty() {
        refuse!("cannot merge; {}", faults.join("; "));
    }
    sum.plan.shard = Shard::WHOLE;
    sum.blocks_done = sum.plan.len();
    Ok(sum)
}

fn named(mut items: Vec<String>, joint: &str) -> String {
    if items.len() > MOST_NAMED {
        let more = items.split_off(MOST_NAMED).len();
        items.push(format!("and {more} more"));
    }
    items.join(joint)
}
