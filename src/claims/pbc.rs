//! The parameter files of the PBC library: lines of `key value`, whose `type` fixes their meaning.

use super::{Fields, Key, Layout};
use crate::error::excerpt;

/// The keys that a type reads, and the values that it implies.
type Meaning = (&'static [(&'static str, Key)], &'static [(Key, &'static str)]);

const COMMON: [(&str, Key); 4] = [("q", Key::Q), ("r", Key::R), ("a", Key::A), ("b", Key::B)];

fn meaning(kind: &str) -> Option<Meaning> {
    Some(match kind.to_ascii_lowercase().as_str() {
        // y² = x³ + x, with q + 1 = h·r, or p + 1 = l·n for a composite n.
        "a" => (&[("h", Key::Cofactor)], &[(Key::A, "1")]),
        "a1" => (&[("p", Key::Q), ("n", Key::R), ("l", Key::Cofactor)], &[(Key::A, "1")]),
        // MNT and Freeman curves.
        "d" | "g" => (&[("n", Key::Order), ("h", Key::Cofactor), ("k", Key::K)], &[]),
        // q − 1 = h·r² points, so this h is no cofactor.
        "e" => (&[], &[(Key::K, "1"), (Key::T, "2")]),
        // Barreto-Naehrig curves.
        "f" => (&[], &[(Key::K, "12"), (Key::Cofactor, "1")]),
        _ => return None,
    })
}

/// The key and the value of a line, without any comment.
fn entry(line: &str) -> Option<(&str, &str)> {
    let line = line.split('#').next().unwrap_or_default().trim();
    let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (!key.is_empty()).then_some((key, value.trim()))
}

fn is_type(line: &str) -> bool {
    entry(line).is_some_and(|(key, value)| {
        key.eq_ignore_ascii_case("type") && (1..=2).contains(&value.len())
    })
}

pub(super) struct Pbc<'a> {
    records: Vec<&'a str>,
}

impl<'a> Pbc<'a> {
    /// `None` if no line gives a type. Each that does starts a record, as in files joined end to end.
    pub fn new(text: &'a str) -> Option<Self> {
        let (mut starts, mut start) = (Vec::new(), 0);
        for line in text.split_inclusive(['\n', '\r']) {
            starts.extend(is_type(line).then_some(start));
            start += line.len();
        }
        *starts.first_mut()? = 0;
        starts.push(text.len());
        Some(Self { records: starts.windows(2).map(|ends| &text[ends[0]..ends[1]]).collect() })
    }
}

impl Layout for Pbc<'_> {
    fn records(&self) -> Box<dyn Iterator<Item = &str> + Send + '_> {
        Box::new(self.records.iter().copied())
    }

    fn fields<'a>(&self, record: &'a str) -> Fields<'a> {
        let (mut fields, lines) = (Fields::default(), || record.split(['\n', '\r']));
        let (_, kind) = lines().find(|line| is_type(line)).and_then(entry).unwrap_or_default();
        let Some((keys, implied)) = meaning(kind) else {
            fields.fail(format!(
                "PBC's type {} is not read; verify reads a, a1, d, e, f and g",
                excerpt(kind)
            ));
            return fields;
        };
        implied.iter().for_each(|&(key, value)| fields.set(key, value));
        let value = |wanted: &str| {
            lines().filter_map(entry).find(|(name, _)| name.eq_ignore_ascii_case(wanted))
        };
        for (name, value) in lines().filter_map(entry) {
            let key = COMMON.iter().chain(keys).find(|(known, _)| name.eq_ignore_ascii_case(known));
            if let Some(&(_, key)) = key {
                fields.set(key, value);
            }
        }
        if let (true, Some((_, h)), Some((_, r))) =
            (kind.eq_ignore_ascii_case("e"), value("h"), value("r"))
        {
            fields.set(Key::Cofactor, format!("{h}*{r}"));
        }
        fields
    }
}
