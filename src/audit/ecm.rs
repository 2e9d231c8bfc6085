//! Lenstra's elliptic curve method, on Montgomery curves with Suyama's parametrisation.
//!
//! Stage 1 multiplies a point by every prime power up to B1. Stage 2 then catches one more prime
//! p = m·W ± j up to 100·B1, since p·P = O just if m·W·P and j·P have the same x.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use crate::arith::kernel::Kernel;
use crate::arith::lanes::{Gang, Residues};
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

    /// Tries the curves with the parameters σ = `first`, `first` + 1, …, one in each lane, and returns
    /// a proper factor of the odd n if one finds any. `first` must be at least 6.
    pub fn try_curves(
        &self,
        n: &BigUint,
        first: u64,
        kernel: Kernel,
    ) -> Stoppable<Option<BigUint>> {
        let f = &Gang::new(n, kernel);
        let lanes = |number: &dyn Fn(BigUint, BigUint) -> BigUint| {
            f.residues(std::array::from_fn(|lane| {
                let sigma = BigUint::from(first + lane as u64);
                number(sigma.pow(2) - 5u8, sigma * 4u8)
            }))
        };
        // With u = σ² − 5 and v = 4σ: x = u³/v³, and (A + 2)/4 = (v − u)³·(3u + v)/(16·u³·v).
        let start = [lanes(&|u, _| u.pow(3)), lanes(&|_, v| v.pow(3))];
        let quarter = [
            lanes(&|u, v| (&v + n - &u % n).pow(3) * (u * 3u8 + v)),
            lanes(&|u, v| u.pow(3) * v * 16u8),
        ];
        let mut curves =
            Curves { f, quarter: Vec::new(), one: lanes(&|_, _| BigUint::one()), factor: None };
        let [x, quarter] = curves.affine(&[start, quarter]).try_into().expect("two were given");
        curves.quarter = quarter;
        let [point, _] = curves.ladder(&self.multiplier, &[x, curves.one.clone()])?;
        let point = [curves.affine(&[point]).remove(0), curves.one.clone()];

        let double = curves.double(&point);
        let mut odd = vec![point.clone(), curves.sum(&double, &point, &point)];
        (2..=WHEEL / 4).for_each(|i| odd.push(curves.sum(&odd[i - 1], &double, &odd[i - 2])));
        let steps = Vec::from_iter((1..WHEEL / 2).filter(|j| j.gcd(&WHEEL) == 1));
        let mut points = Vec::from_iter(steps.iter().map(|j| odd[j / 2].clone()));
        let [giant, _] = curves.ladder(&WHEEL.into(), &point)?;
        let rounds = Vec::from_iter(self.b1 / WHEEL..=B2_OVER_B1 * self.b1 / WHEEL);
        let ([mut at, mut next], mut product) =
            (curves.ladder(&rounds[0].into(), &giant)?, curves.one.clone());
        // One inversion makes the baby steps and a stretch of giant steps affine.
        for rounds in rounds.chunks(512) {
            points.truncate(steps.len());
            for _ in rounds {
                let after = curves.sum(&next, &giant, &at);
                points.push(std::mem::replace(&mut at, std::mem::replace(&mut next, after)));
            }
            let xs = curves.affine(&points);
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
        f.integers(&product).iter().for_each(|z| curves.note(z));
        Ok(curves.factor)
    }
}

/// (X : Z), which stands for a point and its opposite.
type Point = [Residues; 2];

/// A curve y² = x³ + A·x² + x in each lane, with `quarter` = (A + 2)/4.
struct Curves<'a> {
    f: &'a Gang,
    quarter: Residues,
    one: Residues,
    /// The first proper factor that has shown.
    factor: Option<BigUint>,
}

impl Curves<'_> {
    fn double(&self, [x, z]: &Point) -> Point {
        let f = self.f;
        let (plus, minus) = (f.square(f.add(x, z)), f.square(f.sub(x, z)));
        let gap = f.sub(&plus, &minus);
        [f.mul(&plus, &minus), f.mul(&gap, &f.add(&minus, &f.mul(&self.quarter, &gap)))]
    }

    /// Returns P + Q, given P − Q.
    fn sum(&self, p: &Point, q: &Point, [x, z]: &Point) -> Point {
        let f = self.f;
        let cross = |p: &Point, q: &Point| f.mul(&f.sub(&p[0], &p[1]), &f.add(&q[0], &q[1]));
        let (first, second) = (cross(p, q), cross(q, p));
        let top = f.square(f.add(&first, &second));
        [
            if *z == self.one { top } else { f.mul(z, &top) },
            f.mul(x, &f.square(f.sub(&first, &second))),
        ]
    }

    /// Returns m·P and (m + 1)·P, for m ≥ 1.
    fn ladder(&self, m: &BigUint, point: &Point) -> Stoppable<[Point; 2]> {
        let mut pair = [point.clone(), self.double(point)];
        for bit in (0..m.bits() - 1).rev().map(|i| usize::from(m.bit(i))) {
            interruption_point()?;
            pair[1 - bit] = self.sum(&pair[0], &pair[1], point);
            pair[bit] = self.double(&pair[bit]);
        }
        Ok(pair)
    }

    fn note(&mut self, z: &BigUint) {
        let (n, gcd) = (self.f.modulus(), z.gcd(self.f.modulus()));
        self.factor = self.factor.take().or(Some(gcd).filter(|gcd| !gcd.is_one() && gcd != n));
    }

    /// Returns each X/Z, by Montgomery's trick. A lane with a Z that has no inverse notes its factor,
    /// and is 0 from then on.
    fn affine(&mut self, points: &[Point]) -> Vec<Residues> {
        let (f, mut product) = (self.f, self.one.clone());
        let mut xs = Vec::from_iter(points.iter().map(|[x, z]| {
            let scaled = f.mul(x, &product);
            product = f.mul(&product, z);
            scaled
        }));
        let inverted = |z: BigUint| {
            z.modinv(f.modulus()).unwrap_or_else(|| {
                self.note(&z);
                BigUint::ZERO
            })
        };
        let mut inverse = f.residues(f.integers(&product).map(inverted));
        for (x, [_, z]) in xs.iter_mut().zip(points).rev() {
            (*x, inverse) = (f.mul(x, &inverse), f.mul(&inverse, z));
        }
        xs
    }
}
