//! Arithmetic modulo many odd numbers at once.
//!
//! One modular power is a chain of dependent products, and leaves the CPU mostly idle. Powers
//! to different moduli are independent, so each modulus gets a lane, and every step runs down a
//! [`Tile`] of them. The algorithms are written once, over [`ResidueVector`]:
//!
//! | moduli | word | lanes in it | its powers |
//! |---|---|---|---|
//! | below 2^50, with a vector unit | `float::Float` | two vectors' | `ladder` |
//! | below 2^64 | `single::Single` | one | `ladder` |
//! | any | `Wide`, in `wide` | one | `limbs`, with a vector multiplier |

mod dispatch;
mod divisor;
mod float;
mod ladder;
mod limbs;
mod list;
mod long_division;
mod lucas;
mod residue_vector;
mod selection;
mod single;
mod tile;
mod wide;

pub(crate) use dispatch::OnResidues;
pub(crate) use divisor::TrialDivisors;
pub(crate) use float::{FLOAT_BITS, Float};
pub(crate) use list::{List, Reader};
pub(crate) use residue_vector::{Exponent, ResidueVector, Small};
pub(crate) use selection::{Positions, Selection, Source};
pub(crate) use single::Single;
pub(crate) use tile::{TILE, Tile, sized, tiles};

#[cfg(test)]
mod tests;
