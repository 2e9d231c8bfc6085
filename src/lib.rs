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
//! The examples name items from the crate's root, where most of them can also be reached.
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

mod arith;
mod audit;
mod census;
pub mod checking;
pub mod counting;
mod curve;
pub mod error;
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
pub mod params;
pub mod runner;
mod search;
mod secret;
mod verify;

/// Making curves of cryptographic size, and the pairings on them.
pub mod curves {
    pub use crate::curve::weierstrass::{Curve, Point};
    pub use crate::generate::{Generated, Parameters, Request, Subgroup, generate};
    pub use crate::pairing::{Tower, TowerClaim, TwistType};
    pub use crate::verify::{Pairing, pairing};
}

#[doc(no_inline)]
pub use num_bigint::{BigInt, BigUint};

// These paths are public too. Each item is documented once, in its module.
#[doc(hidden)]
pub use {
    checking::{Claim, Verdict, is_prime, verify},
    counting::{
        BatemanHorn, Caveat, Cell, CellFit, Census, Counts, Estimate, FamilyCount, Fit, FitOptions,
        Job, ListOptions, Magnitude, Prediction, Predictor, Purpose, Score, Search, Shard, Stage,
        Stat, Summary, Triple, count, estimate, fit, for_each_triple, predict,
    },
    curves::{
        Curve, Generated, Pairing, Parameters, Point, Request, Subgroup, Tower, TowerClaim,
        TwistType, generate, pairing,
    },
    error::{Cause, Change, Error, ErrorKind, Message, Setting, SettingValue},
    params::{Discriminant, EmbeddingDegree, Range, Rho},
    runner::{Cancel, Progress, Runner},
};
