//! The paper's second derivation of its prediction I of the number of triples, for
//! D ≡ 1, 2 (mod 4): the Bateman-Horn conjecture applied to t² + D·u², which needs no class number.

use std::f64::consts::PI;

use crate::arith::quadratic::Character;
use crate::params::Discriminant;
use crate::runner::{Stoppable, interruption_point};

/// The two Euler products in the Bateman-Horn form of the predicted number of triples, both
/// truncated at the same prime. χ is the quadratic character of Q(√−D).
#[derive(Clone, Copy)]
pub(crate) struct EulerProducts {
    d: Discriminant,
    /// The Euler product C(f_1) = Π (p − 1 − χ(p))/(p − 1), over the odd primes.
    pub c_f1: f64,
    /// The Euler product C_g = Π (1 − 1/p)·(1 + 1/(p − 1 − χ(p))), over the odd primes.
    pub c_g: f64,
}

impl EulerProducts {
    pub fn new(d: Discriminant, bound: u64) -> Stoppable<Option<Self>> {
        if d.get() % 4 == 3 {
            return Ok(None);
        }
        let character = Character::new(d, (bound / 64).min(1 << 22));
        let mut products = Self { d, c_f1: 1.0, c_g: 1.0 };
        for p in primal::Primes::all().skip(1).take_while(|&p| p as u64 <= bound) {
            interruption_point()?;
            let (chi, p) = (f64::from(character.at(p as u64)), p as f64);
            products.c_f1 *= 1.0 - chi / (p - 1.0);
            // Multiply the Euler product C_g by its factor (1 − 1/p)·(1 + 1/(p − 1 − χ(p))). The
            // factor is very near 1, so it is simplified to 1 + χ(p)/(p·(p − 1 − χ(p))), which
            // avoids cancellation.
            products.c_g *= 1.0 + chi / (p * (p - 1.0 - chi));
        }
        Ok(Some(products))
    }

    /// Returns an estimate of w/h, the number of units over the class number. It is π·C(f_1)·C_g/√D
    /// for the two Euler products, since C(f_1)·C_g tends to 1/L(1, χ).
    pub fn weight(self) -> f64 {
        PI * self.c_f1 * self.c_g / (self.d.get() as f64).sqrt()
    }
}
