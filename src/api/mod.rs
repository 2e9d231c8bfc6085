//! The public functions that combine several of the library's modules. `generate` and `verify` have
//! modules of their own.

pub mod counting;
pub(crate) mod pairing;
pub(crate) mod primality;
pub(crate) mod search;
