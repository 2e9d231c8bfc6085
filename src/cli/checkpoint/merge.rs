//! Adding up the shards of one job, or naming all that keeps them from being added.

use std::collections::BTreeMap;

use crate::census::tally::Totals;
use crate::cli::task::Task;
use crate::error::{Result, refuse};
use crate::search::blocks::Shard;

/// The most files or gaps named for one kind of fault.
const MOST_NAMED: usize = 50;

/// Why a shard cannot be added to another.
fn mismatch(task: &Task, other: &Task) -> Option<String> {
    let (own, theirs) = (&task.census, &other.census);
    let (own_count, their_count) = (own.plan.shard.count, theirs.plan.shard.count);
    let is_cut_alike = own.plan.width == theirs.plan.width && own.step_ends == theirs.step_ends;
    task.difference(other)
        .or_else(|| {
            (own_count != their_count)
                .then(|| format!("--shard has {own_count} parts, not {their_count}"))
        })
        .or_else(|| (!is_cut_alike).then(|| "a release with other blocks began it".into()))
}

fn add(sum: &mut Totals, other: &Totals) {
    sum.counts.iter_mut().zip(&other.counts).for_each(|(sum, counts)| sum.add(counts));
    sum.add_sums(0, &other.prime_sums);
}

struct ShardFile {
    name: String,
    is_finished: bool,
}

/// The shards of one job that have been seen.
struct Group {
    sum: Task,
    /// For each shard's index, the files that hold it.
    files: BTreeMap<u64, Vec<ShardFile>>,
}

/// The census of the whole range, from named shards in any order. Only the sum of each job is
/// kept in memory. The job with the most shards is taken as the one meant.
pub(crate) fn merge(shards: impl Iterator<Item = (String, Result<Task>)>) -> Result<Task> {
    let (mut groups, mut unreadable) = (Vec::<Group>::new(), Vec::new());
    for (name, shard) in shards {
        let Ok(shard) = shard.map_err(|e| unreadable.push(e.to_string())) else {
            continue;
        };
        let (index, file) = (
            shard.census.plan.shard.index,
            ShardFile { name, is_finished: shard.census.is_finished() },
        );
        match groups.iter_mut().find(|group| mismatch(&shard, &group.sum).is_none()) {
            Some(group) => {
                add(&mut group.sum.census.totals, &shard.census.totals);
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

    let count = sum.census.plan.shard.count;
    let foreign = groups.flat_map(|group| {
        let why = mismatch(&group.sum, &sum).unwrap_or_default();
        group.files.into_values().flatten().map(move |file| format!("{} ({why})", file.name))
    });
    let repeated = files.iter().filter(|(_, copies)| copies.len() > 1).map(|(index, copies)| {
        format!(
            "shard {index}/{count} ({})",
            copies.iter().map(|copy| &*copy.name).collect::<Vec<_>>().join(" and ")
        )
    });
    let unfinished = files.iter().flat_map(|(index, copies)| {
        copies
            .iter()
            .filter(|copy| !copy.is_finished)
            .map(move |copy| format!("shard {index}/{count} ({})", copy.name))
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
    sum.census.plan.shard = Shard::WHOLE;
    sum.census.blocks_done = sum.census.plan.len();
    Ok(sum)
}

fn named(mut items: Vec<String>, joint: &str) -> String {
    if items.len() > MOST_NAMED {
        let more = items.split_off(MOST_NAMED).len();
        items.push(format!("and {more} more"));
    }
    items.join(joint)
}
