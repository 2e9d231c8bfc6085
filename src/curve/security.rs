//! An estimate of the bits of security of a pairing. It is no guarantee: docs/curves.md says what
//! it leaves out.

use std::f64::consts::LN_2;

/// The cost of a number field sieve in a field of size Q is (constant·ln Q)^(1/3)·(ln ln Q)^(2/3),
/// in natural units. The offset, in bits, stands for the o(1) of that formula, and is fitted to
/// published simulations.
struct Sieve {
    constant: f64,
    offset: f64,
}

/// The extended tower sieve, which takes any q.
const GENERAL: Sieve = Sieve { constant: 48.0 / 9.0, offset: 12.0 };
/// Its variant for a q that is a value of a polynomial with small coefficients.
const SPECIAL: Sieve = Sieve { constant: 32.0 / 9.0, offset: 7.0 };

/// Bits of security, rounded down: the lesser of the costs of Pollard's rho in the subgroup and of
/// the best sieve in F_(q^k).
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    pub general: u64,
    /// It is never more than the other, since a special q is open to both sieves.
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

/// The least length up to `most` at which every q of no special form has this security.
pub(crate) fn least_q_bits(security: u64, k: u32, most: u64) -> Option<u64> {
    (2..=most).find(|&q_bits| {
        Estimate::new(u64::MAX, k.into(), (q_bits - 1) as f64 * LN_2).general >= security
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// k, the bits of q and the published cost, from Guillevic and Singh (eprint 2019/885) and
    /// Guillevic, Masson and Thomé (eprint 2019/431).
    #[test]
    fn no_estimate_passes_a_published_figure_by_more_than_four_bits() {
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
}
