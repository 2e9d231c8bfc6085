//! Plans the optimal ate pairing (Vercauteren, "Optimal pairings", 2010) for k = 4, 6, 8 or 12.
//!
//! The final exponent is the *easy part* (q^k − 1)/Φ_k(q) times the *hard part* Φ_k(q)/r. The
//! Frobenius map π acts on G2, and on a value after the easy part, as a primitive k-th root of unity
//! ζ. So loops and exponents are elements of Z\[ζ\]. The loop is a short element of the ideal
//! (r, ζ − q). If g generates that ideal, (q − ζ)/g serves as the hard part: its value at q is
//! Φ_k(q)/r times a unit modulo r.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::centered;
use crate::field::Ring;
use crate::field::cyclotomic::{Cyclotomic, Element, value_at};
use crate::runner::{Stoppable, interruption_point};

/// The number of short vectors whose best loop is worked out, each in its k rotations by ζ.
const SHORTLIST: usize = 8;
/// The costs of a squaring and of a Frobenius map in F_(q^k), if a multiplication costs 1.
const SQUARING: f64 = 0.4;
const FROBENIUS: f64 = 0.3;

pub(crate) struct Plan {
    /// A step 0 doubles the running point, and ±(i + 1) adds ±πⁱ(Q), for Q in G2. The first step
    /// starts the point, and the last reaches the identity.
    pub steps: Vec<i8>,
    /// Each stage is a product of powers of earlier values. Value 0 is the result of the easy part.
    pub hard_part: Vec<Vec<Power>>,
    /// The result is the reduced Tate pairing of (Q, P) to this power.
    pub tate_power: BigUint,
}

/// A value to the power q^`frobenius` times an integer, whose digits start with the lowest.
pub(crate) struct Power {
    pub base: usize,
    pub frobenius: usize,
    pub digits: Vec<i8>,
}

/// Returns `None` if r is so small that every short loop meets the identity or gives 1.
pub(crate) fn plan(k: usize, q: &BigUint, r: &BigUint) -> Stoppable<Option<Plan>> {
    let ring = Cyclotomic::new(k);
    let generator = ring.generator(r, q)?;
    let (signed_q, signed_r) = (&BigInt::from(q.clone()), &BigInt::from(r.clone()));

    // A family's sparse loop is often a small multiple of the shortest vector.
    let mut multiples = Vec::from_iter(ring.small(2).map(|factor| ring.mul(&generator, &factor)));
    let weight = |c: &Element| stage_cost(&stage(&[(0, c)], 2)) as u64;
    multiples.sort_by_cached_key(weight);
    let (mut loops, most) = (Vec::new(), SHORTLIST * k);
    // r itself is the fallback.
    for c in multiples.iter().take(most).chain([&ring.linear(r.clone(), 0)]) {
        interruption_point()?;
        let steps = steps(&ring, k, c);
        loops.extend(loop_power(&steps, k, signed_q, signed_r).map(|power| (steps, power)));
    }
    let Some((steps, of_loop)) = loops.into_iter().min_by_key(|(steps, _)| steps.len()) else {
        return Ok(None);
    };

    let units = ring.small(1).filter(|unit| ring.norm(unit).is_one());
    let choices =
        units.flat_map(|unit| hard_parts(&ring, &ring.mul(&generator, &unit), signed_q, r));
    let cost = |stages: &[Vec<Power>]| stages.iter().map(|stage| stage_cost(stage)).sum::<f64>();
    let (hard_part, exponent) =
        choices.min_by(|a, b| cost(&a.0).total_cmp(&cost(&b.0))).expect("1 is a unit");
    // The norm of q − ζ is Φ_k(q).
    let of_hard_part =
        value_at(&exponent, signed_q) * signed_r / ring.norm(&ring.linear(q.clone(), -1));
    Ok(Some(Plan {
        steps,
        hard_part,
        tate_power: (of_loop * of_hard_part).mod_floor(signed_r).into_parts().1,
    }))
}

/// An element of Z\[ζ\] with small coefficients.
type Small = [i8; 4];

fn small(a: &Element) -> Small {
    std::array::from_fn(|i| a.get(i).and_then(BigInt::to_i8).unwrap_or(0))
}

/// Returns each digit, an element with coefficients in {−1, 0, 1}, with the fewest additions of roots
/// of unity that make it.
fn digit_table(ring: &Cyclotomic, k: usize) -> BTreeMap<Small, Vec<i8>> {
    let mut digits = BTreeMap::from([([0; 4], Vec::new())]);
    for i in 0..k / 2 {
        let root = small(&ring.root(i));
        for ((digit, sum), sign) in
            digits.clone().iter().flat_map(|known| [(known, 1), (known, -1)])
        {
            let sum = [&sum[..], &[sign * (i as i8 + 1)]].concat();
            let known = digits
                .entry(std::array::from_fn(|j| digit[j] + sign * root[j]))
                .or_insert(sum.clone());
            *known = std::cmp::min_by_key(std::mem::take(known), sum, Vec::len);
        }
    }
    digits.retain(|digit, _| digit.iter().all(|x| x.abs() <= 1));
    digits
}

/// Returns the fewest steps that build c from doublings and the k roots of unity. It is a shortest
/// path over the bits from the lowest, whose states are the carries.
fn steps(ring: &Cyclotomic, k: usize, c: &Element) -> Vec<i8> {
    let digits = digit_table(ring, k);
    // Each carry has a path: its number of steps, and its top digit as an index in `links`. A link is
    // the index of the digit below, and this digit's additions.
    let mut paths = BTreeMap::from([([0; 4], (0, usize::MAX))]);
    let (mut links, mut best) = (Vec::<(usize, &[i8])>::new(), (usize::MAX, 0));
    for bit in 0..c.iter().map(BigInt::bits).max().unwrap_or(0) + 2 {
        let bits: Small = std::array::from_fn(|i| c.get(i).is_some_and(|x| x.bit(bit)).into());
        // A path ends when its carry cancels the higher bits.
        let higher = Vec::from_iter(c.iter().map(|x| -(x >> (bit + 1))));
        let last_carry = higher.iter().all(|x| x.bits() <= 2).then(|| small(&higher));
        let mut next = BTreeMap::new();
        for (carry, (length, link)) in paths {
            for (digit, sum) in &digits {
                let rest: Small = std::array::from_fn(|i| carry[i] + bits[i] - digit[i]);
                if rest.iter().all(|x| x % 2 == 0) {
                    let known = next.entry(rest.map(|x| x / 2)).or_insert((usize::MAX, 0));
                    if length + sum.len() + 1 < known.0 {
                        *known = (length + sum.len() + 1, links.len());
                        links.push((link, sum));
                    }
                }
            }
        }
        best = last_carry.and_then(|carry| next.get(&carry)).map_or(best, |&path| path.min(best));
        paths = next;
    }
    let from_the_top = std::iter::successors(links.get(best.1), |(lower, _)| links.get(*lower));
    // A doubling goes between every two digits.
    Vec::from_iter(from_the_top.map(|(_, sum)| *sum)).join(&0)
}

/// Returns the power of the Tate pairing that a loop gives, by Vercauteren's theorem 1. Returns
/// `None` if that is 0, or if a step before the last meets the identity or adds a point to itself.
fn loop_power(steps: &[i8], k: usize, q: &BigInt, r: &BigInt) -> Option<BigInt> {
    let (mut c, residue) = (vec![BigInt::ZERO; k / 2], q % r);
    for (index, &step) in steps.iter().enumerate() {
        let Some(i) = usize::from(step.unsigned_abs()).checked_sub(1) else {
            c.iter_mut().for_each(|x| *x <<= 1);
            continue;
        };
        let is_doubling =
            (value_at(&c, &residue) - residue.pow(i as u32) * step.signum()).is_multiple_of(r);
        c[i] += step.signum();
        if is_doubling || value_at(&c, &residue).is_multiple_of(r) != (index + 1 == steps.len()) {
            return None;
        }
    }
    let derivative = Vec::from_iter((1..k / 2).map(|i| &c[i] * i));
    let divisor = (q.pow(k as u32 - 1) * k).modinv(r)?;
    let power =
        value_at(&c, q) / r - (q.pow(k as u32) - 1) / r * value_at(&derivative, q) * divisor;
    Some(power).filter(|power: &BigInt| !power.is_multiple_of(r))
}

/// Returns two ways to raise to (q − ζ)/g, each with that exponent. One is a single stage. The other
/// writes q = T + n·r, and takes (T − ζ)/g + n·(the other conjugates of g), a factor at a time. That
/// is far cheaper if g is the sparse T − ζ.
fn hard_parts(
    ring: &Cyclotomic,
    g: &Element,
    q: &BigInt,
    r: &BigUint,
) -> [(Vec<Vec<Power>>, Element); 2] {
    let best = |terms: &[(usize, &Element)]| {
        let widths = (2..=7).map(|width| stage(terms, width));
        widths.min_by(|a, b| stage_cost(a).total_cmp(&stage_cost(b))).expect("there are widths")
    };
    let over_g = |n: &BigInt| ring.quotient(&ring.linear(n.clone(), -1), g);
    let (whole, t) = (over_g(q), centered(q, r));
    let (n, low) = (ring.linear((q - &t) / BigInt::from(r.clone()), 0), over_g(&t));
    let factors = [vec![n], ring.conjugates(g)].concat();
    let staged = factors.iter().enumerate().map(|(i, factor)| match i + 1 == factors.len() {
        true => best(&[(i, factor), (0, &low)]),
        false => best(&[(i, factor)]),
    });
    [(vec![best(&[(0, &whole)])], whole.clone()), (staged.collect(), whole)]
}

/// Returns the product of each numbered value to its exponent, in windows of `width` bits.
fn stage(terms: &[(usize, &Element)], width: u32) -> Vec<Power> {
    let powers = terms.iter().flat_map(|&(base, exponent)| {
        let non_zero = exponent.iter().enumerate().filter(|(_, n)| !n.is_zero());
        non_zero.map(move |(frobenius, n)| Power {
            base,
            frobenius,
            digits: signed_digits(n, width),
        })
    });
    powers.collect()
}

fn stage_cost(powers: &[Power]) -> f64 {
    let table = |power: &Power| {
        power.digits.iter().map(|digit| digit.unsigned_abs() / 2).max().map_or(0.0, f64::from)
    };
    let of_base = |same: &[Power]| same.iter().map(table).fold(0.0, f64::max);
    let of_power = |power: &Power| {
        let images = if power.frobenius > 0 { FROBENIUS * (table(power) + 1.0) } else { 0.0 };
        power.digits.iter().filter(|digit| **digit != 0).count() as f64 + images
    };
    let squarings = powers.iter().map(|power| power.digits.len()).max().unwrap_or(0);
    powers.chunk_by(|a, b| a.base == b.base).map(of_base).sum::<f64>()
        + powers.iter().map(of_power).sum::<f64>()
        + SQUARING * squarings as f64
}

/// Returns the non-adjacent form of n with windows of `width` bits, the lowest digit first.
pub(crate) fn signed_digits(n: &BigInt, width: u32) -> Vec<i8> {
    let (mut rest, mut digits) = (n.abs(), Vec::new());
    while !rest.is_zero() {
        let low = rest.iter_u64_digits().next().unwrap_or(0) as i64;
        // The lowest bits, read as a signed number.
        let digit = if low % 2 == 0 { 0 } else { low << (64 - width) >> (64 - width) };
        rest = (rest - digit) >> 1;
        digits.push(if n.is_negative() { -digit } else { digit } as i8);
    }
    digits
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The hand-made loop of BLS12-381 has 63 doublings and 5 additions, and leaves out the last.
    #[test]
    fn a_family_gets_its_sparse_loop_and_its_exponent_is_right() {
        let x = -BigInt::from(0xd201_0000_0001_0000u64);
        let r = x.pow(4) - x.pow(2) + 1;
        let q: BigInt = (&x - 1u8).pow(2) * &r / 3 + &x;
        let plan = plan(12, q.magnitude(), BigInt::magnitude(&r)).unwrap().unwrap();
        assert!(plan.steps.len() <= 1 + 63 + 5 + 1);
        let mut values = vec![BigInt::one()];
        for stage in &plan.hard_part {
            let term = |Power { base, frobenius, digits }: &Power| {
                let n = digits.iter().rfold(BigInt::ZERO, |sum, &digit| sum * 2 + digit);
                &values[*base] * q.pow(*frobenius as u32) * n
            };
            values.push(stage.iter().map(term).sum());
        }
        let (multiple, rest) = values.pop().unwrap().div_rem(&((q.pow(4) - q.pow(2) + 1) / &r));
        assert!(rest.is_zero() && !multiple.is_multiple_of(&r));
        assert!(plan.hard_part.iter().map(|stage| stage_cost(stage)).sum::<f64>() < 190.0);
    }
}
