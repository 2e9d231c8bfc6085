//! General-purpose arithmetic, independent of the Cocks-Pinch method. It imports nothing else from
//! this crate, and each module imports only modules above it in this table.
//!
//! | module | contents |
//! |---|---|
//! | `kernel` | SIMD vector types, and the run-time choice of instruction set |
//! | `integer`, `real` | the trait of the integer types, and reals with an unlimited exponent range |
//! | `modular` | Montgomery arithmetic with a single modulus |
//! | `fixed` | a fixed-width integer type between `i128` and `BigInt` |
//! | `lanes` | modular arithmetic with a different modulus in each SIMD lane |
//! | `convolution` | polynomial multiplication by number-theoretic transforms |
//! | `primes` | sieving, primality testing and factoring |
//! | `roots` | roots of unity and square roots, modulo many primes at once |
//! | `quadratic` | the quadratic character and the binary quadratic forms of Q(√−D) |

pub(crate) mod convolution;
pub(crate) mod fixed;
pub(crate) mod integer;
pub(crate) mod kernel;
pub(crate) mod lanes;
pub(crate) mod modular;
pub(crate) mod primes;
pub(crate) mod quadratic;
pub(crate) mod real;
pub(crate) mod roots;
