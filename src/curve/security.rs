//! Estimates the security of a pairing in bits. The estimate is not a guarantee: it has been up to
//! 4 bits above published simulations, and docs/curves.md lists the attacks that it does not cover.

use std::f64::consts::LN_2;

/// A variant of the number field sieve. In a field of size Q, the natural logarithm of its cost is
/// (constant·ln Q)^(1/3)·(ln ln Q)^(2/3). The offset, in bits, is subtracted to account for the
/// o(1) term of that formula, and is fitted to published simulations.
struct Sieve {
    constant: f64,
    offset: f64,
}

/// The extended tower number field sieve, which applies to any q.
const GENERAL: Sieve = Sieve { constant: 48.0 / 9.0, offset: 12.0 };
/// The special extended tower number field sieve, for a q that is a value of a polynomial with
/// small coefficients.
const SPECIAL: Sieve = Sieve { constant: 32.0 / 9.0, offset: 7.0 };

/// Bits of security, rounded down: the lesser of the costs of Pollard's rho in the subgroup and of
/// the best number field sieve in F_(q^k).
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    /// The estimate for a q of no special form.
    pub general: u64,
    /// The estimate for a special q. It never exceeds `general`, since both sieves apply to such a
    /// q.
    pub if_special: u64,
}

impl Estimate {
    pub fn new(r_bits: u64, k: f64, ln_q: f64) -> Self {
        let ln_size = (k * ln_q).min(f64::MAX);
        let ln_ln_squared = libm::log(ln_size).powi(2);
        let bits = |sieve: Sieve| {
            (libm::cbrt(sieve.constant * ln_size * ln_ln_squared) / LN_2 - sieve.offset) as u64
        };
        let general = bits(GENERAL).min(r_bits / 2);
        Self { general, if_special: bits(SPECIAL).min(general) }
    }

    pub fn bits(self, is_special: bool) -> u64 {
        if is_special { self.if_special } else { self.general }
    }
}

/// Returns the least bit length, up to `most`, at which every q of no special form reaches this
/// security.
pub(crate) fn least_q_bits(security: u64, k: u32, most: u64) -> Option<u64> {
    (2..=most).find(|&q_bits| {
        Estimate::new(u64::MAX, k.into(), (q_bits - 1) as f64 * LN_2).general >= security
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each tuple is k, the bits of q and the published cost, from Guillevic and Singh (eprint
    /// 2019/885) or Guillevic, Masson and Thomé (eprint 2019/431).
    #[test]
    fn no_estimate_exceeds_a_published_figure_by_more_than_four_bits() {
        let generic = [(6, 753, 137), (4, 298, 77), (5, 663, 127), (7, 512, 139), (8, 544, 131)];
        let special = [
            (12, 254, 103),
            (12, 381, 126),
            (12, 446, 132),
            (12, 638, 157),
            (6, 761, 126),
            (16, 330, 141),
            (24, 315, 160),
        ];
        for (curves, is_special) in [(&generic[..], false), (&special[..], true)] {
            for &(k, q_bits, published) in curves {
                let estimate =
                    Estimate::new(1000, k.into(), f64::from(q_bits) * LN_2).bits(is_special);
                assert!(
                    (published - 18..=published + 4).contains(&estimate),
                    "k = {k}: {estimate}"
                );
            }
        }
    }

    /// The published costs are from the test vectors of Guillevic's tnfs-alpha, for BLS12-638,
    /// BLS12-1150 and KSS18-1484.
    #[test]
    fn the_documented_overestimates_are_current() {
        for (k, q_bits, published, excess) in
            [(12, 638, 152, 1), (12, 1150, 193, 4), (18, 1484, 256, 4)]
        {
            let estimate = Estimate::new(1000, k.into(), f64::from(q_bits) * LN_2);
            assert_eq!(estimate.if_special, published + excess);
        }
    }
}
