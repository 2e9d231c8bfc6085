//! Arithmetic that knows nothing of triples: sieving, residues, primality, quadratic fields.

pub(crate) mod candidates;
pub(crate) mod character;
mod fermat;
pub(crate) mod forms;
pub(crate) mod integer;
pub(crate) mod lanes;
pub(crate) mod magnitude;
pub(crate) mod non_residue;
pub(crate) mod power;
pub(crate) mod prime;
pub(crate) mod quadrature;
pub(crate) mod sieve;
pub(crate) mod sqrt;
pub(crate) mod unity;
