//! Enumerates the reduced binary quadratic forms of discriminant D*. Their number is the class
//! number.
//!
//! A form (a, b, c) has b = 2x + δ for a root x mod a of f(x) = x² + δx + (δ − D*)/4, where δ = D*
//! mod 2, and a reduced form has a ≤ √(|D*|/3). A depth-first search over the prime factorisations
//! of a builds these roots by the Chinese remainder theorem. The cost is about √|D*|, and the
//! result does not depend on the Riemann hypothesis.

use num_modular::{ModularCoreOps, ModularUnaryOps};

use super::QuadraticField;
use crate::arith::roots::sqrt::inverse_roots_of_small;

/// The form ax² + bxy + cy². It is reduced if −a < b ≤ a ≤ c, with b ≥ 0 if a = c.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Form {
    pub a: i64,
    pub b: i64,
    pub c: i64,
}

impl Form {
    /// Returns the equivalent reduced form, by Gauss's reduction algorithm.
    pub fn reduced(self) -> Self {
        let Self { a, b, c } = self;
        // Substitute x + shift·y for x, to bring b between −a and a.
        let shift = (a - b).div_euclid(2 * a);
        let (b, c) = (b + 2 * a * shift, c + shift * (b + a * shift));
        if a > c || (a == c && b < 0) {
            Self { a: c, b: -b, c: a }.reduced()
        } else {
            Self { a, b, c }
        }
    }
}

pub(crate) fn class_number(d: impl Into<QuadraticField>) -> u64 {
    let mut h = 0;
    for_each_form(d.into(), |_| h += 1);
    h
}

pub(crate) fn for_each_form(d: QuadraticField, mut visit: impl FnMut(Form)) {
    let (abs_discriminant, delta) = (d.abs_discriminant(), d.abs_discriminant() % 2);
    let bound = (abs_discriminant / 3).isqrt();
    for_each_root(d, bound, &mut |a, x| {
        let (a, b) = (a as i64, (2 * x + delta) as i64);
        let b = if b > a { b - 2 * a } else { b };
        let c = (b * b + abs_discriminant as i64) / (4 * a);
        if a < c || (a == c && b >= 0) {
            visit(Form { a, b, c });
        }
    });
}

/// Returns a table with the class number of each square-free D from `least` to `most` at index
/// D − `least`. It counts all their reduced forms at once, in about
/// `most` + (`most` − `least`)·√`most` steps.
pub(crate) fn class_numbers(least: u64, most: u64) -> Vec<u32> {
    let mut table = vec![0; (most - least + 1) as usize];
    // With b = 2x + δ, D is 4ac − b² for an odd b, and ac − x² for an even one.
    for (delta, scale) in [(1, 4), (0, 1)] {
        for a in 1..=(4 * most / scale / 3).isqrt() {
            for b in (delta..=a).step_by(2) {
                let (offset, step) = (b * b * scale / 4, a * scale);
                let first_c = a.max((least + offset).div_ceil(step));
                for c in first_c..=(most + offset) / step {
                    let d = c * step - offset;
                    let signs = if b == 0 || b == a || a == c { 1 } else { 2 };
                    table[(d - least) as usize] += signs * u32::from((d % 4 == 3) == (delta == 1));
                }
            }
        }
    }
    table
}

/// Returns whether the class number is above `limit`, quickly if it is far above. Each root with
/// a < √|D*|/2 gives a reduced form, so the first few often settle it.
pub(crate) fn class_number_exceeds(d: QuadraticField, limit: u64) -> bool {
    let bounds = std::iter::successors(Some(2 * limit), |bound| Some(4 * bound));
    let has_more = |bound| {
        let mut roots = 0;
        for_each_root(d, bound, &mut |_, _| roots += 1);
        roots > limit
    };
    bounds.take_while(|bound| *bound < d.abs_discriminant().isqrt() / 2).any(has_more)
        || class_number(d) > limit
}

/// Calls `visit(a, x)` for each root x of f modulo each a up to `bound`.
pub(crate) fn for_each_root(d: QuadraticField, bound: u64, visit: &mut impl FnMut(u64, u64)) {
    visit_roots(&prime_powers(d, bound), bound, 1, &[0], visit);
}

/// The roots of f modulo a prime power.
struct Roots {
    modulus: u64,
    roots: Vec<u64>,
}

/// Visits the roots modulo a, then recurses into the multiples of a up to `bound` that are formed
/// with powers of `primes`.
fn visit_roots(
    primes: &[Vec<Roots>],
    bound: u64,
    a: u64,
    roots: &[u64],
    visit: &mut impl FnMut(u64, u64),
) {
    roots.iter().for_each(|&x| visit(a, x));
    let in_reach = |power: &Roots| a * power.modulus <= bound;
    for (index, powers) in primes.iter().enumerate().take_while(|(_, powers)| in_reach(&powers[0]))
    {
        for Roots { modulus, roots: local } in powers.iter().take_while(|power| in_reach(power)) {
            let inverse = a.invm(modulus).expect("the moduli are coprime");
            let join = |x: u64| {
                local.iter().map(move |y| x + a * (y.subm(x, modulus) * inverse % modulus))
            };
            let joined: Vec<u64> = roots.iter().copied().flat_map(join).collect();
            visit_roots(&primes[index + 1..], bound, a * modulus, &joined, visit);
        }
    }
}

/// For each prime where f has a root, the roots modulo its powers up to `bound`.
fn prime_powers(d: QuadraticField, bound: u64) -> Vec<Vec<Roots>> {
    let (abs_discriminant, delta) = (d.abs_discriminant(), d.abs_discriminant() % 2);
    let f = |x: u64| x * x + delta * x + (delta + abs_discriminant) / 4;
    let lifted = |below: &Roots, p: u64| {
        let modulus = below.modulus * p;
        let lifts = below.roots.iter().flat_map(|&x| (0..p).map(move |i| x + i * below.modulus));
        let roots = (modulus <= bound).then(|| lifts.filter(|&x| f(x) % modulus == 0).collect());
        roots.filter(|roots: &Vec<u64>| !roots.is_empty()).map(|roots| Roots { modulus, roots })
    };

    let sieve = primal::Sieve::new(bound as usize + 3);
    let odd: Vec<u32> =
        sieve.primes_from(3).take_while(|&p| p as u64 <= bound).map(|p| p as u32).collect();
    let modulo_odd =
        odd.iter().zip(inverse_roots_of_small(abs_discriminant, &odd)).filter_map(|(&p, w)| {
            let p = u64::from(p);
            // 4·f(x) = (2x + δ)² − D*, so the roots are x = (b − δ)/2 with b² ≡ D* (mod p). As
            // w = 1/√D*, b = ±|D*|·w.
            let b = abs_discriminant % p * w % p;
            let mut roots = [b, p - b].map(|b| (b + p - delta) * p.div_ceil(2) % p).to_vec();
            roots.dedup();
            (b != 0 || abs_discriminant % p == 0).then_some(Roots { modulus: p, roots })
        });
    let modulo_two = lifted(&Roots { modulus: 1, roots: vec![0] }, 2);
    let with_powers = |first: Roots| {
        let p = first.modulus;
        std::iter::successors(Some(first), |below| lifted(below, p)).collect()
    };
    modulo_two.into_iter().chain(modulo_odd).map(with_powers).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcuts_agree_with_the_count_of_one_field() {
        for (least, most) in [(1, 3000), (250_000, 250_300)] {
            let table = class_numbers(least, most);
            for d in
                (least..=most).filter(|&d| crate::arith::primes::factor::square_free_part(d) == d)
            {
                let field = QuadraticField::of_square_free(d);
                assert_eq!(u64::from(table[(d - least) as usize]), class_number(field), "{d}");
                assert_eq!(class_number_exceeds(field, 40), class_number(field) > 40, "{d}");
            }
        }
    }
    use crate::arith::quadratic::Character;

    /// Dirichlet's formula is h = −(w / 2|D*|) · Σ n·χ(n) over 0 < n < |D*|, for w units.
    #[test]
    fn class_numbers_agree_with_dirichlets_sum() {
        let is_square_free = |d: &u64| (2..=d.isqrt()).all(|p| !d.is_multiple_of(p * p));
        for d in (1..1500).chain(99_990..100_010).filter(is_square_free) {
            let units = match d {
                1 => 4,
                3 => 6,
                _ => 2,
            };
            let d = QuadraticField::of_square_free(d);
            let (character, period) = (Character::new(d, 0), d.abs_discriminant());
            let sum: i64 = (1..period).map(|n| n as i64 * i64::from(character.at(n))).sum();
            assert_eq!(class_number(d) as i64, -units * sum / (2 * period as i64), "{d:?}");
        }
    }
}
