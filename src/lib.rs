//! The pairing-friendly curve parameters of the Cocks-Pinch method: their exact number and its
//! predictions, curves of cryptographic size, and a judge of any that are claimed.
//!
//! A *triple* (r, t, q) for an embedding degree k and a square-free D has r and q prime, q odd,
//! r | q + 1 − t, q of order k modulo r, q ∤ t, and 4q = t² + D·u² for an integer u. A [`Job`]
//! asks for those with r in a range and q ≤ r^ρ.
//!
//! ```
//! use cpinch::Job;
//!
//! let job = Job::new(["12".parse()?], ["3".parse()?], ["1.8".parse()?], "5..5e5".parse()?)?;
//! let (_, counts) = cpinch::count(&job)?[0];
//! assert_eq!((counts.n1, counts.n2, counts.n3), (1230, 623, 623));
//! # Ok::<(), cpinch::Error>(())
//! ```
//!
//! | To | Call |
//! |---|---|
//! | count or list the triples of a range | [`count`], [`for_each_triple`] |
//! | set the counts against the predictions | [`predict`], [`fit`] |
//! | make a curve | [`generate()`] |
//! | check one | [`verify()`] |
//! | get its tower, its twist, G2 and a value of the pairing | [`pairing()`] |
//!
//! These functions print nothing and never exit. Called on a thread of a rayon pool, a search works
//! in that pool. Elsewhere it uses every core, or `RAYON_NUM_THREADS`.
//!
//! The default feature `cli` is the command line. A library needs none of it, and leaves it out
//! with `default-features = false`.

mod activity;
mod api;
mod arith;
mod census;
#[cfg(feature = "cli")]
mod cli;
mod curve;
mod error;
mod family;
mod field;
mod generate;
mod heuristic;
mod pairing;
mod params;
mod search;
mod verify;

pub use api::counting::{Fit, count, fit, for_each_triple, predict};
pub use api::pairing::{Pairing, pairing};
pub use census::Counts;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command_line;
pub use curve::weierstrass::{Curve, Point};
pub use error::{Error, ErrorKind};
pub use generate::{Generated, Parameters, Request, Subgroup, generate};
pub use num_bigint::{BigInt, BigUint};
pub use pairing::{Tower, TowerClaim, TwistType};
pub use params::{Discriminant, EmbeddingDegree, Range, Rho};
pub use search::{Cell, Job, Triple};
pub use verify::{Claim, Verdict, verify};
