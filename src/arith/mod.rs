//! Arithmetic that knows nothing of triples. It imports nothing else of this crate, and each folder
//! imports only those above it in this list.
//!
//! | folder | idea |
//! |---|---|
//! | `kernel` | the CPU's vectors, chosen at run time |
//! | `integer`, `real` | the trait of the integer widths, and reals of any size |
//! | `modular` | residues to one modulus |
//! | `fixed` | the width between `i128` and `BigInt` |
//! | `lanes` | residues to many moduli at once |
//! | `convolution` | products of polynomials, by transforms in the lanes |
//! | `primes` | sieving, testing and factoring |
//! | `roots` | roots of unity and square roots, modulo many primes |
//! | `quadratic` | the character and the forms of Q(√−D) |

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
