//! Formats one pairing as a table row, or as the comment lines of an exported file.

use num_bigint::BigUint;

use crate::Pairing;
use crate::cli::report::Value;

pub(super) const NAMES: &str = "name,k,D,r,t,q,a,b,x,y,cofactor,modulus,xi,twist_degree,twist_type,a2,b2,x2,y2,cofactor2,pairing";
/// A name in a comment is truncated to this many characters.
const LONGEST_NAME: usize = 200;

#[derive(Clone)]
pub(crate) struct NamedPairing {
    pub name: Option<String>,
    pub pairing: Pairing,
}

impl NamedPairing {
    /// Returns the cells of the row, in the order of [`NAMES`].
    pub(super) fn values(&self, hex: bool) -> Vec<Value> {
        let Pairing { k, r, t, curve, point, cofactor, tower, verdict } = &self.pairing;
        let integer = |n: &BigUint| Value::unsigned(n, hex);
        let list = |numbers: &[BigUint]| Value::list(numbers, hex);
        let mut row = vec![
            self.name.clone().map(Value::Text).into(),
            Value::Count((*k).into()),
            verdict.d.as_ref().map(Value::integer).into(),
            integer(r),
            Value::signed(t, hex),
        ];
        row.extend([&curve.q, &curve.a, &curve.b, &point.x, &point.y, cofactor].map(integer));
        row.extend([list(&tower.modulus), list(&tower.xi)]);
        row.extend([
            Value::Count(tower.twist_degree.into()),
            Value::text(format!("{:?}", tower.twist_type)),
        ]);
        row.extend([&tower.a2, &tower.b2, &tower.x2, &tower.y2].map(|element| list(element)));
        row.extend([integer(&tower.cofactor2), list(&tower.pairing)]);
        row
    }

    /// Returns comment lines, each starting with `mark`, that give the name, the estimated security
    /// and the verdict's notes. A character of the name is written as its code point if it is
    /// invisible, or could end the comment or extend it to the next line.
    pub(super) fn comments(&self, mark: &str) -> String {
        let shown = |c: char| match c.is_alphanumeric()
            || c == ' '
            || (c.is_ascii_graphic() && !"\\{}*`\"".contains(c))
        {
            true => c.to_string(),
            false => format!("<U+{:04X}>", u32::from(c)),
        };
        let name = self.name.iter().map(|name| {
            format!("Name: {}", String::from_iter(name.chars().take(LONGEST_NAME).map(shown)))
        });
        let verdict = &self.pairing.verdict;
        let security = verdict.security.map(|bits| {
            format!("Estimated security: {bits} bits. This is an estimate, and no guarantee.")
        });
        let notes = verdict.notes.iter().map(|note| format!("Note: {note}."));
        name.chain(security).chain(notes).map(|line| format!("{mark} {line}\n")).collect()
    }
}
