//! Tests with SIMD whether q = (t² + D·u²)/4 has a prime factor below 20.
//!
//! That is so for four lifts in five. q may be too long for a double, so the test computes 4q
//! modulo a multiple of all those primes.

use crate::arith::kernel::{Ints, Kernel, Mask, Reals};
use crate::arith::lanes::{Float, ResidueVector, TrialDivisors};

const ODD_PRIMES: [u64; 7] = [3, 5, 7, 11, 13, 17, 19];
/// The product of the odd primes below 20, times 8 because 4q mod 8 gives the parity of q.
const MODULUS: u64 = 8 * 3 * 5 * 7 * 11 * 13 * 17 * 19;
/// If q is itself one of the primes below 20, then t² ≤ 4·19, and so |t| is at most this.
const LARGEST_TRACE_OF_A_SMALL_Q: u64 = (4 * ODD_PRIMES[ODD_PRIMES.len() - 1]).isqrt();

// 4q is computed as a sum of two products of residues, each at most `MODULUS`/2 + 1 in size. The
// sum must be below 2^50, to be exact in a double and valid input for trial division.
const _: () = assert!(2 * (MODULUS / 2 + 1).pow(2) < 1 << 50);

pub(super) struct SmallFactorTest {
    kernel: Kernel,
    divisors: TrialDivisors,
}

impl SmallFactorTest {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, divisors: TrialDivisors::new(&ODD_PRIMES) }
    }

    /// Returns D in the form that [`Self::may_be_prime`] takes: its residue nearest to 0 modulo
    /// `MODULUS`.
    pub fn reduce_d(d: u64) -> f64 {
        ((d + MODULUS / 2) % MODULUS) as f64 - (MODULUS / 2) as f64
    }

    /// Returns the lanes where q is odd, and either has no odd prime factor below 20 or might be
    /// such a prime itself. t and u must be integers of absolute value below 2^50.
    #[inline(always)]
    pub fn may_be_prime<V: Reals>(&self, t: V, u: V, reduced_d: V) -> Mask {
        let may_be_small = t.abs().at_most(V::of(LARGEST_TRACE_OF_A_SMALL_Q as f64));
        let (t, u) = (centred_residue(t), centred_residue(u));
        let four_q = t * t + centred_residue(u * u) * reduced_d;
        // The lowest bit of q is bit 2 of 4q. The shift moves it to the sign bit.
        let is_odd = (four_q.to_integers() << (63 - 2)).signs();
        is_odd & (may_be_small | !Float::of(four_q).has_factor_in(&self.divisors, self.kernel))
    }
}

/// Reduces an integer with |n| < 2^50 to a residue of absolute value at most `MODULUS`/2 + 1.
#[inline(always)]
fn centred_residue<V: Reals>(n: V) -> V {
    n.less_nearest_multiple(V::of(MODULUS as f64), V::of(1.0 / MODULUS as f64))
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;
    use crate::arith::integer::{Int, random::Random};
    use crate::arith::kernel::{OnReals, Pack};
    use crate::params::Discriminant;

    struct Check(Kernel);

    impl OnReals for Check {
        type Output = ();

        fn run<V: Reals>(self) {
            let (test, mut random) = (SmallFactorTest::new(self.0), Random::new(1, 0));
            for _ in 0..5000 {
                // Every bit length is equally likely, so that both tiny and huge values occur.
                let mut below_two_to = |bits: usize| random.word() >> (63 - random.index(bits));
                let (x, y) = (below_two_to(49) as i64, below_two_to(49) as i64);
                let (d, is_odd) =
                    (below_two_to(44) % Discriminant::MAX + 1, random.index(2) as i64);
                let d = if is_odd == 1 { d | 3 } else { d };
                let (t, u) = ([1, -1][random.index(2)] * (2 * x + is_odd), 2 * y + is_odd);

                let q = (BigInt::from(t).pow(2) + BigInt::from(u).pow(2) * d) / 4u8;
                let has_odd_factor = (3..20).step_by(2).any(|p| q.modulo(p) == 0);
                let expected = q.bit(0) && (t.abs() <= 8 || !has_odd_factor);
                let d_residue = V::of(SmallFactorTest::reduce_d(d));
                let mask = test.may_be_prime(V::of(t as f64), V::of(u as f64), d_residue);
                assert_eq!(mask, if expected { V::Ints::ALL } else { 0 }, "{t}, {u}, D = {d}");
            }
        }
    }

    #[test]
    fn the_test_agrees_with_dividing_q() {
        for kernel in Kernel::available() {
            kernel.on_reals(Check(kernel));
        }
    }
}
