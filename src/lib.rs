//! The pairing-friendly curve parameters of the Cocks-Pinch method: exact counts, the triples
//! themselves, and the prediction of Boxall and Sha.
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
//! These functions print nothing and never exit. A search uses every core, or `RAYON_NUM_THREADS`.

mod api;
mod arith;
mod census;
mod cli;
mod curve;
mod error;
mod files;
mod heuristic;
mod listing;
mod params;
mod report;
mod search;

pub use api::{count, for_each_triple, predict};
pub use census::Counts;
#[doc(hidden)]
pub use cli::run_command_line;
pub use error::Error;
pub use params::{Discriminant, EmbeddingDegree, Range, Rho};
pub use search::{Cell, Job, Triple};
