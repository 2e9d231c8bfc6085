//! The formulas that users' seeds, shards and stored files depend on. **Nothing here may change**,
//! even where it is only a rough estimate: neither a constant nor the order of two floating-point
//! operations.
//!
//! | file | what a change would alter |
//! |---|---|
//! | `blocks` | the rows of a shard of `list`, whether shards of two releases merge, and the last digit of E |
//! | `runs` | the last digit of E |
//! | `odds`, `draws` | the triple that a seed gives |
//!
//! These files do not import any model that may be tuned. A better model of running time belongs in
//! `cost`, a better performance setting in `tuning`, and a better reason to refuse a request in
//! `generate::forecast`. The golden values are in `tests/cli/frozen.rs`.
//!
//! The result for a seed also depends on the generator in `arith::integer::random`, on the order of
//! the draws from it, on the root that `field::polynomial` picks, and, if a security level is
//! requested, on `curve::security`. The same tests cover those.

pub(crate) mod blocks;
pub(crate) mod draws;
pub(crate) mod odds;
pub(crate) mod runs;
