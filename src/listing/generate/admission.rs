//! Step 1 for a request: the k and D that its r admits, or why there are none.

use num_bigint::{BigInt, BigUint};

use super::{MAX_COMPOSITE_BITS, Request, Subgroup};
use crate::arith::{integer::residue, primes::is_prime, quadratic::Character};
use crate::error::{Result, excerpt, refuse};
use crate::params::{Discriminant, EmbeddingDegree, friendly_field_modulus, list::joined};
use crate::search::blocks::MAX_BITS;

const SUGGESTIONS: usize = 5;

fn is_odd_prime(n: &BigUint) -> bool {
    n.bit(0) && is_prime(&BigInt::from(n.clone()))
}

impl Request {
    /// The request without the k and D that cannot serve it.
    pub fn admitted(mut self) -> Result<Self> {
        if self.degrees.len() > 1 && self.subgroup.is_drawn() {
            refuse!("a random r takes one k; give one, or give --r for a list");
        }
        if self.degrees.len() > 1 && self.degrees[0] == EmbeddingDegree::ONE {
            refuse!("k = 1 cannot be in a list; run it on its own");
        }
        let all = excerpt(joined(&self.degrees));
        self.degrees
            .retain(|k| !self.friendly_field || friendly_field_modulus(k.get().into()).is_some());
        if self.degrees.is_empty() {
            refuse!(
                "no field of degree k = {all} is pairing-friendly; use an even k = 2^i*3^j, such as 6, 8 or 12"
            );
        }
        let primes = self.check_subgroup()?;
        if self.degrees != [EmbeddingDegree::ONE] {
            self.keep_those_that_suit(&primes)?;
        }
        Ok(self)
    }

    /// Returns the primes of a given r.
    fn check_subgroup(&self) -> Result<Vec<BigUint>> {
        let (r, primes) = match &self.subgroup {
            Subgroup::Bits(bits) | Subgroup::CompositeBits(bits) => {
                let least = (self.r_twos + 1) * (1 + u32::from(self.subgroup.is_composite()));
                if *bits < least {
                    refuse!(
                        "no r of {bits} bits can be drawn with 2^{} dividing r - 1; raise --bits to {least} or more",
                        self.r_twos
                    );
                }
                return Ok(Vec::new());
            }
            Subgroup::Prime(r) => (r.clone(), vec![r.clone()]),
            Subgroup::Factors(primes) => (&primes[0] * &primes[1], primes.to_vec()),
            Subgroup::Unfactored(r) => (r.clone(), Vec::new()),
        };
        let most = if self.subgroup.is_composite() { MAX_COMPOSITE_BITS } else { MAX_BITS };
        if r.bits() > most.into() {
            refuse!("r has {} bits and the limit is {most}; give a smaller one", r.bits());
        }
        match &primes[..] {
            [_] if !is_odd_prime(&r) => refuse!(
                "r = {} is not an odd prime; give a prime r, or --bits for a random one, or see --composite",
                excerpt(&r)
            ),
            [p1, p2] if p1 == p2 || !primes.iter().all(is_odd_prime) => {
                refuse!("--factors: these are not two different odd primes; give such, as in 13,37")
            }
            [] if self.degrees != [EmbeddingDegree::ONE] => refuse!(
                "a composite r needs its factors unless k = 1; give --factors P,Q in place of --r"
            ),
            [] if !r.bit(0) || r.bits() < 2 || is_odd_prime(&r) => refuse!(
                "r = {} is not an odd composite; give one, or drop --composite",
                excerpt(&r)
            ),
            _ => {}
        }
        let twos = (&r - 1u8).trailing_zeros().unwrap_or(0);
        if twos < self.r_twos.into() {
            refuse!(
                "--r-two-adicity: this r has 2-adicity {twos}; ask for no more, or give --bits for a random r"
            );
        }
        Ok(primes)
    }

    /// If none suits, the error has the nearest k and the least D that do.
    fn keep_those_that_suit(&mut self, primes: &[BigUint]) -> Result<()> {
        let divides = |k: u32| primes.iter().all(|p| residue(p, k.into()) == 1);
        let splits = |d: &Discriminant| primes.iter().all(|p| Character::new(*d, 0).splits(p));
        let (listed, r) = (
            |values: Vec<u64>| joined(values).replace(',', ", "),
            if primes.len() > 1 { "p" } else { "r" },
        );
        let (both, mut faults) =
            (if primes.len() > 1 { " for both primes p" } else { "" }, Vec::new());
        if !self.degrees.iter().any(|k| divides(k.get())) {
            let mut others: Vec<u64> =
                (2..=EmbeddingDegree::MAX).filter(|&k| divides(k)).map(u64::from).collect();
            others.sort_by_key(|other| other.abs_diff(self.degrees[0].get().into()));
            others.truncate(SUGGESTIONS);
            others.sort();
            faults.push(format!(
                "k = {} does not divide {r} - 1{both}; try k = {}",
                excerpt(joined(&self.degrees)),
                listed(others)
            ));
        }
        if !self.discriminants.iter().any(splits) {
            let others = (1..).flat_map(Discriminant::new).filter(splits).map(Discriminant::get);
            let given = excerpt(joined(self.discriminants.iter().map(|d| format!("-{d}"))));
            faults.push(format!(
                "{given} is not a non-zero square mod {r}{both}; try D = {}",
                listed(others.take(SUGGESTIONS).collect())
            ));
        }
        if !faults.is_empty() {
            refuse!("{}", faults.join("; and "));
        }
        self.degrees.retain(|k| divides(k.get()));
        self.discriminants.retain(splits);
        Ok(())
    }
}
