//! Adds up the counts of the shards of one job, or reports every reason why they cannot be added.

use std::collections::BTreeMap;

use super::Census;
use crate::error::{Error, Message, message, refuse};
use crate::search::Shard;

/// The most shards, or ranges of missing shards, that an error names for each kind of fault.
const MOST_NAMED: usize = 50;

/// Returns why a shard cannot be added to another, if it cannot.
fn mismatch(own: &Census, theirs: &Census) -> Option<Message> {
    let (own_count, their_count) = (own.plan.shard.count, theirs.plan.shard.count);
    let is_cut_alike = own.plan.width == theirs.plan.width && own.step_ends == theirs.step_ends;
    own.difference_of_jobs(theirs)
        .or_else(|| {
            (own_count != their_count)
                .then(|| message!(Shard " has {own_count} parts, not {their_count}"))
        })
        .or_else(|| {
            (!is_cut_alike).then(|| {
                message!("it was begun by a release that cuts the range into other blocks")
            })
        })
}

struct ShardFile {
    name: String,
    is_finished: bool,
}

/// The shards of one job read so far, and their sum.
struct Group {
    sum: Census,
    /// For each shard's index, the files that hold it.
    files: BTreeMap<u64, Vec<ShardFile>>,
}

impl Census {
    /// Adds up the finished shards of one job, in any order, into the census of the whole. Each
    /// comes with a name for messages, such as that of its file. Only their sum is held in memory.
    /// The example of [`Census`] calls it.
    ///
    /// # Errors
    ///
    /// Shards are missing, repeated or unfinished, or belong to another job than most do. The error
    /// names them all.
    pub fn merge(shards: impl IntoIterator<Item = (String, Self)>) -> Result<Self, Error> {
        let mut groups = Vec::<Group>::new();
        for (name, shard) in shards {
            let (index, file) =
                (shard.plan.shard.index, ShardFile { name, is_finished: shard.is_finished() });
            match groups.iter_mut().find(|group| mismatch(&shard, &group.sum).is_none()) {
                Some(group) => {
                    group.sum.totals.add(&shard.totals);
                    group.files.entry(index).or_default().push(file);
                }
                None => groups.push(Group { sum: shard, files: [(index, vec![file])].into() }),
            }
        }
        groups.sort_by_key(|group| std::cmp::Reverse(group.files.len()));
        let Some((largest, others)) = groups.split_first() else {
            refuse!(IncompleteCensus: "cannot merge; give at least one shard");
        };
        let faults = largest.faults(others);
        if !faults.is_empty() {
            refuse!(IncompleteCensus: "cannot merge; " { Message::join(faults, "; ") });
        }
        let mut sum = groups.swap_remove(0).sum;
        sum.plan.shard = Shard::WHOLE;
        sum.blocks_done = sum.plan.len();
        Ok(sum)
    }
}

impl Group {
    /// One message for each kind of fault: foreign, repeated, unfinished or missing shards.
    fn faults(&self, other_jobs: &[Self]) -> Vec<Message> {
        let Self { sum, files } = self;
        let count = sum.plan.shard.count;
        let foreign = other_jobs.iter().flat_map(|group| {
            let why = mismatch(&group.sum, sum).unwrap_or_default();
            group
                .files
                .values()
                .flatten()
                .map(move |file| message!(("{} (", file.name) { why.clone() } ")"))
        });
        let repeated =
            files.iter().filter(|(_, copies)| copies.len() > 1).map(|(index, copies)| {
                let names = Vec::from_iter(copies.iter().map(|copy| &*copy.name)).join(" and ");
                message!("shard {index}/{count} ({names})")
            });
        let unfinished = files.iter().flat_map(|(index, copies)| {
            let copies = copies.iter().filter(|copy| !copy.is_finished);
            copies.map(move |copy| message!("shard {index}/{count} ({})", copy.name))
        });
        let present =
            Vec::from_iter([0].into_iter().chain(files.keys().copied()).chain([count + 1]));
        let missing = present.windows(2).flat_map(|pair| match (pair[0] + 1, pair[1] - 1) {
            (first, last) if last > first + 8 => {
                vec![message!("shards {first}/{count} to {last}/{count}")]
            }
            (first, last) => {
                (first..=last).map(|index| message!("shard {index}/{count}")).collect()
            }
        });
        let faults: [(_, Vec<Message>, _); 4] = [
            ("foreign", foreign.collect(), "leave out"),
            ("repeated", repeated.collect(), "give one copy"),
            ("unfinished", unfinished.collect(), "run again to finish"),
            ("missing", missing.collect(), "run and add"),
        ];
        let faults = faults.into_iter().filter(|(_, items, _)| !items.is_empty());
        faults
            .map(|(kind, items, mend)| message!("{kind}, so {mend}: " { listed(items) }))
            .collect()
    }
}

fn listed(mut items: Vec<Message>) -> Message {
    if items.len() > MOST_NAMED {
        let more = items.split_off(MOST_NAMED).len();
        items.push(message!("and {more} more"));
    }
    Message::join(items, ", ")
}
