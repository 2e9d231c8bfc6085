//! Whether the t and q of a triple are values of a published family's polynomials.

use num_bigint::BigInt;
use num_traits::{Pow, Signed};

use super::table::{FAMILIES, Polynomial};
use crate::search::Triple;

/// A triple's place in a family of curves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// `MNT3`, `MNT4`, `MNT6`, `Freeman`, `BN`, or `BLS` or `KSS` followed by k.
    pub family: String,
    /// The x at which the family's polynomials give t and q.
    pub seed: BigInt,
}

/// Returns the name, t and q of the family of this k, other than BLS. The polynomials are as in the
/// taxonomy of Freeman, Scott and Teske.
fn family_of(k: u32) -> Option<(&'static str, Polynomial, Polynomial)> {
    let whole = |coefficients| Polynomial::new(coefficients, 1);
    let known =
        |name| FAMILIES.iter().find(|family| family.name == name).map(|family| family.q.clone());
    // For Kachisa, Schaefer and Scott, `runs[j][i]` is the coefficient of x^(j·n + i) in q, and
    // t is (a + b·x + c·x^(n+1))/a.
    let kss = |name, n: usize, [a, b, c]: [i64; 3], runs: [[i64; 3]; 3], divisor| {
        let (mut t, mut q) = (vec![0; n + 2], vec![0; 2 * n + 3]);
        (t[0], t[1], t[n + 1]) = (a, b, c);
        (0..9).for_each(|i| q[i / 3 * n + i % 3] += runs[i / 3][i % 3]);
        (name, Polynomial::new(&t, a), Polynomial::new(&q, divisor))
    };
    Some(match k {
        3 => ("MNT3", whole(&[-1, 6]), whole(&[-1, 0, 12])),
        4 => ("MNT4", whole(&[1, 1]), whole(&[1, 1, 1])),
        6 => ("MNT6", whole(&[1, 2]), whole(&[1, 0, 4])),
        10 => ("Freeman", whole(&[3, 5, 10]), whole(&[3, 10, 25, 25, 25])),
        12 => ("BN", whole(&[1, 0, 6]), known("BN")?),
        16 => ("KSS16", Polynomial::new(&[35, 41, 0, 0, 0, 2], 35), known("KSS16")?),
        18 => ("KSS18", Polynomial::new(&[7, 16, 0, 0, 1], 7), known("KSS18")?),
        8 => kss("KSS8", 2, [15, -11, 2], [[125, -82, -15], [0, 8, -3], [0, 2, 1]], 180),
        32 => kss(
            "KSS32",
            8,
            [3107, -56_403, -2],
            [
                [10_604_499_373, -4_948_305_594, 815_730_721],
                [742_560, -344_632, 57_120],
                [13, -6, 1],
            ],
            2_970_292,
        ),
        36 => kss(
            "KSS36",
            6,
            [259, 757, 2],
            [[823_543, -386_569, 117_649], [4781, -2510, 683], [7, -4, 1]],
            28_749,
        ),
        40 => kss(
            "KSS40",
            10,
            [1185, 6469, 2],
            [[48_828_125, -13_398_638, 9_765_625], [31_160, -10_568, 6232], [5, -2, 1]],
            1_123_380,
        ),
        _ => return None,
    })
}

/// The leading term of t gives |x| to within 3.
fn seed(t_of: &Polynomial, q_of: &Polynomial, t: &BigInt, q: &BigInt) -> Option<BigInt> {
    let leading = t_of.coefficients[t_of.degree() as usize];
    let size = (t * t_of.divisor / leading).abs().nth_root(t_of.degree());
    let mut near = (-3..=3).map(|step| &size + step).flat_map(|x| [-&x, x]);
    near.find(|x| t_of.at(x).as_ref() == Some(t) && q_of.at(x).as_ref() == Some(q))
}

/// For 3 | k, BLS has t = x + 1 and q = x + (x − 1)²·(z² ± z + 1)/3. An odd k takes the plus sign
/// and z = x^(k/3), and an even k the minus sign and z = x^(k/6).
fn is_bls(k: u32, x: &BigInt, q: &BigInt) -> bool {
    let (exponent, sign) = if k % 2 == 1 { (k / 3, 1) } else { (k / 6, -1) };
    k.is_multiple_of(3) && x.bits().saturating_sub(1) * u64::from(exponent) <= q.bits() && {
        let z: BigInt = Pow::pow(x, exponent);
        (x - 1) * (x - 1) * (&z * (&z + sign) + 1) == (q - x) * 3
    }
}

impl Triple {
    /// Returns the family whose polynomials give this t and q, however small the seed. r may have a
    /// cofactor in the family's order.
    ///
    /// ```
    /// let request = cpinch::Request::new("12".parse()?, cpinch::Subgroup::Prime(97u8.into()));
    /// let member = cpinch::generate(&request)?.parameters[0].triple.family().unwrap();
    /// assert_eq!((&*member.family, member.seed), ("BN", 1.into()));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn family(&self) -> Option<Member> {
        let (k, q, x) = (self.k.get(), self.q.clone().into(), &self.t - 1);
        let listed = family_of(k).and_then(|(name, t_of, q_of)| {
            Some(Member { family: name.into(), seed: seed(&t_of, &q_of, &self.t, &q)? })
        });
        listed.or_else(|| is_bls(k, &x, &q).then(|| Member { family: format!("BLS{k}"), seed: x }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::integer::is_square;

    #[test]
    fn every_seed_is_found_and_the_complete_families_have_their_d() {
        for (k, d) in [
            (3, 0),
            (4, 0),
            (6, 0),
            (10, 0),
            (12, 3),
            (8, 1),
            (16, 1),
            (18, 3),
            (32, 1),
            (36, 3),
            (40, 1),
        ] {
            let (name, t_of, q_of) = family_of(k).unwrap();
            let reach = 40 * t_of.divisor.min(200);
            let values = (-reach..=reach)
                .map(BigInt::from)
                .filter_map(|x| Some((t_of.at(&x)?, q_of.at(&x)?, x)));
            let values = Vec::from_iter(values);
            assert!(values.len() > 4, "{name}");
            for (t, q, x) in values {
                assert!(
                    is_square(((&q * 4u8 - &t * &t) * BigInt::from(d)).magnitude()),
                    "{name} at {x}"
                );
                assert_eq!(seed(&t_of, &q_of, &t, &q), Some(x), "{name}");
            }
        }
        assert!(is_bls(12, &(-2).into(), &37.into()) && !is_bls(24, &(-2).into(), &37.into()));
    }
}
