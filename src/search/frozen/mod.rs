//! What users' seeds, shards and stored files depend on. **Nothing here may change**, however rough
//! it is: not a constant, and not the order of two floating-point operations.
//!
//! | file | what would move |
//! |---|---|
//! | `blocks` | the rows of a shard of `list`, whether shards of two releases merge, and the last digit of E |
//! | `runs` | the last digit of E |
//! | `odds`, `draws` | the triple that a seed gives |
//!
//! These files import no model that may be tuned. A better model of time belongs in `cost`, a better
//! choice of sizes in `tuning`, and a better reason to refuse a request in `generate::forecast`.
//! `tests/cli/frozen.rs` holds the golden values.
//!
//! A seed also rests on the generator in `arith::integer::random`, on the order of the draws that
//! are made from it, on the root that `field::polynomial` picks, and with a level of security on
//! `curve::security`. The same tests pin those.

pub(crate) mod blocks;
pub(crate) mod draws;
pub(crate) mod odds;
pub(crate) mod runs;
