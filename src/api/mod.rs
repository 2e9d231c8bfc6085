//! The library's functions that draw on several of its parts. `generate` and `verify` stand in theirs.

pub(crate) mod counting;
pub(crate) mod pairing;
