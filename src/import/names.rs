//! Which parameter the name of a column, a JSON member or a variable means.

use std::collections::HashMap;
use std::sync::LazyLock;

pub(super) use super::parameter::Key;
use super::parameter::Parameter;

/// No synonym is this long, even with a separator after each letter.
const LONGEST_NAME: usize = 40;

fn letters(name: &str) -> Vec<u8> {
    name.bytes().filter(|b| !b"_-. ".contains(b)).map(|b| b.to_ascii_lowercase()).collect()
}

/// The tables and objects whose members are named as if they stood alone.
const WRAPPERS: &str =
    "base_field coefficients curve field g1 generator pairing parameters params self subgroup this";
/// The other tables that hold a part of a curve.
const PARTS: &str = "base_point g2 gt scalar_field tower twist";

fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

/// Whether a table of this name holds a part of a curve, and not a whole one.
pub(super) fn is_a_part(name: &str) -> bool {
    !name.eq_ignore_ascii_case("curve") && (is_among(WRAPPERS, name) || is_among(PARTS, name))
}

/// Drops the wrappers from a path, until what is left is a synonym, as `subgroup.order` is.
fn bare(mut path: &str) -> &str {
    while let Some((first, rest)) = path.split_once('.')
        && is_among(WRAPPERS, first)
        && Key::of_synonym(path).is_none()
    {
        path = rest;
    }
    path
}

impl Key {
    /// Reads a name such as `G2_X_RE` or `x2_c1` as a coefficient of a parameter, with its power.
    pub fn of_coefficient(name: &str) -> Option<(Self, usize)> {
        let (whole, last) = name.rsplit_once(['_', '.'])?;
        let power = ["0 c0 a0 re real", "1 c1 a1 im imag"]
            .iter()
            .position(|names| is_among(names, last))?;
        Some((Self::named(whole).filter(|key| matches!(key, Self::X2 | Self::Y2))?, power))
    }

    pub fn of_primary(name: &str) -> Option<Self> {
        let has_it = |each: &&Parameter| each.names().any(|known| name.eq_ignore_ascii_case(known));
        Parameter::all().iter().find(has_it).map(|parameter| parameter.key)
    }

    fn of_synonym(name: &str) -> Option<Self> {
        static SYNONYMS: LazyLock<HashMap<Vec<u8>, Key>> = LazyLock::new(|| {
            let of =
                |each: &'static Parameter| each.synonyms().map(|name| (letters(name), each.key));
            Parameter::all().iter().flat_map(of).collect()
        });
        (name.len() <= LONGEST_NAME).then(|| SYNONYMS.get(&letters(name)).copied())?
    }

    /// Returns the parameter that a name means, without regard to the other names in the same
    /// input.
    pub fn named(name: &str) -> Option<Self> {
        Self::of_primary(bare(name)).or_else(|| Self::of_synonym(bare(name)))
    }

    /// Returns the parameter that each of one curve's names means. A name gets `None`, and so goes
    /// unchecked, if it is unknown, is a synonym of a parameter that is also given by its primary
    /// name, is `p` beside `q`, or is an `x` or a `y` without the other. A lone x is most often the
    /// parameter of a family.
    pub fn resolve(names: &[impl AsRef<str>]) -> Vec<Option<Self>> {
        let names = Vec::from_iter(names.iter().map(|name| bare(name.as_ref())));
        let has = |wanted: &str| names.iter().any(|name| name.eq_ignore_ascii_case(wanted));
        let (has_q, has_point) = (has("q"), has("x") && has("y"));
        let primary = |name: &str| match Self::of_primary(name)? {
            Self::Q if has_q && name.eq_ignore_ascii_case("p") => None,
            Self::X | Self::Y if !has_point => None,
            key => Some(key),
        };
        let mut keys = Vec::from_iter(names.iter().map(|name| primary(name)));
        let mut is_taken = [false; Self::Pairing as usize + 1];
        keys.iter().flatten().for_each(|&key| is_taken[key as usize] = true);
        is_taken[Self::CurveOrder as usize] = is_taken[Self::N as usize];
        is_taken[Self::Point as usize] = has_point;
        for (key, name) in keys.iter_mut().zip(names) {
            *key = key.or_else(|| Self::of_synonym(name).filter(|&key| !is_taken[key as usize]));
        }
        // A point given under synonyms, such as Gx and Gy, is used only if both coordinates and a
        // curve coefficient are given.
        let has_key = |key| keys.contains(&Some(key));
        let (has_curve, has_both) =
            (has_key(Self::A) || has_key(Self::B), has_key(Self::X) && has_key(Self::Y));
        for key in keys.iter_mut().filter(|_| !has_point) {
            key.take_if(|key| match key {
                Self::X | Self::Y => !has_curve || !has_both,
                Self::Point => !has_curve,
                _ => false,
            });
        }
        keys
    }
}
