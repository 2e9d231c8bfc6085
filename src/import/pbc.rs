//! The parameter files of the PBC library: pairs of `key value`, whose `type` fixes their meaning.
//! PBC reads them as tokens, so any white space may separate them.

use num_bigint::BigInt;

use crate::pairing::{TowerClaim, TwistType};

use super::element::long_integer;
use super::layout::{Layout, offset};
use super::{fields::Fields, names::Key};
use crate::error::{Result, error, excerpt, refuse};

/// How to interpret the keys of one type of PBC parameter file, such as type a or type d.
struct Meaning {
    /// The parameters, other than q, r, a and b, that this type of file gives under their usual
    /// names. No others are read, since files add keys of their own, such as a `t` that is the
    /// family's parameter and not the trace.
    keys: &'static [Key],
    /// The keys that have an unusual meaning in this type of file, such as `n` for r in type a1.
    own_names: &'static [(&'static str, Key)],
    /// The parameters that this type of file fixes without stating them, such as k = 12 for type f.
    implied: &'static [(Key, &'static str)],
}

fn meaning(kind: &str) -> Option<Meaning> {
    let none = Meaning { keys: &[], own_names: &[], implied: &[] };
    Some(match kind.to_ascii_lowercase().as_str() {
        // Types a and a1 are the curve y² = x³ + x. Type a has q + 1 = h·r, and type a1 has
        // p + 1 = l·n for a composite subgroup order n.
        "a" => Meaning { keys: &[Key::Cofactor], implied: &[(Key::A, "1")], ..none },
        "a1" => Meaning {
            own_names: &[("n", Key::R), ("l", Key::Cofactor)],
            implied: &[(Key::A, "1")],
            ..none
        },
        // MNT and Freeman curves.
        "d" | "g" => Meaning { keys: &[Key::N, Key::Cofactor, Key::K], ..none },
        "e" => Meaning { implied: &[(Key::K, "1"), (Key::T, "2")], ..none },
        // Barreto-Naehrig curves.
        "f" => Meaning { implied: &[(Key::K, "12"), (Key::Cofactor, "1")], ..none },
        _ => return None,
    })
}

/// One `key value` pair of a PBC parameter file. The value may be empty.
#[derive(Clone, Copy)]
struct Entry<'a> {
    key: &'a str,
    value: &'a str,
}

impl Entry<'_> {
    fn is_type(&self) -> bool {
        self.key.eq_ignore_ascii_case("type") && (1..=2).contains(&self.value.len())
    }
}

/// Returns whether a token is a key: it starts with a letter, and does not look like a group of
/// hexadecimal digits.
fn is_key(token: &str) -> bool {
    let is_hexadecimal = token.len() >= 4 && token.bytes().all(|b| b.is_ascii_hexdigit());
    token.starts_with(char::is_alphabetic) && !is_hexadecimal
}

/// Splits a text into keys and values. A value is the token after its key, with any further tokens
/// on the same line up to the next key.
fn entries(text: &str) -> impl Iterator<Item = Entry<'_>> {
    let lines = text.split(['\n', '\r']).map(|line| line.split('#').next().unwrap_or_default());
    let numbered = lines
        .enumerate()
        .flat_map(|(number, line)| line.split_whitespace().map(move |token| (number, token)));
    let mut tokens = numbered.peekable();
    std::iter::from_fn(move || {
        let (_, key) = tokens.next()?;
        let is_type = key.eq_ignore_ascii_case("type");
        let Some((line, first)) =
            tokens.next_if(|(_, token)| is_key(key) && (is_type || !is_key(token)))
        else {
            return Some(Entry { key, value: "" });
        };
        let mut last = first;
        while let Some((_, token)) =
            tokens.next_if(|&(number, token)| number == line && !is_type && !is_key(token))
        {
            last = token;
        }
        Some(Entry { key, value: &text[offset(first, text)..offset(last, text) + last.len()] })
    })
}

/// The largest number of keys in one PBC file, which is far more than any tower needs. It bounds
/// the memory used for a file that only looks like a PBC file.
const MOST_KEYS: usize = 1024;

/// The key-value pairs of a PBC file that have not been used yet.
struct Rest<'a>(Vec<Entry<'a>>);

impl Rest<'_> {
    fn take(&mut self, key: &str) -> Result<Option<BigInt>> {
        let taken = self.0.extract_if(.., |entry| entry.key.eq_ignore_ascii_case(key));
        let values = taken.map(|entry| long_integer(entry.value).map_err(|error| error.about(key)));
        let mut values = values.collect::<Result<Vec<_>>>()?;
        values.dedup();
        if values.len() > 1 {
            refuse!(Conflict: "{key} is given twice, and the two disagree");
        }
        Ok(values.pop())
    }

    /// Reads the tower of PBC's types d and g. The keys coeff0, coeff1, … give the monic modulus of
    /// F_(q^(k/2)), and G2 lies on the quadratic twist by the non-residue nqr.
    fn quadratic_tower(&mut self) -> Result<Option<TowerClaim>> {
        let lower = (0..).map_while(|i| self.take(&format!("coeff{i}")).transpose());
        let lower = lower.collect::<Result<Vec<_>>>()?;
        let modulus = (!lower.is_empty()).then(|| [lower, vec![1.into()]].concat());
        let mut tower = TowerClaim { modulus, ..TowerClaim::default() };
        tower.xi = self.take("nqr")?.map(|nqr| vec![nqr]);
        (tower.whole_order, tower.whole_cofactor) = (self.take("nk")?, self.take("hk")?);
        tower.quadratic_twist = tower != TowerClaim::default();
        Ok(tower.quadratic_twist.then_some(tower))
    }

    /// Reads the tower of PBC's type f: v² = beta and w⁶ = −alpha, and G2 lies on
    /// y² = x³ − alpha·b. Without beta, alpha has no meaning, and no tower is read.
    fn sextic_tower(&mut self) -> Result<Option<TowerClaim>> {
        let Some(beta) = self.take("beta")? else {
            return Ok(None);
        };
        let mut tower = TowerClaim::default();
        tower.xi = match [self.take("alpha0")?, self.take("alpha1")?] {
            [None, None] => None,
            [Some(alpha0), Some(alpha1)] => Some(vec![-alpha0, -alpha1]),
            _ => refuse!(Malformed: "only one of alpha0 and alpha1 is given; give both"),
        };
        tower.modulus = Some(vec![-beta, 0.into(), 1.into()]);
        tower.twist_type = tower.xi.as_ref().map(|_| TwistType::M);
        Ok(Some(tower))
    }
}

pub(super) struct Pbc<'a>(&'a str);

impl<'a> Pbc<'a> {
    /// Recognises a PBC file. Returns `None` unless the text has an entry such as `type d` at the
    /// start of a line or right after a number. Elsewhere those words would be prose.
    pub fn new(text: &'a str) -> Option<Self> {
        let is_no_prose = |entry: &Entry| {
            let before = text[..offset(entry.key, text)].trim_end_matches([' ', '\t']);
            before.is_empty()
                || before.ends_with(|c: char| c.is_ascii_digit() || c == '\n' || c == '\r')
        };
        entries(text).filter(Entry::is_type).any(|entry| is_no_prose(&entry)).then_some(Self(text))
    }
}

impl Layout for Pbc<'_> {
    /// Each `type` entry after the first starts a new record, so that concatenated files can be
    /// read.
    fn records(&self) -> Box<dyn Iterator<Item = &str> + Send + '_> {
        let text = self.0;
        let later_starts =
            entries(text).filter(Entry::is_type).skip(1).map(|entry| offset(entry.key, text));
        let mut start = 0;
        Box::new(
            later_starts
                .chain([text.len()])
                .map(move |end| &text[std::mem::replace(&mut start, end)..end]),
        )
    }

    fn fields<'a>(&'a self, record: &'a str) -> Fields<'a> {
        let mut fields = Fields::default();
        fields.notes_the_unchecked = true;
        let kind = entries(record).find(Entry::is_type).map_or("", |entry| entry.value);
        let Some(Meaning { keys, own_names, implied }) = meaning(kind) else {
            fields.fail(error!(Malformed:
                "PBC's type {} is not read; verify reads a, a1, d, e, f and g",
                excerpt(kind)
            ));
            return fields;
        };
        implied.iter().for_each(|&(key, value)| fields.set(key, value));
        let mut rest = Rest(Vec::from_iter(
            entries(record).filter(|entry| !entry.is_type()).take(MOST_KEYS + 1),
        ));
        if rest.0.len() > MOST_KEYS {
            fields.fail(error!(OutOfRange:
                "the file is past the limit of {MOST_KEYS} keys; give only the parameters"
            ));
        }
        let value =
            |wanted: &str| entries(record).find(|entry| entry.key.eq_ignore_ascii_case(wanted));
        // Type e has q − 1 = h·r² points, so the cofactor is h·r, and not the file's h.
        if kind.eq_ignore_ascii_case("e")
            && let (Some(h), Some(r)) = (value("h"), value("r"))
        {
            match [h, r].map(|entry| super::cell::integer(entry.value)) {
                [Ok(h), Ok(r)] => fields.set(Key::Cofactor, (h * r).to_string()),
                // Keep the text of h as it is, so that this curve later fails with the reason why h
                // or r cannot be parsed.
                _ => fields.set(Key::Cofactor, h.value),
            }
            rest.0.retain(|entry| !entry.key.eq_ignore_ascii_case("h"));
        }
        let before_the_tower = rest.0.clone();
        let (tower, legend) = match kind {
            "d" | "D" | "g" | "G" => {
                (rest.quadratic_tower(), "here coeff0, coeff1, ... are the modulus, and nqr is xi")
            }
            "f" | "F" => (
                rest.sextic_tower(),
                "here the modulus is v^2 - beta, and xi is -alpha0 - alpha1*v",
            ),
            _ => (Ok(None), ""),
        };
        match tower {
            Ok(None) => {}
            Ok(Some(tower)) => {
                (fields.tower, fields.legend) = (Some(Box::new(tower)), Some(legend))
            }
            Err(error) => fields.fail(error),
        }
        let is_left = |entry: &&Entry| rest.0.iter().any(|left| left.key == entry.key);
        before_the_tower
            .iter()
            .filter(|entry| !is_left(entry))
            .for_each(|entry| fields.defer(Key::Modulus, entry.key));
        let names = Vec::from_iter(rest.0.iter().map(|entry| entry.key));
        for (Entry { key: name, value }, key) in rest.0.into_iter().zip(Key::resolve(&names)) {
            let own = own_names
                .iter()
                .find(|(known, _)| name.eq_ignore_ascii_case(known))
                .map(|(_, key)| *key);
            match own.or(key
                .filter(|key| [Key::Q, Key::R, Key::A, Key::B].contains(key) || keys.contains(key)))
            {
                Some(key) => fields.set(key, value),
                None => fields.pass_over(name),
            }
        }
        fields
    }
}
