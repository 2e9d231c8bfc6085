//! The roots for k = 3, 4 and 6, with no sieve of r and no exponentiation.
//!
//! Let f(x) = x² + δx + 1, with δ = 0 for k = 4 and δ = 1 otherwise. A prime r ≡ 1 (mod k) has one
//! root x of f with 0 ≤ x < r/2 − δ/2. Its primitive k-th roots of unity are then x and −x − δ, or
//! their negatives for k = 6. In a triple |g| ≤ 2√q + 1, so f(x) = m·r with m up to about
//! 4·r^(ρ−1). For each such *multiplier* m, x runs through the roots of f modulo m.

use num_bigint::BigUint;

use super::Root;
use crate::arith::integer::Int;
use crate::arith::primes::Tester;
use crate::arith::quadratic::{QuadraticField, forms::for_each_root};
use crate::params::Range;
use crate::search::{Job, cost::most_multiplier, sweep::Sweep, tuning::LONGEST_BATCH};

/// The roots of this many pairs (m, x) are held at once, or of more if there are many m.
const PAIRS_OF_A_PIECE: f64 = 65_536.0;

/// The end of the first part of a range whose roots fit in memory. From r = a to b there are about
/// 0.7·√M·(√b − √a) pairs, if M bounds the multiplier.
pub(crate) fn end_of_piece(job: &Job, range: &Range) -> BigUint {
    let most = most_multiplier(job, range);
    (range.start().sqrt() + (PAIRS_OF_A_PIECE.max(4.0 * most) / most.sqrt()) as u64 + 1u8).pow(2)
}

/// One polynomial f, and the job's k that it serves.
pub(crate) struct Pairs {
    delta: i64,
    /// The index of each k, and the sign that turns x into a root of order k.
    degrees: Vec<(usize, i64)>,
    /// The roots (m, x) of f modulo each multiplier, ascending.
    roots: Vec<(u32, u32)>,
}

impl Pairs {
    pub fn all(job: &Job) -> Vec<Self> {
        let of = |(delta, d): (i64, u64)| {
            let degrees =
                job.degrees.iter().enumerate().filter(|(_, k)| (k.get() == 4) == (d == 1));
            let degrees =
                Vec::from_iter(degrees.map(|(i, k)| (i, if k.get() == 6 { -1 } else { 1 })));
            (!degrees.is_empty()).then(|| {
                let (mut roots, most) = (Vec::new(), most_multiplier(job, &job.range) as u64);
                let field = QuadraticField::of_square_free(d);
                for_each_root(field, most, &mut |m, x| roots.push((m as u32, x as u32)));
                roots.sort_unstable();
                Self { delta, degrees, roots }
            })
        };
        // δ, and the D for which the roots of f lie in Q(√−D).
        [(0, 1), (1, 3)].into_iter().filter_map(of).collect()
    }
}

/// Returns every root that may give a triple in a range.
pub(super) fn roots<T: Int>(sweep: &Sweep, range: &Range) -> Vec<Root<T>> {
    let [first, last] = [range.start(), range.end()].map(T::from_big);
    let most = most_multiplier(sweep.job, range);
    let mut tester = sweep.buffers.lend(|| Tester::new(sweep.kernel));
    let (mut found, mut rs, mut xs) = (Vec::new(), Vec::new(), Vec::<T>::new());
    for Pairs { delta, degrees, roots } in &sweep.pairs {
        let delta = T::of(*delta);
        let mut keep_primes = |rs: &mut Vec<T>, xs: &mut Vec<T>| {
            for &i in tester.primes(rs) {
                for &(degree, sign) in degrees {
                    let both = [xs[i].clone(), -xs[i].clone() - delta.clone()];
                    found.extend(both.map(|g| Root {
                        r: rs[i].clone(),
                        degree,
                        g: g * T::of(sign),
                    }));
                }
            }
            rs.clear();
            xs.clear();
        };
        for same_m in
            roots.chunk_by(|a, b| a.0 == b.0).take_while(|same| f64::from(same[0].0) <= most)
        {
            let m = T::of(same_m[0].0.into());
            let least_x = ((m.clone() * first.clone()).sqrt() - T::one()).max(T::zero());
            for &(_, root) in same_m {
                let mut x = (T::of(root.into()) - least_x.clone()).mod_floor(&m) + least_x.clone();
                let mut r = (x.clone() * (x.clone() + delta.clone()) + T::one()) / m.clone();
                while r <= last {
                    let slope = x.clone() + x.clone() + delta.clone();
                    // Only the smaller root of f modulo r has f′(x) < r.
                    if r >= first && slope < r && r.is_odd() {
                        rs.push(r.clone());
                        xs.push(x.clone());
                    }
                    r += &(slope + m.clone());
                    x += &m;
                    if rs.len() == LONGEST_BATCH {
                        keep_primes(&mut rs, &mut xs);
                    }
                }
            }
        }
        keep_primes(&mut rs, &mut xs);
    }
    found
}
