//! The library's primality test, for a caller that must choose among numbers before it passes them
//! to `verify`.

use num_bigint::BigInt;

use crate::arith::primes;
use crate::error::{Error, error};
use crate::notation::MAX_BITS;

/// Returns whether n is prime, by the test that every other function uses. That is exact below
/// 2^64, and above it is the Baillie-PSW test, which no composite is known to pass.
///
/// # Errors
///
/// n has more than [`MAX_BITS`] bits.
///
/// ```
/// assert!(cpinch::is_prime(&cpinch::notation::integer("2^255 - 19")?)?);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn is_prime(n: &BigInt) -> Result<bool, Error> {
    if n.bits() > MAX_BITS {
        let error = error!(OutOfRange: "the number has {} bits, and the limit is {MAX_BITS}; check it", n.bits());
        return Err(error.with_limit(MAX_BITS));
    }
    Ok(primes::is_prime(n))
}
