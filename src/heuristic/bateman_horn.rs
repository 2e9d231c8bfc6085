//! The paper's second derivation of the prediction I, for D ≡ 1, 2 (mod 4): the Bateman-Horn
//! conjecture applied to t² + D·u², which needs no class number.

use std::f64::consts::PI;

use crate::arith::quadratic::Character;
use crate::params::Discriminant;
use crate::runner::{Stoppable, interruption_point};

/// Two Euler products over the odd primes up to one bound. χ is the quadratic character of Q(√−D).
#[derive(Clone, Copy)]
pub(crate) struct EulerProducts {
    d: Discriminant,
    /// C(f_1) = Π (p − 1 − χ(p))/(p − 1).
    pub c_f1: f64,
    /// C_g = Π (1 − 1/p)·(1 + 1/(p − 1 − χ(p))).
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
            // The factor of C_g is very near 1, so it is rearranged to avoid cancellation.
            products.c_g *= 1.0 + chi / (p * (p - 1.0 - chi));
        }
        Ok(Some(products))
    }

    /// Estimates w/h as π·C(f_1)·C_g/√D, since C(f_1)·C_g tends to 1/L(1, χ).
    pub fn weight(self) -> f64 {
        PI * self.c_f1 * self.c_g / (self.d.get() as f64).sqrt()
    }
}
