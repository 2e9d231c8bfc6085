//! The least quadratic non-residue c of each prime r, without a power. By reciprocity (c/r)
//! depends only on r mod 4c, so two small tables settle the first seven primes at once.

use std::sync::LazyLock;

use num_modular::ModularSymbols;

use super::candidates::{Candidates, Lane, packed, set_bits};
use super::{integer::residue, lanes::Kernel};

const LOW: u32 = 8 * 3 * 5 * 7;
const HIGH: u32 = 4 * 11 * 13 * 17;
/// About one prime in a hundred needs one of these.
const RARE: [u32; 11] = [19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];
const NONE: u8 = u8::MAX;

/// The lengths are powers of two, so that an index needs no check.
struct Tables {
    low: [u8; LOW.next_power_of_two() as usize],
    high: [u8; HIGH.next_power_of_two() as usize],
    rare: [Vec<bool>; RARE.len()],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| Tables {
    low: least_among(&[2, 3, 5, 7]),
    high: least_among(&[11, 13, 17]),
    rare: RARE.map(period),
});

/// For each r mod 4c, whether (c/r) = −1.
fn period(c: u32) -> Vec<bool> {
    (0..4 * c).map(|r| c.checked_jacobi(&r) == Some(-1)).collect()
}

/// For each r < N, the least of the primes c with (c/r) = −1.
fn least_among<const N: usize>(primes: &[u8]) -> [u8; N] {
    let mut least = [NONE; N];
    for &c in primes {
        let choices: Vec<u8> = period(c.into())
            .iter()
            .map(|&is_non_residue| if is_non_residue { c } else { NONE })
            .collect();
        for stretch in least.chunks_mut(choices.len()) {
            stretch
                .iter_mut()
                .zip(&choices)
                .for_each(|(least, &choice)| *least = choice.min(*least));
        }
    }
    least
}

/// A candidate as the kernel takes it: its offset, its lane in its run, and its least
/// non-residue, in one word so that a tile of them loads as vectors.
#[derive(Clone, Copy)]
pub(crate) struct Entry(u64);

impl Entry {
    /// The most lanes in a run.
    pub const MAX_LANES: usize = 1 << 14;

    #[inline(always)]
    fn new(offset: u32, lane: Lane, non_residue: u64) -> Self {
        Self(u64::from(offset) | u64::from(lane) << 32 | non_residue << 46)
    }

    #[inline(always)]
    pub fn offset(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    pub fn lane(self) -> Lane {
        (self.0 >> 32) as Lane % Self::MAX_LANES as Lane
    }

    /// For a composite it is any small number.
    #[inline(always)]
    pub fn non_residue(self) -> u64 {
        self.0 >> 46
    }
}

/// The entry of each candidate of a run.
pub(crate) fn entries(candidates: &Candidates, kernel: Kernel) -> Vec<Entry> {
    const STRETCH: usize = 64;
    assert!(candidates.len() <= Entry::MAX_LANES);
    let Tables { low, high, .. } = &*TABLES;
    let [a, b] = [LOW, HIGH].map(|period| residue(&candidates.base, period.into()) as u32);
    let mut entries = vec![Entry(0); candidates.len()];
    kernel.run(
        #[inline(always)]
        || {
            for (offsets, first) in candidates.offsets.chunks(STRETCH).zip((0..).step_by(STRETCH)) {
                // Short loops, so that all but the look-up become vector code.
                let (mut indices, mut least) = ([0; STRETCH], [0; STRETCH]);
                for (index, offset) in indices.iter_mut().zip(offsets) {
                    *index = ((a + offset) % LOW) << 16 | ((b + offset) % HIGH);
                }
                for (least, index) in least.iter_mut().zip(indices) {
                    *least = low[(index >> 16) as usize % low.len()]
                        .min(high[index as usize % high.len()]);
                }
                let stretch = &mut entries[first as usize..][..offsets.len()];
                for (i, ((entry, &offset), c)) in
                    stretch.iter_mut().zip(offsets).zip(&least).enumerate()
                {
                    *entry = Entry::new(offset, first + i as Lane, (*c).into());
                }
                for i in set_bits(packed(&least.map(|c| c == NONE)))
                    .take_while(|&i| (i as usize) < offsets.len())
                {
                    stretch[i as usize] = Entry::new(
                        offsets[i as usize],
                        first + i,
                        beyond_tables(candidates, first + i),
                    );
                }
            }
        },
    );
    entries
}

#[cold]
fn beyond_tables(candidates: &Candidates, lane: Lane) -> u64 {
    let offset = u64::from(candidates.offsets[lane as usize]);
    let r_modulo = |period: u64| (residue(&candidates.base, period) + offset) % period;
    let rare = RARE
        .iter()
        .zip(&TABLES.rare)
        .find(|(_, flags)| flags[r_modulo(flags.len() as u64) as usize]);
    match rare {
        Some((&c, _)) => c.into(),
        // A square has no c with (c/r) = −1.
        None if !candidates.is_prime(lane) => 2,
        None => {
            (67..).find(|c| c.jacobi(&r_modulo(4 * c)) == -1).expect("a prime has a non-residue")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The last three primes have non-residues beyond the tables.
    #[test]
    fn the_tables_agree_with_eulers_criterion() {
        let primes = primal::Primes::all().skip(1).take(16_000).map(|p| p as u32);
        let offsets: Vec<u32> = primes.chain([48_473_881, 131_486_759, 175_244_281]).collect();
        let least = |&r: &u32| (2..).find(|c: &u64| c.legendre(&r.into()) == -1).unwrap();
        let plain: Vec<u64> = offsets.iter().map(least).collect();
        assert!(plain.iter().any(|&c| c > 61));
        let run = Candidates { base: 0u8.into(), offsets, all_prime: true };
        assert!(entries(&run, Kernel::best()).iter().map(|entry| entry.non_residue()).eq(plain));
    }
}
