//! The library's functions that draw on several of its modules. `generate` and `verify` are in their own.

pub(crate) mod counting;
pub(crate) mod pairing;
pub(crate) mod primality;
pub(crate) mod search;
