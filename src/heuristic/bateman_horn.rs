//! The paper's second route to I, for D ≡ 1, 2 (mod 4): the Bateman-Horn conjecture applied to
//! t² + D·u², which needs no class number.

use std::f64::consts::PI;

use crate::arith::quadratic::Character;
use crate::{params::Discriminant, search::pipeline::interruption_point};

/// Two Euler products, cut off at the same prime.
#[derive(Clone, Copy)]
pub(crate) struct EulerProducts {
    d: Discriminant,
    /// C(f_1) = Π (p − 1 − χ(p))/(p − 1), over the odd primes.
    pub c_f1: f64,
    /// C_g = Π (1 − 1/p)·(1 + 1/(p − 1 − χ(p))), over the odd primes.
    pub c_g: f64,
}

impl EulerProducts {
    pub fn new(d: Discriminant, bound: u64) -> Option<Self> {
        if d.get() % 4 == 3 {
            return None;
        }
        let character = Character::new(d, (bound / 64).min(1 << 22));
        let mut products = Self { d, c_f1: 1.0, c_g: 1.0 };
        for p in primal::Primes::all().skip(1).take_while(|&p| p as u64 <= bound) {
            interruption_point();
            let (chi, p) = (f64::from(character.at(p as u64)), p as f64);
            products.c_f1 *= 1.0 - chi / (p - 1.0);
            // This is the factor of C_g written as 1 + ε, which avoids cancellation in ε.
            products.c_g *= 1.0 + chi / (p * (p - 1.0 - chi));
        }
        Some(products)
    }

    /// Returns the estimate of w/h: π·C(f_1)·C_g/√D, since the two products tend to 1/L_D.
    pub fn weight(self) -> f64 {
        PI * self.c_f1 * self.c_g / (self.d.get() as f64).sqrt()
    }
}
