//! Where names do not say which primes are q and r, arithmetic does.

use num_bigint::BigInt;
use num_traits::One;

use super::{cell, fields::Fields, names::Key};
use crate::arith::primes::is_prime;
use crate::error::{error, excerpt};
use crate::verify::verify;

/// Of the last so many values without a role, only so many primes, of up to this length, are tried in
/// pairs.
const MOST_VALUES: usize = 256;
const MOST_PRIMES: usize = 12;
const LONGEST_BITS: u64 = 4096;
/// The largest embedding degree that counts as small. For a toy r the limit is r/4.
const SMALL_DEGREE: u32 = 100;
/// With no small degree, a pair is tried on the curve only if its cofactor has at most these bits.
const COFACTOR_BITS: u64 = 16;
/// A prime of up to this length may have a small degree by chance.
const STRAY_BITS: u64 = 32;

/// Whether a name suggests that its value should be prime.
fn suggests_a_prime(name: &str) -> bool {
    let name = name.to_lowercase();
    ["p", "q"].contains(&&*name)
        || ["field", "modulus", "order", "prime"].iter().any(|word| name.contains(word))
}

fn has_a_small_degree(q: &BigInt, r: &BigInt) -> bool {
    let powers = std::iter::successors(Some(q % r), |power| Some(power * q % r));
    (1..=SMALL_DEGREE)
        .zip(powers)
        .find(|(_, power)| power.is_one())
        .is_some_and(|(k, _)| k > 1 && *r > (4 * k).into())
}

impl Fields<'_> {
    /// Takes spare values as the coordinates of G2, if there are two coefficients of each.
    pub fn join_coefficients(&mut self) {
        let part = |key, power| {
            self.spare.iter().position(|field| {
                !field.text.is_empty() && Key::of_coefficient(&field.name) == Some((key, power))
            })
        };
        let parts = [Key::X2, Key::Y2].map(|key| part(key, 0).zip(part(key, 1)));
        let ([Some(x), Some(y)], false) = (parts, self.has(Key::X2) || self.has(Key::Y2)) else {
            return;
        };
        for (key, (low, high)) in [(Key::X2, x), (Key::Y2, y)] {
            let [low, high] = [low, high].map(|i| self.spare[i].clone());
            self.defer(key, &high.name);
            self.offer(low.name, Some(key), format!("[{}, {}]", low.text, high.text));
        }
        self.remove_spares(&[x.0, x.1, y.0, y.1]);
    }

    fn remove_spares(&mut self, indices: &[usize]) {
        let mut index = 0..;
        self.spare.retain(|_| index.next().is_some_and(|i| !indices.contains(&i)));
    }

    /// If q or r has no name, takes the pair of primes that the curve confirms, or else the pair with
    /// a small embedding degree. If both p and q are named, either may be the field. Returns a note on the choice.
    pub fn assign_roles(&mut self) -> Option<String> {
        let has_r = [Key::R, Key::N, Key::CurveOrder].into_iter().any(|key| self.has(key));
        if (has_r && self.has(Key::Q)) || self.spare.is_empty() {
            return None;
        }
        let mut base = self.clone();
        let mut free = |key| {
            let field =
                base.keyed.remove(base.keyed.iter().position(|(known, _)| *known == key)?).1;
            base.spare.push(field);
            Some(base.spare.len() - 1)
        };
        let named_q = free(Key::Q);
        let named_r =
            [Key::R, Key::N, Key::CurveOrder].into_iter().find_map(|key| Some((key, free(key)?)));
        let (mut primes, mut suspect) = (Vec::<(usize, BigInt)>::new(), None);
        for (i, field) in base
            .spare
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, field)| !field.text.is_empty())
            .take(MOST_VALUES)
        {
            let n = cell::integer(cell::trimmed(&field.text)).unwrap_or_default();
            if !(3..=LONGEST_BITS).contains(&n.bits())
                || primes.iter().any(|(_, known)| *known == n)
            {
                continue;
            }
            if is_prime(&n) {
                primes.push((i, n));
            } else if n.bits() > STRAY_BITS && suggests_a_prime(&field.name) {
                suspect = Some(excerpt(&field.name));
            }
        }
        primes.sort_by_key(|(_, n)| std::cmp::Reverse(n.bits()));
        primes.truncate(MOST_PRIMES);

        let is_called = |i: usize, name: &str| base.spare[i].name.eq_ignore_ascii_case(name);
        let may_be_q =
            |i| named_q.is_none_or(|q| q == i || (is_called(i, "p") && is_called(q, "q")));
        let reading = |q: usize, r: usize| {
            let mut fields = base.clone();
            let r_key = named_r.map_or(Key::R, |(key, _)| key);
            fields
                .keyed
                .extend([(Key::Q, q), (r_key, r)].map(|(key, i)| (key, base.spare[i].clone())));
            fields.remove_spares(&[q, r]);
            fields
        };
        let has_a_curve_or_trace = [Key::A, Key::B, Key::T].into_iter().any(|key| self.has(key));
        let (mut confirmed, mut small) = (Vec::new(), Vec::new());
        for (&(i, ref q), &(j, ref r)) in
            primes.iter().flat_map(|q| primes.iter().map(move |r| (q, r)))
        {
            if i == j
                || !may_be_q(i)
                || named_r.is_some_and(|(_, named)| named != j)
                || r.bits() > q.bits() + 1
            {
                continue;
            }
            let is_small = has_a_small_degree(q, r);
            let holds = || reading(i, j).claim().is_ok_and(|claim| verify(&claim).is_valid());
            if has_a_curve_or_trace && (is_small || q.bits() <= r.bits() + COFACTOR_BITS) && holds()
            {
                confirmed.push((i, j));
            }
            // If q and the curve are named, r can be derived, so a stray short prime must not replace it.
            let is_likely = !has_a_curve_or_trace || named_q != Some(i) || r.bits() > STRAY_BITS;
            small.extend((is_small && is_likely).then_some((i, j)));
        }
        let words = |&(q, r): &(usize, usize)| {
            let [q, r] = [q, r].map(|i| excerpt(&base.spare[i].name));
            format!("{q} as the field's size q and {r} as the subgroup's order r")
        };
        match if confirmed.is_empty() { &small[..] } else { &confirmed[..] } {
            [] => {
                let is_valid = || self.claim().is_ok_and(|claim| verify(&claim).is_valid());
                if let Some(name) = suspect.filter(|_| !primes.is_empty() && !is_valid()) {
                    self.fail(error!(NotPrime: "no two primes fit as q and r, and {name} is not prime; check it, or name the two primes q and r"));
                }
                None
            }
            [only] => {
                *self = reading(only.0, only.1);
                Some(format!("arithmetic takes {}", words(only)))
            }
            [first, second, ..] => {
                self.fail(error!(Conflict: "two readings fit: {}, or {}; name the two primes q and r", words(first), words(second)));
                None
            }
        }
    }
}
