//! The pairing-friendly curve parameters of the Cocks-Pinch method: their exact number and its
//! predictions, curves of cryptographic size, and a checker for given parameters.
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
//! | count the triples of a range | [`count`] |
//! | count in shards, or stop, store and resume a count | [`Census`] |
//! | list them | [`for_each_triple`], or [`Search::list`] for curves and shards |
//! | predict their number | [`predict`], [`estimate()`] |
//! | set the counts against the predictions | [`fit`], or [`Census::fit`] for scores |
//! | make a curve | [`generate()`], or [`Search::generate`] to stream many |
//! | check one, and audit its subgroups | [`verify()`] and [`checking::audit`] |
//! | read curves from a table, JSON or a script | the module `import` |
//! | get its tower, its twist, G2 and a value of the pairing | [`pairing()`] |
//! | write curves for PARI/GP, SageMath, PBC or arkworks | [`export`] |
//! | read numbers as people write them | [`notation`] |
//! | follow or cancel any of these, or set their threads | [`Runner`] |
//!
//! These functions print nothing and never exit. An [`Error`] carries its cause, the setting at
//! fault and a change that would work. Called on a thread of a rayon pool, a search works in that
//! pool. Elsewhere it uses every core, or `RAYON_NUM_THREADS`.
//!
//! The default feature `cli` builds the command-line program. A user of the library needs none of
//! it, and leaves it out with `default-features = false`. It turns on two others: `checkpoint`
//! lets a [`Census`] be stored, and `import` reads curves from text.
//!
//! With glibc, a sweep takes fewer page faults if the allocator keeps freed memory. The
//! library leaves that policy to the program: see `M_TRIM_THRESHOLD` in mallopt(3).

mod api;
mod arith;
mod audit;
mod census;
pub mod checking;
mod curve;
mod error;
pub mod export;
mod family;
mod field;
mod generate;
mod heuristic;
#[cfg(feature = "import")]
pub mod import;
mod limits;
pub mod notation;
mod pairing;
mod params;
mod runner;
mod search;
mod secret;
mod verify;

pub use api::counting;
pub use api::counting::{Fit, count, fit, for_each_triple, predict};
pub use api::pairing::{Pairing, pairing};
pub use api::primality::is_prime;
pub use api::search::{ListOptions, Search};
pub use arith::real::Magnitude;
pub use census::{
    CellFit, Census, Counts, FamilyCount, FitOptions, Predictor, Purpose, Stage, Stat, Summary,
};
pub use curve::weierstrass::{Curve, Point};
pub use error::{Cause, Change, Error, ErrorKind, Message, Setting, SettingValue};
pub use generate::{Generated, Parameters, Request, Subgroup, generate};
pub use heuristic::estimate::{BatemanHorn, Estimate, Prediction, estimate};
pub use heuristic::prediction::Caveat;
pub use heuristic::score::Score;
pub use num_bigint::{BigInt, BigUint};
pub use pairing::{Tower, TowerClaim, TwistType};
pub use params::{Discriminant, EmbeddingDegree, Range, Rho};
pub use runner::{Cancel, Progress, Runner};
pub use search::{Cell, Job, Shard, Triple};
pub use verify::{Claim, Verdict, verify};
