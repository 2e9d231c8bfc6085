//! The sizes of r and q: those that a level of security needs, and those that can be met.

use std::f64::consts::LN_2;

use super::forecast::Forecast;
use super::{MAX_Q_BITS, Request, Subgroup};
use crate::arith::{integer::ln, real::Magnitude};
use crate::curve::security;
use crate::error::{Result, refuse};
use crate::search::blocks::MAX_BITS;

impl Request {
    /// The bits of an r whose subgroup has this security, and whose q need not pass r^8.
    pub fn bits_for_security(security: u64, k: u32, r_twos: u32) -> u32 {
        let of_field = security::least_q_bits(security, k, MAX_Q_BITS).unwrap_or(0).div_ceil(8) + 1;
        (2 * security).max(of_field).max(u64::from(r_twos) + 16).min(MAX_BITS.into()) as u32
    }

    /// Gives q the least size that has this security and is easy to meet, or else checks its size.
    pub fn secure(&mut self, security: u64) -> Result<()> {
        let (r_bits, k) = (self.subgroup.bits(), self.degrees[0]);
        if self.subgroup.is_composite() {
            refuse!(
                "--security does not cover the factoring of a composite r; give --bits and --q-bits"
            );
        }
        if r_bits / 2 < security {
            refuse!(
                "--security: an r of {r_bits} bits gives {} bits at most; ask for no more, or take an r of {} bits",
                r_bits / 2,
                2 * security
            );
        }
        let Some(needed) = security::least_q_bits(security, k.get(), self.most_q_bits()) else {
            refuse!(
                "--security: {security} bits at k = {k} need a q of over {} bits, which rho does not allow; raise k, --rho or the size of r",
                self.most_q_bits()
            );
        };
        match self.q_bits {
            Some(bits) if bits < needed => refuse!(
                "--security: {security} bits at k = {k} need a q of {needed} bits; raise --q-bits, or drop it"
            ),
            Some(_) => {}
            None => {
                // A random r without a triple costs little, unless all its columns are tried.
                let is_cheap = self.subgroup.is_drawn() && self.q_twos == 1;
                let wanted =
                    Magnitude::of(if is_cheap { 0.5 } else { 12.0 + 2.0 * self.limit as f64 });
                self.q_bits = self
                    .least_q_bits(needed, |forecast| forecast.triples_of_one_r() > wanted)
                    .or(Some(self.most_q_bits()));
            }
        }
        Ok(())
    }

    /// Refuses a size of q that ρ forbids, or that no random r would soon meet. For a given r the
    /// search itself tells.
    pub(super) fn check_q_bits(&self) -> Result<()> {
        let Some(bits) = self.q_bits else {
            return Ok(());
        };
        if bits > self.most_q_bits() {
            refuse!(
                "--q-bits: q <= r^{} allows {} bits at most; ask for no more, or raise --rho or the size of r",
                self.rho,
                self.most_q_bits()
            );
        }
        let (Subgroup::Bits(r_bits) | Subgroup::CompositeBits(r_bits)) = self.subgroup else {
            return Ok(());
        };
        match self.least_q_bits(bits, Forecast::is_prompt) {
            Some(least) if least == bits => Ok(()),
            // A small size is searched to its end.
            _ if r_bits <= 20 && bits >= r_bits.into() => Ok(()),
            Some(least) => refuse!(
                "--q-bits: a q of {bits} bits is out of reach for a random r of {r_bits} bits; the least size that can be met is {least}"
            ),
            None => refuse!(
                "--q-bits: no size of q is within reach for r of {r_bits} bits; raise --bits or --rho, or lower --q-two-adicity"
            ),
        }
    }

    /// The most bits that q ≤ r^ρ allows, whichever r is drawn.
    fn most_q_bits(&self) -> u64 {
        ((self.rho.to_f64() * ln(self.subgroup.range().start()) / LN_2 + 1e-9).ceil() as u64)
            .min(MAX_Q_BITS)
    }

    /// The least size from `start` on that passes a test, which all larger ones pass too.
    fn least_q_bits(&self, start: u64, is_enough: impl Fn(&Forecast) -> bool) -> Option<u64> {
        let is_short = |&bits: &u64| {
            !Forecast::of(&Self { q_bits: Some(bits), ..self.clone() })
                .is_ok_and(|forecast| is_enough(&forecast))
        };
        let sizes: Vec<u64> = (start..=self.most_q_bits()).collect();
        sizes.get(sizes.partition_point(is_short)).copied()
    }
}
