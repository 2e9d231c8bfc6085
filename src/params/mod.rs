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

/// One of the three counts of triples: all of them, or those whose q meets a congruence.
///
/// ```
/// assert_eq!(cpinch::Stat::ALL.map(cpinch::Stat::name), ["N1", "N2", "N3"]);
/// assert_eq!(cpinch::Stat::N2.of(&cpinch::Counts::default()), 0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stat {
    /// The number of all triples.
    N1,
    /// The number of triples with q ≡ 1 (mod 4).
    N2,
    /// The number of triples with q ≡ 1 (mod 12).
    N3,
}
