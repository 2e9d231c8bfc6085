//! Integers with few non-zero signed binary digits, counted and numbered within an interval.
//!
//! Every integer has one *non-adjacent form*: binary digits from {−1, 0, 1} of which no two
//! neighbours are both non-zero. It has the fewest non-zero digits of any signed binary form, and
//! their number is the integer's *weight*.

use num_bigint::BigInt;
use num_integer::binomial;

/// The non-zero digits correspond to the bits in which 3n and n differ.
pub(super) fn weight(n: &BigInt) -> u32 {
    ((n.magnitude() * 3u8) ^ n.magnitude()).count_ones() as u32
}

/// A set of integers of given weights, indexed from 0 without being stored.
#[derive(Default)]
pub(super) struct Sparse {
    groups: Vec<Group>,
    pub len: u64,
}

/// The integers `prefix` plus a non-adjacent form of weight `digits` in the lowest `places`
/// positions.
struct Group {
    /// The index, in the whole set, of this group's first integer.
    first: u64,
    prefix: BigInt,
    places: u64,
    digits: u64,
}

impl Sparse {
    /// Adds the integers of this weight from `least` to `most`. Their count fits 64 bits for
    /// weights up to 6 and numbers of up to 1,025 bits.
    pub fn add(&mut self, weight: u32, least: &BigInt, most: &BigInt) {
        self.add_below(
            BigInt::ZERO,
            least.bits().max(most.bits()) + 1,
            weight.into(),
            [least, most],
        );
    }

    /// Adds the part of a group that lies from `least` to `most`. A group that straddles a bound is
    /// split by its highest digit below the prefix, and at most two of the parts straddle one
    /// again.
    fn add_below(&mut self, prefix: BigInt, places: u64, digits: u64, [least, most]: [&BigInt; 2]) {
        // No non-adjacent form of `places` digits exceeds 101010…, which is below 2^(places + 1)/3.
        let reach = if digits == 0 { BigInt::ZERO } else { (BigInt::from(2) << places) / 3 };
        let (low, high) = (&prefix - &reach, &prefix + &reach);
        if high < *least || low > *most || places + 1 < 2 * digits {
            return;
        }
        if low >= *least && high <= *most {
            self.groups.push(Group { first: self.len, prefix, places, digits });
            self.len += binomial(places + 1 - digits, digits) << digits;
            return;
        }
        for (place, sign) in (0..places).flat_map(|place| [(place, 1), (place, -1)]) {
            self.add_below(
                &prefix + (BigInt::from(sign) << place),
                place.saturating_sub(1),
                digits - 1,
                [least, most],
            );
        }
    }

    /// Returns the integer at the index `number`, which must be below `len`.
    pub fn get(&self, number: u64) -> BigInt {
        let Group { first, prefix, places, digits } =
            &self.groups[self.groups.partition_point(|group| group.first <= number) - 1];
        // The low bits of the index within the group give the digits' signs. The rest give their
        // positions, in the combinatorial number system.
        let (signs, mut rank) = (number - first, (number - first) >> digits);
        let (mut n, mut chosen) = (prefix.clone(), places + 1 - digits);
        for i in (1..=*digits).rev() {
            chosen = (0..chosen).rev().find(|&c| binomial(c, i) <= rank).expect("C(i − 1, i) is 0");
            rank -= binomial(chosen, i);
            // The i-th lowest digit moves up i − 1 places, which keeps a 0 between any two.
            n += BigInt::from(if signs >> (i - 1) & 1 == 0 { 1 } else { -1 }) << (chosen + i - 1);
        }
        n
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_numbering_gives_each_integer_of_a_weight_once() {
        for (least, most) in
            [(2, 2), (3, 700), (-1500, -683), (1365, 1366), (4000, 4096), (-40, 40)]
        {
            for wanted in 1..=6 {
                let mut sparse = Sparse::default();
                sparse.add(wanted, &least.into(), &most.into());
                let mut numbered = Vec::from_iter((0..sparse.len).map(|number| sparse.get(number)));
                numbered.sort();
                let plain = Vec::from_iter(
                    (least..=most).map(BigInt::from).filter(|n| weight(n) == wanted),
                );
                assert_eq!(numbered, plain, "weight {wanted} from {least} to {most}");
            }
        }
        assert_eq!([0, 7, -7, 11, 85].map(|n| weight(&n.into())), [0, 2, 2, 3, 4]);
    }
}
