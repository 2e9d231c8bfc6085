//! The checkpoint format: a `Census` as JSON. docs/long-runs.md describes each field.
//!
//! Every later release must read what this writes, so a change of the fields or of their meaning
//! needs a new version. Version 2 adds `composite`. Version 3 adds `max_D` and `max_cofactor`, with
//! `null` for every D and for no ρ. A job gets the least version that holds it, so that older
//! releases open what they can run.

use std::io::Read;
use std::str::FromStr;

use serde_json::{Map, Value, json};

use super::{Census, Counts, Purpose, Stat, tally::Totals};
use crate::error::{Error, Result, error, refuse};
use crate::params::{Discriminant, EmbeddingDegree, Rho};
use crate::search::frozen::blocks::widest;
use crate::search::{Job, Moduli, blocks::Plan};

const FORMAT: &str = "cpinch checkpoint";
const NEWEST_VERSION: u64 = 3;
/// `FORMAT` appears within this many bytes of the start of a checkpoint.
const HEAD_BYTES: u64 = 256;

type Fields = Map<String, Value>;

impl Census {
    /// Returns the census as the text of a checkpoint file, which every later release can read. It
    /// needs the feature `checkpoint`.
    ///
    /// ```
    /// use cpinch::{Census, Job, Purpose, Runner, Shard};
    ///
    /// let job = Job::new(["12".parse()?], ["3".parse()?], ["1.8".parse()?], "5..5e5".parse()?)?;
    /// let stored = Census::new(job, Purpose::Count, Shard::WHOLE)?.to_checkpoint();
    /// let mut resumed = Census::from_checkpoint(stored.as_bytes())?;
    /// resumed.run(&Runner::new()?)?;
    /// assert_eq!(resumed.counts()?[0].n1, 1230);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn to_checkpoint(&self) -> String {
        let Self { job, plan, totals, .. } = self;
        let Value::Object(mut fields) = json!({
            "format": FORMAT,
            "version": version_for(job),
            "command": purpose_as_json(self.purpose),
            "k": Vec::from_iter(job.degrees.iter().map(|k| k.get())),
            "D": (!job.is_over_every_d()).then(|| Vec::from_iter(job.discriminants.iter().map(|d| d.get()))),
            "max_D": Vec::from_iter(job.max_d.iter().map(ToString::to_string)),
            "max_cofactor": job.max_cofactor,
            "rho": Vec::from_iter(job.rhos.iter().map(|&rho| (rho != Rho::UNBOUNDED).then(|| rho.exact_text()))),
            "range": job.range.to_string(),
            "composite": true,
            "step_ends": Vec::from_iter(self.step_ends.iter().map(ToString::to_string)),
            "shard": plan.shard.to_string(),
            "block_width": plan.width,
            "blocks_done": self.blocks_done,
            "tallies": Vec::from_iter(totals.counts.iter().map(|n| [n.n1, n.n2, n.n3, n.barreto_naehrig])),
            "prime_sums": Vec::from_iter(totals.prime_sums.iter().map(ToString::to_string)),
        }) else {
            unreachable!("braces make an object");
        };
        if !job.is_composite() {
            fields.shift_remove("composite");
        }
        if job.is_classical() {
            fields.shift_remove("max_D");
            fields.shift_remove("max_cofactor");
        }
        fields.insert("checksum".into(), checksum(&fields));
        let lines =
            Vec::from_iter(fields.iter().map(|(name, value)| format!("  \"{name}\": {value}")));
        format!("{{\n{}\n}}\n", lines.join(",\n"))
    }

    /// Reads a checkpoint of this or any earlier release. It needs the feature `checkpoint`. See
    /// [`to_checkpoint`](Self::to_checkpoint) for an example.
    ///
    /// # Errors
    ///
    /// The source cannot be read, is no checkpoint, is damaged, or is of a newer format.
    pub fn from_checkpoint(mut source: impl Read) -> Result<Self, Error> {
        let unreadable = |e| error!(UnreadableCheckpoint: "cannot read it: {e}; check the path");
        // A file that is not a checkpoint may be huge, so check its head before reading the rest.
        let mut bytes = Vec::new();
        source.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
        if !bytes.windows(FORMAT.len()).any(|window| window == FORMAT.as_bytes()) {
            refuse!(UnreadableCheckpoint: "this is not a cpinch checkpoint; name another file, or move this one away");
        }
        source.read_to_end(&mut bytes).map_err(unreadable)?;
        decode(&bytes)
    }
}

fn version_for(job: &Job) -> u64 {
    if job.is_classical() { 1 + u64::from(job.is_composite()) } else { 3 }
}

/// The CRC-32 of all the other fields, as compact JSON in their order in the file.
fn checksum(fields: &Fields) -> Value {
    let compact = serde_json::to_vec(fields).expect("JSON values serialise");
    format!("{:08x}", crc32fast::hash(&compact)).into()
}

fn purpose_as_json(purpose: Purpose) -> Value {
    let name = purpose.name();
    match purpose {
        Purpose::Count => json!({ "name": name }),
        Purpose::Table { stat } => json!({ "name": name, "stat": stat.name().to_lowercase() }),
        Purpose::Fit { summary, steps } => {
            json!({ "name": name, "summary": summary, "steps": steps })
        }
    }
}

fn purpose_from_json(json: &Value) -> Option<Purpose> {
    let steps = json["steps"].as_u64().and_then(|steps| steps.try_into().ok());
    let fit = Purpose::Fit { summary: json["summary"] == true, steps };
    let tables = Stat::ALL.map(|stat| Purpose::Table { stat });
    [Purpose::Count, fit]
        .into_iter()
        .chain(tables)
        .find(|&purpose| purpose_as_json(purpose) == *json)
}

fn decode(bytes: &[u8]) -> Result<Census> {
    let damaged = |how| error!(UnreadableCheckpoint: "the checkpoint is damaged ({how}); restore a copy, or remove it to start again");
    let mut fields: Fields =
        serde_json::from_slice(bytes).map_err(|_| damaged("it is not whole JSON"))?;
    if let Some(version) =
        fields.get("version").and_then(Value::as_u64).filter(|&version| version > NEWEST_VERSION)
    {
        let error = error!(UnreadableCheckpoint:
            "the checkpoint has the newer format version {version}, and this cpinch reads up to {NEWEST_VERSION}; upgrade cpinch"
        );
        return Err(error.with_limit(NEWEST_VERSION));
    }
    if fields.shift_remove("checksum") != Some(checksum(&fields)) {
        return Err(damaged("its checksum is wrong"));
    }
    census_of(fields).ok_or_else(|| damaged("its fields do not agree"))
}

fn list<T>(json: Value, item: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    json.as_array()?.iter().map(item).collect()
}

fn parsed<T: FromStr>(json: &Value) -> Option<T> {
    json.as_str()?.parse().ok()
}

fn counts_of(json: &Value) -> Option<Counts> {
    let [n1, n2, n3, barreto_naehrig] =
        <&[Value; 4]>::try_from(&json.as_array()?[..]).ok()?.each_ref().map(Value::as_u64);
    Some(Counts { n1: n1?, n2: n2?, n3: n3?, barreto_naehrig: barreto_naehrig? })
}

/// Returns `None` if a field is missing, unknown, malformed or inconsistent with another.
fn census_of(mut fields: Fields) -> Option<Census> {
    let mut take = |name: &str| fields.shift_remove(name);
    let degrees = list(take("k")?, |k| EmbeddingDegree::new(k.as_u64()?.try_into().ok()?).ok())?;
    let discriminants = match take("D")? {
        Value::Null => vec![Discriminant::ALL],
        listed => list(listed, |d| Discriminant::new(d.as_u64()?).ok())?,
    };
    let rhos =
        list(take("rho")?, |rho| if rho.is_null() { Some(Rho::UNBOUNDED) } else { parsed(rho) })?;
    let lists_ascend = degrees.is_sorted() && discriminants.is_sorted() && rhos.is_sorted();
    let is_composite = take("composite").map_or(Some(false), |flag| flag.as_bool())?;
    let job = Job::new(degrees, discriminants, rhos, parsed(&take("range")?)?).ok()?;
    let mut job = job.over(if is_composite { Moduli::Composites } else { Moduli::Primes }).ok()?;
    if let Some(bounds) = take("max_D").filter(|bounds| *bounds != json!([])) {
        job = job.with_max_d(list(bounds, parsed)?).ok()?;
    }
    if let Some(most) = take("max_cofactor").filter(|most| !most.is_null()) {
        job = job.with_max_cofactor(most.as_u64()?).ok()?;
    }
    Plan::check_limits(&job).ok()?;
    let widths = 1..=widest(&job);
    let width = take("block_width")?.as_u64().filter(|width| widths.contains(width))?;
    let census = Census {
        purpose: purpose_from_json(&take("command")?)?,
        plan: Plan { range: job.range.clone(), width, shard: parsed(&take("shard")?)? },
        step_ends: list(take("step_ends")?, parsed)?,
        blocks_done: take("blocks_done")?.as_u64()?,
        totals: Totals {
            counts: list(take("tallies")?, counts_of)?,
            prime_sums: list(take("prime_sums")?, parsed)?,
        },
        job,
    };
    let Census { job, step_ends, totals, .. } = &census;
    let len = job.cell_count() * step_ends.len();
    let is_sound = take("format")? == FORMAT
        && take("version")? == version_for(job)
        && fields.is_empty()
        && lists_ascend
        && step_ends.is_sorted()
        && step_ends.first()? >= job.range.start()
        && step_ends.last()? == job.range.end()
        && census.blocks_done <= census.plan.len()
        && totals.counts.len() == len
        && totals.prime_sums.len() == if census.sums_primes() { len } else { 0 };
    is_sound.then_some(census)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runner::Runner;

    fn census() -> Census {
        let rhos = ["5/3", "1.8"].map(|rho| rho.parse().unwrap());
        let (k, d, range) =
            ("12".parse().unwrap(), "3".parse().unwrap(), "5..1e6".parse().unwrap());
        let purpose = Purpose::Fit { summary: false, steps: Some(2) };
        let job = Job::new([k], [d], rhos, range).unwrap();
        let mut census = Census::new(job, purpose, "2/3".parse().unwrap()).unwrap();
        census.run(&Runner::new().unwrap()).unwrap();
        census
    }

    #[test]
    fn a_file_cut_or_altered_at_any_byte_is_refused_or_means_the_same() {
        let census = census();
        let bytes = census.to_checkpoint().into_bytes();
        assert_eq!(decode(&bytes).as_ref(), Ok(&census));
        for at in 0..bytes.len() {
            assert!(decode(&bytes[..at]).ok().is_none_or(|read| read == census), "cut at {at}");
            for byte in 0..=u8::MAX {
                let mut altered = bytes.clone();
                altered[at] = byte;
                assert!(decode(&altered).ok().is_none_or(|read| read == census), "{byte} at {at}");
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
            let mut census = census();
            breakage(&mut census);
            let error = decode(census.to_checkpoint().as_bytes()).unwrap_err();
            assert!(error.to_string().contains("do not agree"));
        }
    }
}
