//! The least quadratic non-residue c of each prime r, without a power. By reciprocity (c/r)
//! depends only on r mod 4c, so one table settles the first six primes at once.

use std::sync::LazyLock;

use num_modular::ModularSymbols;

use super::entry::{Entry, MAX_LANES};
use crate::arith::integer::residue;
use crate::arith::primes::candidates::{Candidates, Lane};

const COMMON: [u8; 6] = [2, 3, 5, 7, 11, 13];
const PERIOD: u32 = 8 * 3 * 5 * 7 * 11 * 13;
/// About one prime in fifty needs one of these.
const RARE: [u32; 12] = [17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];
const NONE: u8 = u8::MAX;

struct Tables {
    /// For each odd r in one period, at r/2, the least common prime with (c/r) = −1.
    common: Vec<u8>,
    /// For each rare prime, a bit for each odd r mod 4c, at r/2.
    rare: [u128; RARE.len()],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let is_non_residue = |c: u32, half: u32| c.jacobi(&(2 * half + 1)) == -1;
    let mut common = vec![NONE];
    for c in COMMON {
        // The table so far, repeated to the period that c adds.
        common = common.repeat(if c == 2 { 4 } else { c.into() });
        let own = (0..2 * u32::from(c)).map(|half| if is_non_residue(c.into(), half) { c } else { NONE });
        let own = own.collect::<Vec<u8>>().repeat(common.len() / (2 * usize::from(c)));
        common.iter_mut().zip(own).for_each(|(least, own)| *least = own.min(*least));
    }
    let bits = |c| (0..2 * c).fold(0, |bits, half| bits | u128::from(is_non_residue(c, half)) << half);
    Tables { common, rare: RARE.map(bits) }
});

/// Fills in the entry of each candidate of a run, tagged with its least non-residue. For a
/// composite that is any small number.
pub(crate) fn fill_entries(candidates: &Candidates, entries: &mut [u64]) {
    assert!(candidates.len() <= MAX_LANES);
    let (Tables { common, rare }, offsets) = (&*TABLES, &candidates.offsets);
    let (phase, mut start) = (residue(&candidates.base, PERIOD.into()) as u32, 0);
    // The lanes that the table leaves open are noted as it goes, with no branch.
    let (mut open, mut open_count) = ([0; 64], 0);
    let phases = RARE.map(|c| residue(&candidates.base, 4 * u64::from(c)) as u32);
    let least_rare = |offset: u32| {
        let is_non_residue = |i: usize| rare[i] >> ((phases[i] + offset) % (4 * RARE[i]) / 2) & 1;
        let first_four = (0..4).fold(0, |found, i| found | (is_non_residue(i) as u32) << i);
        match first_four {
            0 => (4..RARE.len()).find(|&i| is_non_residue(i) == 1).map(|i| RARE[i]),
            found => Some(RARE[found.trailing_zeros() as usize]),
        }
    };
    while let Some(&first) = offsets.get(start) {
        // The offsets ascend, so those in one period need no division.
        let origin = ((phase + first) / PERIOD * PERIOD).wrapping_sub(phase);
        let mut lane = start;
        for (&offset, entry) in offsets[start..].iter().zip(&mut entries[start..]) {
            let Some(&c) = common.get(offset.wrapping_sub(origin) as usize / 2) else {
                break;
            };
            if open_count == open.len() {
                break;
            }
            *entry = Entry::new(offset, lane as Lane, c.into()).0;
            open[open_count] = lane;
            (open_count, lane) = (open_count + usize::from(c == NONE), lane + 1);
        }
        for &lane in &open[..std::mem::take(&mut open_count)] {
            let c = least_rare(offsets[lane]).unwrap_or_else(|| beyond_tables(candidates, lane as Lane));
            entries[lane] = Entry(entries[lane]).tagged(c).0;
        }
        start = lane;
    }
}

#[cold]
fn beyond_tables(candidates: &Candidates, lane: Lane) -> u32 {
    // A square has no c with (c/r) = −1.
    if !candidates.is_prime(lane) {
        return 2;
    }
    let r = candidates.get(lane);
    let is_non_residue = |&c: &u32| u64::from(c).jacobi(&residue(&r, 4 * u64::from(c))) == -1;
    (67..).find(is_non_residue).expect("a prime has a non-residue")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The last three primes have non-residues beyond the tables.
    #[test]
    fn the_tables_agree_with_eulers_criterion() {
        let primes = primal::Primes::all().skip(1).take(16_000).map(|p| p as u32);
        let primes: Vec<u32> = primes.chain([48_473_881, 131_486_759, 175_244_281]).collect();
        let least = |&r: &u32| (2..).find(|c: &u32| c.legendre(&r) == -1).unwrap();
        let plain: Vec<u32> = primes.iter().map(least).collect();
        assert!(plain.iter().any(|&c| c > 61));
        let run = Candidates::new(3u8.into(), primes.iter().map(|p| p - 3).collect(), true);
        let mut entries = vec![0; run.len()];
        fill_entries(&run, &mut entries);
        assert!(entries.into_iter().map(|entry| Entry(entry).tag()).eq(plain));
    }
}
