//! 1/√−D modulo each prime of a run, by Tonelli and Shanks.
//!
//! With r − 1 = 2^s·m and a = −D, the power w = a^((m−1)/2) makes b = a·w² an element of order
//! dividing 2^(s−1). Each of s − 1 levels halves that bound, by multiplying w by a power of
//! y = c^m where needed; at the end a·w² = 1. The lanes are sorted by descending s, so that the
//! ones at work on a level are a prefix of each column.

use std::hint::select_unpredictable;

use super::candidates::{Lane, gather, lanes_where, scatter};
use super::character::Character;
use super::lanes::{Exponent, Lanes};
use crate::params::Discriminant;

/// The part of the work that every D shares.
pub(crate) struct SquareRoots<L: Lanes> {
    /// The callers' lanes, by descending s.
    order: Vec<Lane>,
    lanes: L,
    twos: Vec<u32>,
    /// y, of order 2^s, in the lanes with s ≥ 2.
    generators: Vec<L::Residue>,
}

impl<L: Lanes> SquareRoots<L> {
    /// `twos` and `non_residues` give s and c for each lane.
    pub fn new(lanes: &L, twos: &[u32], non_residues: &[u64]) -> Self {
        let order = descending(twos);
        let twos = gather(twos, &order);
        let deep = &order[..twos.partition_point(|&s| s >= 2)];
        let generators = lanes.select(deep).power(&gather(non_residues, deep), Exponent::OddPart);
        Self { lanes: lanes.select(&order), order, twos, generators }
    }

    /// 1/√−D in each lane that is `wanted` and where −D is a non-zero square; elsewhere 0.
    pub fn inverse_root(&self, d: u64, wanted: &[bool]) -> Vec<L::Residue> {
        let chosen = lanes_where(&gather(wanted, &self.order));
        let (lanes, twos) = (self.lanes.select(&chosen), gather(&self.twos, &chosen));
        let at_level = |level: u32| twos.partition_point(|&s| s >= level);
        let mut y = gather(&self.generators, &chosen[..at_level(2)]);

        // This w is the one above up to a sign, which neither b nor the caller minds.
        let mut w = lanes.power(&vec![d; chosen.len()], Exponent::HalfOddPart);
        let mut b = lanes.negated(&lanes.constant(d));
        lanes.mul(&mut b, &lanes.raised(&w, 2));

        // On entering a level, y has order 2^level and b^(2^(level−1)) = 1.
        let (one, mut scratch) = (lanes.constant(1), Vec::new());
        for level in (2..=twos.first().copied().unwrap_or(0)).rev() {
            let n = at_level(level);
            b[..n].clone_into(&mut scratch);
            (2..level).for_each(|_| lanes.square(&mut scratch));
            let is_done = lanes.is_one(&scratch);
            for (((factor, done), one), y) in scratch.iter_mut().zip(is_done).zip(&one).zip(&y) {
                factor.clone_from(select_unpredictable(done, one, y));
            }
            lanes.mul(&mut w[..n], &scratch);
            lanes.square(&mut scratch);
            lanes.mul(&mut b[..n], &scratch);
            lanes.square(&mut y[..n]);
        }

        for (w, _) in w.iter_mut().zip(lanes.is_one(&b)).filter(|(_, is_square)| !is_square) {
            *w = L::zero();
        }
        let mut roots = vec![L::zero(); self.order.len()];
        scatter(&mut roots, &gather(&self.order, &chosen), w);
        roots
    }
}

/// 1/√−D in each lane, from a root ζ of order n = |D*| there. The Gauss sum Σ χ(a)·ζ^a has the
/// square D*, and takes n products where a square root takes two powers.
pub(crate) fn inverse_root_by_gauss<L: Lanes>(
    lanes: &L,
    zeta: &[L::Residue],
    d: Discriminant,
    character: &Character,
) -> Vec<L::Residue> {
    let n = d.conductor();
    let (mut sum, mut power) = (zeta.to_vec(), zeta.to_vec());
    for a in 2..n {
        lanes.mul(&mut power, zeta);
        match character.at(a) {
            1 => lanes.add(&mut sum, &power),
            -1 => lanes.sub(&mut sum, &power),
            _ => {}
        }
    }
    // The sum is √−D or 2√−D, and 1/√−D = √−D/(−D).
    lanes.mul(&mut sum, &lanes.negative_inverse(if n == d.get() { n } else { n / 2 } as u32));
    sum
}

/// The lanes by descending key, by counting. Equal keys keep their order, so that neighbours
/// still share the high bits of their exponents.
fn descending(keys: &[u32]) -> Vec<Lane> {
    let mut next = vec![0; keys.iter().max().map_or(0, |&most| most as usize + 1)];
    keys.iter().for_each(|&key| next[key as usize] += 1);
    let mut start = 0;
    for slot in next.iter_mut().rev() {
        start += std::mem::replace(slot, start);
    }
    let mut order = vec![0; keys.len()];
    for (lane, &key) in (0..).zip(keys) {
        order[next[key as usize]] = lane;
        next[key as usize] += 1;
    }
    order
}

#[cfg(test)]
mod tests {
    use num_bigint::{BigInt, BigUint};

    use super::*;
    use crate::arith::candidates::Candidates;
    use crate::arith::lanes::{FloatLanes, Kernel, MontgomeryLanes, WideLanes};
    use crate::arith::{non_residue::non_residues, prime::is_prime};

    fn check<L: Lanes>(base: BigUint) {
        let offsets =
            (1..4000u32).filter(|&n| (&base + n).bit(0) && is_prime(&(&base + n))).collect();
        let primes = Candidates { base, offsets, all_prime: true };
        let lanes = L::new(&primes, Kernel::best());
        let roots = SquareRoots::new(&lanes, &primes.twos(), &non_residues(&primes));
        for d in [1, 2, 3, 15, 779_246, 9_999_999_999_973] {
            let character = Character::new(Discriminant::new(d).unwrap(), 100);
            let splits = character.splits_each(&primes);
            for (lane, w) in (0..).zip(roots.inverse_root(d, &vec![true; primes.len()])) {
                let (r, w) = (BigInt::from(primes.get(lane)), lanes.integer::<BigInt>(lane, &w));
                let rest = if splits[lane as usize] { (&w * &w * d + 1) % &r } else { w };
                assert_eq!(rest, BigInt::ZERO, "D = {d}, r = {r}");
            }
        }
    }

    /// Each base but the first is one short of a prime with a large s.
    #[test]
    fn squares_get_their_inverse_root_and_the_rest_zero() {
        check::<FloatLanes>(0u8.into());
        check::<FloatLanes>((27u64 << 40).into());
        check::<MontgomeryLanes>((27u64 << 59).into());
        check::<WideLanes>(BigUint::from(3u8) << 189u8);
    }
}
