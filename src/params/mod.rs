//! The validated parameters k, D, ρ and the range of r, and how they are read from text. Each is
//! checked once, here, so that the rest of the library need not check it again.

mod degree;
mod discriminant;
mod excluded;
pub(crate) mod lists;
pub(crate) mod power;
pub(crate) mod range;
mod rho;

pub use degree::EmbeddingDegree;
pub(crate) use degree::friendly_field_modulus;
pub use discriminant::Discriminant;
pub(crate) use excluded::ExcludedPair;
pub use range::Range;

pub use rho::Rho;

/// The largest number of combinations of k, D and ρ in one job.
pub(crate) const MAX_CELLS: usize = 1_000_000;
