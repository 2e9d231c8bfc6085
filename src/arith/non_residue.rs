//! The least quadratic non-residue c of each prime r, without a power. By reciprocity (c/r)
//! depends only on r mod 4c, so two small tables settle the first seven primes at once.

use std::sync::LazyLock;

use num_modular::ModularSymbols;

use super::candidates::{Candidates, Lane};
use super::integer::residue;

const LOW: u32 = 8 * 3 * 5 * 7;
const HIGH: u32 = 4 * 11 * 13 * 17;
/// About one prime in a hundred needs one of these.
const RARE: [u32; 11] = [19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];
const NONE: u8 = u8::MAX;

struct Tables {
    low: [u8; LOW as usize],
    high: [u8; HIGH as usize],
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

/// For each r mod N, the least of the primes c with (c/r) = −1.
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

/// The least non-residue of each prime. For a composite it is any small number.
pub(crate) fn non_residues(candidates: &Candidates) -> Vec<u64> {
    let Tables { low, high, .. } = &*TABLES;
    let [a, b] = [LOW, HIGH].map(|period| residue(&candidates.base, period.into()) as u32);
    let mut least = vec![0; candidates.len()];
    for ((lane, least), &offset) in (0..).zip(&mut least).zip(&candidates.offsets) {
        *least = match low[((a + offset) % LOW) as usize].min(high[((b + offset) % HIGH) as usize])
        {
            NONE => beyond_tables(candidates, lane),
            c => c.into(),
        };
    }
    least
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
        let primes = primal::Primes::all().skip(1).take(30_000).map(|p| p as u32);
        let offsets: Vec<u32> = primes.chain([48_473_881, 131_486_759, 175_244_281]).collect();
        let least = |&r: &u32| (2..).find(|c: &u64| c.legendre(&r.into()) == -1).unwrap();
        let plain: Vec<u64> = offsets.iter().map(least).collect();
        assert!(plain.iter().any(|&c| c > 61));
        assert_eq!(non_residues(&Candidates { base: 0u8.into(), offsets, all_prime: true }), plain);
    }
}
