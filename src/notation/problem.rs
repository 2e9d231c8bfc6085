//! The reasons why an expression has no value, and their messages.

use super::MAX_BITS;
use crate::error::{Cause, Error, ErrorKind, excerpt, message};

pub(super) type Parsed<T> = Result<T, Problem>;

/// A list may hold this many numbers, counting those of the lists inside it.
pub(super) const MAX_ITEMS: usize = 256;

pub(super) enum Problem {
    Syntax,
    /// A list stands where one number belongs. Most often it is a number with commas between its
    /// digits, such as 500,000.
    Comma,
    Fraction,
    Inexact,
    TooLarge,
    TooManyItems,
    DifferentModuli,
    /// A name has no value, and cannot be the unknown of a polynomial.
    UnknownName(String),
    /// The expression uses a function or a construct that is not evaluated. The string names it for
    /// the error message.
    UnknownNotation(String),
}

impl Problem {
    /// Builds the error for the expression `text`.
    pub fn error(self, text: &str) -> Error {
        let malformed = |reason: &str| (Cause::Malformed, reason.to_owned());
        let limit = match self {
            Self::TooLarge => Some(MAX_BITS),
            Self::TooManyItems => Some(MAX_ITEMS as u64),
            _ => None,
        };
        let (cause, reason) = match self {
            Self::Syntax => {
                malformed("is not a number; write it like 500000, 5e5, 2^32+1e6 or 0x10000")
            }
            Self::Comma => {
                malformed("has a comma; group digits with _ (500_000) and use a decimal point")
            }
            Self::Fraction => malformed("is not a whole number; give an integer"),
            Self::Inexact => {
                malformed("is not a whole number, since a division in it is not exact; check it")
            }
            Self::DifferentModuli => malformed("mixes residues of different moduli; check them"),
            Self::TooLarge => (
                Cause::OutOfRange,
                format!(
                    "is too large: the limit is {MAX_BITS} bits; check its digits and exponent"
                ),
            ),
            Self::TooManyItems => (
                Cause::OutOfRange,
                format!("is past the limit of {MAX_ITEMS} numbers in a list; check it"),
            ),
            Self::UnknownName(name) => (
                Cause::UnknownName,
                format!("uses {}, which has no value; assign it first", excerpt(name)),
            ),
            Self::UnknownNotation(what) => (
                Cause::UnknownNotation,
                format!(
                    "uses {}, which cpinch cannot evaluate; write out its value",
                    excerpt(what)
                ),
            ),
        };
        let error = Error::new(cause, message!("'{}' {reason}", excerpt(text)));
        limit.into_iter().fold(error.of_kind(ErrorKind::Invalid), Error::with_limit)
    }
}
