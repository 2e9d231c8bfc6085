//! Checking a curve: whether its parameters are true, and whether its subgroups and twist are safe.
//!
//! ```
//! use cpinch::checking::{Claim, verify};
//!
//! assert_eq!(verify(&Claim::new(97, 103)).k, Some(12u8.into()));
//! ```

#[cfg(feature = "import")]
pub mod columns;

pub use crate::verify::{Claim, Decimal, Value, Verdict, verify};
