//! Arithmetic modulo many odd numbers at once.
//!
//! One exponentiation is a chain of dependent multiplications, which leaves the CPU mostly idle. So
//! each modulus gets a SIMD lane, and each step is applied to a whole [`Tile`] before the next. The
//! algorithms are generic over [`ResidueVector`], which has three implementations:
//!
//! | moduli | residue type | lanes | exponentiation |
//! |---|---|---|---|
//! | below 2^50, on a CPU with SIMD | `float::Float` | those of two hardware vectors | `ladder` |
//! | below 2^64 | `single::Single` | one | `ladder` |
//! | any | `Wide`, in `wide` | one | `limbs`, if there is a SIMD multiplier |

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
pub(crate) use limbs::gang::{GANG, Gang, Residues};
