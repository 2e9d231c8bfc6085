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

impl Key {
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
        Self::of_primary(name).or_else(|| Self::of_synonym(name))
    }

    /// Returns the parameter that each of one curve's names means. A name gets `None`, and so goes
    /// unchecked, if it is unknown, is a synonym of a parameter that is also given by its primary
    /// name, is `p` beside `q`, or is an `x` or a `y` without the other. A lone x is most often the
    /// parameter of a family.
    pub fn resolve(names: &[impl AsRef<str>]) -> Vec<Option<Self>> {
        let has =
            |wanted: &str| names.iter().any(|name| name.as_ref().eq_ignore_ascii_case(wanted));
        let (has_q, has_point) = (has("q"), has("x") && has("y"));
        let primary = |name: &str| match Self::of_primary(name)? {
            Self::Q if has_q && name.eq_ignore_ascii_case("p") => None,
            Self::X | Self::Y if !has_point => None,
            key => Some(key),
        };
        let mut keys = Vec::from_iter(names.iter().map(|name| primary(name.as_ref())));
        let mut is_taken = [false; Self::Pairing as usize + 1];
        keys.iter().flatten().for_each(|&key| is_taken[key as usize] = true);
        is_taken[Self::CurveOrder as usize] = is_taken[Self::N as usize];
        is_taken[Self::Point as usize] = has_point;
        for (key, name) in keys.iter_mut().zip(names) {
            *key = key
                .or_else(|| Self::of_synonym(name.as_ref()).filter(|&key| !is_taken[key as usize]));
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
