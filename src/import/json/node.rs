//! A JSON value that stays text until it is needed, so that a long number keeps its digits even
//! without quotes, and a long array takes no memory.

use serde_json::value::RawValue;

/// The text of one JSON value whose syntax has been checked.
#[derive(Clone, Copy)]
pub(super) struct Node<'a>(pub &'a str);

impl<'a> Node<'a> {
    /// The value that a text starts with, and the text after it.
    pub fn first(text: &'a str) -> Option<serde_json::Result<(Self, &'a str)>> {
        let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
        let value = values.next()?;
        Some(value.map(|value| (Self(value.get()), &text[values.byte_offset()..])))
    }

    /// The member at a path such as `field.p`, in any letter case.
    pub fn at(self, path: &str) -> Option<Self> {
        let member =
            |node: Self, wanted| node.members().find(|(name, _)| name.eq_ignore_ascii_case(wanted));
        path.split('.').try_fold(self, |node, name| Some(member(node, name)?.1))
    }

    pub fn is_array(self) -> bool {
        self.0.starts_with('[')
    }

    /// Returns the items of an array, or nothing for any other value.
    pub fn items(self) -> impl Iterator<Item = Self> + Send + use<'a> {
        self.contents('[')
    }

    /// Returns the names and values of an object, or nothing for any other value. A repeated name
    /// is returned each time.
    pub fn members(self) -> impl Iterator<Item = (String, Self)> + use<'a> {
        let mut contents = self.contents('{');
        std::iter::from_fn(move || Some((contents.next()?.text(), contents.next()?)))
    }

    /// Returns the JSON values between the brackets, if the text starts with `bracket`. For an
    /// object, names and values alternate.
    fn contents(self, bracket: char) -> impl Iterator<Item = Self> + Send + use<'a> {
        let mut rest = self.0.strip_prefix(bracket).unwrap_or_default();
        std::iter::from_fn(move || {
            let next = rest.trim_start().trim_start_matches([',', ':']);
            let node;
            // Parsing fails at the closing bracket, which ends the iteration.
            (node, rest) = Self::first(next)?.ok()?;
            Some(node)
        })
    }

    /// Returns the content of a string, an empty text for null, and the source text of any other
    /// value.
    pub fn text(self) -> String {
        serde_json::from_str::<Option<String>>(self.0)
            .map_or_else(|_| self.0.into(), Option::unwrap_or_default)
    }

    /// Returns the greatest depth to which brackets are nested in this value.
    pub fn depth(self) -> usize {
        let mut bytes = self.0.bytes();
        let (mut is_in_string, mut depth, mut deepest) = (false, 0, 0);
        while let Some(byte) = bytes.next() {
            match (byte, is_in_string) {
                (b'"', _) => is_in_string = !is_in_string,
                (b'\\', true) => drop(bytes.next()),
                (b'[' | b'{', false) => depth += 1,
                (b']' | b'}', false) => depth -= 1,
                _ => {}
            }
            deepest = deepest.max(depth);
        }
        deepest
    }
}
