//! Lenstra's elliptic curve method, on Montgomery curves with Suyama's parametrisation.
//!
//! Stage 1 multiplies a point by every prime power up to B1. Stage 2 then catches one more prime
//! p = m·W ± j up to 100·B1, since p kills the point just if m·W and j times it share their x.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use crate::arith::modular::{LONG, MEDIUM, Wide};
use crate::field::{Field, PrimeField, Ring};
use crate::runner::{Stoppable, interruption_point};

/// The giant step W of stage 2.
const WHEEL: usize = 630;
const B2_OVER_B1: usize = 100;

/// What all the curves of one B1 share.
pub(super) struct Bounds {
    b1: usize,
    primes: primal::Sieve,
    /// The product of stage 1's prime powers.
    multiplier: BigUint,
}

impl Bounds {
    pub fn new(b1: usize) -> Self {
        let primes = primal::Sieve::new(B2_OVER_B1 * b1 + 2 * WHEEL);
        let multiplier =
            primes.primes_from(2).take_while(|&p| p <= b1).map(|p| p.pow(b1.ilog(p))).product();
        Self { b1, primes, multiplier }
    }

    /// Returns a proper factor of the odd n, if the curve with the parameter σ ≥ 6 finds one.
    pub fn try_curve(&self, n: &BigUint, sigma: u64) -> Stoppable<Option<BigUint>> {
        // Montgomery's arithmetic needs only an odd modulus.
        let factor = match n.bits().div_ceil(64) as usize {
            ..=MEDIUM => self.gcd_on(&PrimeField::<MEDIUM>::new(n), sigma)?,
            _ => self.gcd_on(&PrimeField::<LONG>::new(n), sigma)?,
        };
        Ok(Some(factor).filter(|factor| !factor.is_one() && factor != n))
    }

    fn gcd_on<const N: usize>(&self, f: &PrimeField<N>, sigma: u64) -> Stoppable<BigUint> {
        let (n, sigma) = (f.characteristic(), BigUint::from(sigma));
        let (u, v) = (sigma.pow(2) - 5u8, sigma * 4u8);
        let divisor = u.pow(3) * v.pow(3) * 16u8 % n;
        let Some(inverse) = divisor.modinv(n) else { return Ok(divisor.gcd(n)) };
        // x = u³/v³, and (A + 2)/4 = (v − u)³·(3u + v)/(16·u³·v).
        let x = f.of(&(u.pow(6) * 16u8 * &inverse % n));
        let quarter = (&v + n - &u % n).pow(3) * (u * 3u8 + &v) * v.pow(2) * inverse % n;
        let curve = Curve { f, quarter: f.of(&quarter), one: f.one() };
        let [point, _] = curve.ladder(&self.multiplier, &[x, f.one()])?;
        let point = match curve.affine(&[point]) {
            Ok(x) => [x[0], f.one()],
            Err(factor) => return Ok(factor),
        };

        let double = curve.double(&point);
        let mut odd = vec![point, curve.sum(&double, &point, &point)];
        (2..WHEEL / 4 + 1).for_each(|i| odd.push(curve.sum(&odd[i - 1], &double, &odd[i - 2])));
        let steps = Vec::from_iter((1..WHEEL / 2).filter(|j| j.gcd(&WHEEL) == 1));
        let mut points = Vec::from_iter(steps.iter().map(|j| odd[j / 2]));
        let giant = curve.ladder(&WHEEL.into(), &point)?[0];
        let rounds = self.b1 / WHEEL..=B2_OVER_B1 * self.b1 / WHEEL;
        let [mut at, mut next] = curve.ladder(&(*rounds.start()).into(), &giant)?;
        let (mut product, rounds) = (f.one(), Vec::from_iter(rounds));
        // One inversion makes the baby steps and a stretch of giant steps affine.
        for rounds in rounds.chunks(512) {
            points.truncate(steps.len());
            for _ in rounds {
                points.push(at);
                (at, next) = (next, curve.sum(&next, &giant, &at));
            }
            let xs = match curve.affine(&points) {
                Ok(xs) => xs,
                Err(factor) => return Ok(factor),
            };
            for (m, x) in rounds.iter().zip(&xs[steps.len()..]) {
                interruption_point()?;
                let has_a_prime = |j: usize| {
                    self.primes.is_prime(m * WHEEL + j) || self.primes.is_prime(m * WHEEL - j)
                };
                for (_, baby) in steps.iter().zip(&xs).filter(|(j, _)| has_a_prime(**j)) {
                    product = f.mul(&product, &f.sub(x, baby));
                }
            }
        }
        Ok(f.integer(&product).gcd(n))
    }
}

/// (X : Z), which stands for a point and its opposite.
type Point<const N: usize> = [Wide<N>; 2];

/// y² = x³ + A·x² + x, with `quarter` = (A + 2)/4.
struct Curve<'a, const N: usize> {
    f: &'a PrimeField<N>,
    quarter: Wide<N>,
    one: Wide<N>,
}

impl<const N: usize> Curve<'_, N> {
    fn double(&self, [x, z]: &Point<N>) -> Point<N> {
        let f = self.f;
        let (plus, minus) = (f.square(&f.add(x, z)), f.square(&f.sub(x, z)));
        let gap = f.sub(&plus, &minus);
        [f.mul(&plus, &minus), f.mul(&gap, &f.add(&minus, &f.mul(&self.quarter, &gap)))]
    }

    /// Returns P + Q, given P − Q.
    fn sum(&self, p: &Point<N>, q: &Point<N>, [x, z]: &Point<N>) -> Point<N> {
        let f = self.f;
        let cross = |p: &Point<N>, q: &Point<N>| f.mul(&f.sub(&p[0], &p[1]), &f.add(&q[0], &q[1]));
        let (first, second) = (cross(p, q), cross(q, p));
        let top = f.square(&f.add(&first, &second));
        [
            if *z == self.one { top } else { f.mul(z, &top) },
            f.mul(x, &f.square(&f.sub(&first, &second))),
        ]
    }

    /// Returns m·P and (m + 1)·P, for m ≥ 1.
    fn ladder(&self, m: &BigUint, point: &Point<N>) -> Stoppable<[Point<N>; 2]> {
        let mut pair = [*point, self.double(point)];
        for bit in (0..m.bits() - 1).rev().map(|i| usize::from(m.bit(i))) {
            interruption_point()?;
            pair[1 - bit] = self.sum(&pair[0], &pair[1], point);
            pair[bit] = self.double(&pair[bit]);
        }
        Ok(pair)
    }

    /// Returns each X/Z by Montgomery's trick, or else the gcd of the modulus with the product of the Z.
    fn affine(&self, points: &[Point<N>]) -> Result<Vec<Wide<N>>, BigUint> {
        let (f, mut product) = (self.f, self.one);
        let mut xs = Vec::from_iter(points.iter().map(|[x, z]| {
            let scaled = f.mul(x, &product);
            product = f.mul(&product, z);
            scaled
        }));
        let (product, n) = (f.integer(&product), f.characteristic());
        let mut inverse = f.of(&product.modinv(n).ok_or_else(|| product.gcd(n))?);
        for (x, [_, z]) in xs.iter_mut().zip(points).rev() {
            (*x, inverse) = (f.mul(x, &inverse), f.mul(&inverse, z));
        }
        Ok(xs)
    }
}
