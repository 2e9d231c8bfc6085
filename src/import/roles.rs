//! Where names do not say which primes are q and r, arithmetic does.

use num_bigint::BigInt;
use num_traits::One;

use super::{cell, fields::Fields, names::Key};
use crate::arith::primes::is_prime;
use crate::error::{error, excerpt};
use crate::verify::verify;

/// Only this many primes of a file, of up to this length, are tried in pairs.
const MOST_PRIMES: usize = 12;
const LONGEST_BITS: u64 = 4096;
/// The largest embedding degree that counts as small. For a toy r the limit is r/4.
const SMALL_DEGREE: u32 = 100;
/// With no small degree, a pair is tried on the curve only if its cofactor has at most these bits.
const COFACTOR_BITS: u64 = 16;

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
    /// a small embedding degree. The name q decides nothing beside a p. Returns a note on the choice.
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
        let mut primes = Vec::<(usize, BigInt)>::new();
        for (i, field) in base
            .spare
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, field)| !field.text.is_empty())
            .take(256)
        {
            let n = cell::integer(cell::trimmed(&field.text)).unwrap_or_default();
            if (3..=LONGEST_BITS).contains(&n.bits())
                && primes.iter().all(|(_, known)| *known != n)
                && is_prime(&n)
            {
                primes.push((i, n));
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
        let has_a_witness = [Key::A, Key::B, Key::T].into_iter().any(|key| self.has(key));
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
            if has_a_witness && (is_small || q.bits() <= r.bits() + COFACTOR_BITS) && holds() {
                confirmed.push((i, j));
            }
            // Where the rest gives r anyway, a stray small prime must not take its place by chance.
            let is_likely = !has_a_witness || named_q != Some(i) || r.bits() > 32;
            small.extend((is_small && is_likely).then_some((i, j)));
        }
        let words = |&(q, r): &(usize, usize)| {
            let [q, r] = [q, r].map(|i| excerpt(&base.spare[i].name));
            format!("{q} as the field's size q and {r} as the subgroup's order r")
        };
        match if confirmed.is_empty() { &small[..] } else { &confirmed[..] } {
            [] => None,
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
