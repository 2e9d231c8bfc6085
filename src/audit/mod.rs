//! What a point outside the group of order r can reveal of a secret, which depends on the small primes
//! of a cofactor (Barreto, Costello, Misoczki, Naehrig, Pereira and Zanon, "Subgroup security in
//! pairing-based cryptography", 2015).

mod ecm;
mod factoring;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use crate::arith::integer::is_square;
use crate::arith::primes::{factor::Factorization, is_prime};
use crate::curve::order::order;
use crate::error::{Error, Result, Setting, require};
use crate::family::cyclotomic_at;
use crate::limits::MAX_TOWER_DEGREE;
use crate::pairing::order_of_twist;
use crate::params::Discriminant;
use crate::runner::Activity;

/// A group is secure if the primes of its cofactor below r have a product of at most this.
const HARMLESS: u32 = 1 << 10;

/// A group that an unchecked point may fall outside of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// The cofactor is (q + 1 − t)/r.
    G1,
    /// The quadratic twist over F_q, whose "cofactor" is its whole order, q + 1 + t.
    Twist,
    /// The cofactor is that of G2 on the highest twist.
    G2,
    /// The cofactor is Φ_k(q)/r.
    Gt,
}

impl Group {
    /// Returns `G1`, `twist`, `G2` or `GT`.
    pub fn name(self) -> &'static str {
        ["G1", "twist", "G2", "GT"][self as usize]
    }
}

/// What is known of one group's cofactor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The group.
    pub group: Group,
    /// The product of `factors` and `unfactored`.
    pub cofactor: BigUint,
    /// The primes that were found, ascending, with their exponents.
    pub factors: Vec<(BigUint, u32)>,
    /// What is left. It includes any power of a composite r, which is never split.
    pub unfactored: Option<BigUint>,
    /// The length of the product of the factors below r.
    pub small_bits: u64,
    /// True if that product is at most 2^10 and nothing is unfactored. False if it is larger, or if
    /// the unfactored part is below r², and so has a prime below r. Otherwise, and for the twist, `None`.
    pub secure: Option<bool>,
    /// For a twist whose order is factored, half the bits of its largest prime.
    pub rho_bits: Option<u64>,
}

/// Audits a verified curve. G2 and GT need a k from 2 to 64.
pub(crate) fn findings(
    q: &BigUint,
    t: &BigInt,
    r: &BigUint,
    k: Option<&BigUint>,
    effort: u32,
) -> Result<Vec<Finding>, Error> {
    Setting::Effort.checked(&effort.into())?;
    let mut cofactors = vec![(Group::G1, order(q, t) / r), (Group::Twist, order(q, &-t))];
    if let Some(k) = k.and_then(BigUint::to_usize).filter(|k| (2..=MAX_TOWER_DEGREE).contains(k)) {
        let gap = q * 4u8 - t.magnitude().pow(2);
        let d =
            [1, 3].into_iter().find(|&d| is_square(&(&gap * d))).map(Discriminant::of_square_free);
        let degree = k.gcd(&d.map_or(2, |d| d.units() as usize));
        cofactors.push((Group::G2, order_of_twist(q, t, r, k / degree, degree, d) / r));
        cofactors.push((Group::Gt, cyclotomic_at(k, q) / r));
    }
    let (activity, count) = (Activity::begin("the factors"), cofactors.len() as f64);
    let r_is_composite = !is_prime(&BigInt::from(r.clone()));
    let finding = |(index, (group, cofactor)): (usize, (Group, BigUint))| {
        let mut open = cofactor.clone();
        let hidden = if r_is_composite {
            r.pow(factoring::divide_out(&mut open, r))
        } else {
            BigUint::one()
        };
        require!(!r_is_composite || open.gcd(r).is_one(), Insecure at R: "the cofactor of {} shares a prime with r, so anyone can factor r; take another curve", group.name());
        let reach = |share: f64| activity.reach((index as f64 + share) / count);
        let Factorization { powers: factors, rest } = factoring::factor(&open, effort, &reach)?;
        let unfactored = Some(rest * hidden).filter(|rest| !rest.is_one());
        let small: BigUint =
            factors.iter().filter(|(p, _)| p < r).map(|(p, e)| p.pow(*e)).product();
        let secure = match &unfactored {
            _ if group == Group::Twist => None,
            _ if small > HARMLESS.into() => Some(false),
            None => Some(true),
            Some(rest) => (*rest < r * r).then_some(false),
        };
        let largest = factors.last().filter(|_| group == Group::Twist && unfactored.is_none());
        let rho_bits = largest.map(|(p, _)| p.bits() / 2);
        Ok(Finding {
            group,
            cofactor,
            factors,
            unfactored,
            small_bits: small.bits(),
            secure,
            rho_bits,
        })
    };
    cofactors.into_iter().enumerate().map(finding).collect()
}
