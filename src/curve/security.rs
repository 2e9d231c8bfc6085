//! An estimate of the bits of security of a pairing. It is no guarantee: docs/curves.md says what
//! it leaves out.

use std::f64::consts::LN_2;

/// Which number field sieve the field F_(q^k) is open to.
#[derive(Clone, Copy)]
pub(crate) enum Prime {
    /// The extended tower sieve, of cost L(1/3, (48/9)^(1/3)).
    Generic,
    /// Its special variant, for a q that is a value of a polynomial with small coefficients.
    Special,
}

/// The cost in bits of a logarithm in a field of size e^`ln_size`. The offsets stand for the o(1)
/// of the asymptotic cost, and are fitted to published simulations.
fn of_field(ln_size: f64, prime: Prime) -> f64 {
    let (constant, offset) = match prime {
        Prime::Generic => (48.0 / 9.0, 12.0),
        Prime::Special => (32.0 / 9.0, 7.0),
    };
    libm::cbrt(constant * ln_size * libm::log(ln_size).powi(2)) / LN_2 - offset
}

/// The lesser of that and the cost of Pollard's rho in the subgroup, rounded down.
pub(crate) fn bits(r_bits: u64, k: f64, ln_q: f64, prime: Prime) -> u64 {
    (of_field((k * ln_q).min(f64::MAX), prime) as u64).min(r_bits / 2)
}

/// The least length up to `most` at which every q of no special form has this security.
pub(crate) fn least_q_bits(security: u64, k: u32, most: u64) -> Option<u64> {
    (2..=most).find(|&q_bits| {
        bits(u64::MAX, k.into(), (q_bits - 1) as f64 * LN_2, Prime::Generic) >= security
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
        for (curves, prime) in [(&generic[..], Prime::Generic), (&special[..], Prime::Special)] {
            for &(k, q_bits, published) in curves {
                let estimate = bits(1000, k.into(), f64::from(q_bits) * LN_2, prime);
                assert!(
                    (published - 18..=published + 4).contains(&estimate),
                    "k = {k}: {estimate}"
                );
            }
        }
    }
}
