//! The checkpoint format: a census as JSON. docs/long-runs.md describes each field.
//!
//! Every later release must read what this writes. A change of fields or of their meaning needs
//! a new version. Version 2 adds `composite`, and is written only where that is true: so a release
//! that knows nothing of it refuses just those files.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::census::{Census, Counts, tally::Totals};
use crate::cli::lists::exact_text;
use crate::cli::task::{Purpose, Task};
use crate::error::{Error, Result, refuse};
use crate::params::{Discriminant, EmbeddingDegree};
use crate::search::frozen::blocks::MAX_TERMS;
use crate::search::{Job, Moduli, blocks::Plan};

const FORMAT: &str = "cpinch checkpoint";
const NEWEST_VERSION: u64 = 2;
/// The name of the format stands within this many bytes of the start.
pub(super) const HEAD_BYTES: usize = 256;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: String,
    version: u64,
    command: Purpose,
    k: Vec<u32>,
    #[serde(rename = "D")]
    d: Vec<u64>,
    rho: Vec<String>,
    range: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    composite: bool,
    step_ends: Vec<String>,
    shard: String,
    block_width: u64,
    blocks_done: u64,
    tallies: Vec<[u64; 4]>,
    prime_sums: Vec<String>,
}

/// The CRC-32 of the other fields as compact JSON, in their order in the file.
fn checksum(fields: &Map<String, Value>) -> Value {
    let compact = serde_json::to_vec(fields).expect("JSON values serialise");
    format!("{:08x}", crc32fast::hash(&compact)).into()
}

/// The file's bytes, with a field on each line.
pub(super) fn encode(Task { purpose, census }: &Task) -> String {
    let Census { job, plan, totals, .. } = census;
    let stored = Stored {
        format: FORMAT.into(),
        version: 1 + u64::from(job.is_composite()),
        command: *purpose,
        k: job.degrees.iter().map(|k| k.get()).collect(),
        d: job.discriminants.iter().map(|d| d.get()).collect(),
        rho: job.rhos.iter().map(|&rho| exact_text(rho)).collect(),
        range: job.range.to_string(),
        composite: job.is_composite(),
        step_ends: census.step_ends.iter().map(ToString::to_string).collect(),
        shard: plan.shard.to_string(),
        block_width: plan.width,
        blocks_done: census.blocks_done,
        tallies: totals.counts.iter().map(|n| [n.n1, n.n2, n.n3, n.barreto_naehrig]).collect(),
        prime_sums: totals.prime_sums.iter().map(ToString::to_string).collect(),
    };
    let Ok(Value::Object(mut fields)) = serde_json::to_value(stored) else {
        unreachable!("a struct serialises as an object");
    };
    fields.insert("checksum".into(), checksum(&fields));
    let lines: Vec<String> =
        fields.iter().map(|(name, value)| format!("  \"{name}\": {value}")).collect();
    format!("{{\n{}\n}}\n", lines.join(",\n"))
}

/// Refuses what does not even start as a checkpoint, before the rest is read.
pub(super) fn check_head(head: &[u8]) -> Result<()> {
    if !head.windows(FORMAT.len()).any(|window| window == FORMAT.as_bytes()) {
        refuse!("this is not a cpinch checkpoint; name another file, or move this one away");
    }
    Ok(())
}

pub(super) fn decode(bytes: &[u8]) -> Result<Task> {
    let damaged = |how| {
        Error::new(format!(
            "the checkpoint is damaged ({how}); restore a copy, or remove it to start again"
        ))
    };
    let mut fields: Map<_, _> =
        serde_json::from_slice(bytes).map_err(|_| damaged("it is not whole JSON"))?;
    if let Some(version) =
        fields.get("version").and_then(Value::as_u64).filter(|&version| version > NEWEST_VERSION)
    {
        refuse!(
            "the checkpoint has the newer format version {version}, and this cpinch reads up to {NEWEST_VERSION}; upgrade cpinch"
        );
    }
    if fields.shift_remove("checksum") != Some(checksum(&fields)) {
        return Err(damaged("its checksum is wrong"));
    }
    let stored = serde_json::from_value::<Stored>(fields.into()).ok();
    stored.and_then(Stored::into_task).ok_or_else(|| damaged("its fields do not agree"))
}

impl Stored {
    fn into_task(self) -> Option<Task> {
        fn parsed<T: std::str::FromStr>(texts: &[String]) -> Option<Vec<T>> {
            texts.iter().map(|text| text.parse().ok()).collect()
        }
        let degrees: Vec<_> =
            self.k.iter().map(|&k| EmbeddingDegree::new(k).ok()).collect::<Option<_>>()?;
        let discriminants: Vec<_> =
            self.d.iter().map(|&d| Discriminant::new(d).ok()).collect::<Option<_>>()?;
        let rhos = parsed(&self.rho)?;
        let lists_ascend = degrees.is_sorted() && discriminants.is_sorted() && rhos.is_sorted();
        let job = Job::new(degrees, discriminants, rhos, self.range.parse().ok()?).ok()?;
        let job =
            job.over(if self.composite { Moduli::Composites } else { Moduli::Primes }).ok()?;
        let counts =
            |[n1, n2, n3, barreto_naehrig]: [u64; 4]| Counts { n1, n2, n3, barreto_naehrig };
        Plan::check_limits(&job).ok()?;
        let width = Some(self.block_width)
            .filter(|width| (1..=MAX_TERMS * u64::from(job.progression())).contains(width))?;
        let census = Census {
            sums_primes: matches!(self.command, Purpose::Fit { .. }),
            plan: Plan { range: job.range.clone(), width, shard: self.shard.parse().ok()? },
            step_ends: parsed(&self.step_ends)?,
            blocks_done: self.blocks_done,
            totals: Totals {
                counts: self.tallies.into_iter().map(counts).collect(),
                prime_sums: parsed(&self.prime_sums)?,
            },
            job,
        };
        let Census { job, step_ends, totals, .. } = &census;
        let len = job.cell_count() * step_ends.len();
        let is_sound = self.version == 1 + u64::from(self.composite)
            && lists_ascend
            && step_ends.is_sorted()
            && step_ends.first()? >= job.range.start()
            && step_ends.last()? == job.range.end()
            && census.blocks_done <= census.plan.len()
            && totals.counts.len() == len
            && totals.prime_sums.len() == if census.sums_primes { len } else { 0 };
        is_sound.then_some(Task { purpose: self.command, census })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::machine::Machine;

    fn task() -> Task {
        let (k, d, rho) = (
            "12".parse().unwrap(),
            "3".parse().unwrap(),
            ["5/3", "1.8"].map(|rho| rho.parse().unwrap()),
        );
        let job = Job::new([k], [d], rho, "5..1e6".parse().unwrap()).unwrap();
        let purpose = Purpose::Fit { summary: false, steps: Some(2) };
        let mut task = Task::new(job, purpose, "2/3".parse().unwrap()).unwrap();
        task.census.run::<Error>(Machine::detect().unwrap(), |_| Ok(())).unwrap();
        task
    }

    #[test]
    fn a_file_cut_or_altered_at_any_byte_is_refused_or_means_the_same() {
        let task = task();
        let bytes = encode(&task).into_bytes();
        assert_eq!(decode(&bytes).as_ref(), Ok(&task));
        for at in 0..bytes.len() {
            assert!(decode(&bytes[..at]).ok().is_none_or(|read| read == task), "cut at {at}");
            for byte in 0..=u8::MAX {
                let mut altered = bytes.clone();
                altered[at] = byte;
                assert!(decode(&altered).ok().is_none_or(|read| read == task), "{byte} at {at}");
            }
        }
    }

    #[test]
    fn a_right_checksum_does_not_excuse_wrong_fields() {
        let breakages: [fn(&mut Census); 4] = [
            |census| census.blocks_done += 1,
            |census| census.plan.width = 0,
            |census| census.step_ends.reverse(),
            |census| census.totals.counts.truncate(1),
        ];
        for breakage in breakages {
            let mut task = task();
            breakage(&mut task.census);
            assert!(
                decode(encode(&task).as_bytes()).unwrap_err().to_string().contains("do not agree")
            );
        }
    }
}
