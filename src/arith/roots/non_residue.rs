//! The least quadratic non-residue c of each prime r, without a power. By reciprocity (c/r)
//! depends only on r mod 4c, so one table settles the first six primes at once.

use std::sync::LazyLock;

use num_modular::ModularSymbols;

use super::entry::{Entry, EntryList};
use crate::arith::integer::residue;
use crate::arith::kernel::Ints;
use crate::arith::lanes::{List, Positions, Selection, Small, Word, tiles};
use crate::arith::primes::candidates::{Candidates, Lane};

const COMMON: [u8; 6] = [2, 3, 5, 7, 11, 13];
const PERIOD: u32 = 8 * 3 * 5 * 7 * 11 * 13;
/// About one prime in fifty needs these tables, with their periods.
const RARE: [([u8; 3], u32); 2] =
    [([17, 19, 23], 4 * 17 * 19 * 23), ([29, 31, 37], 4 * 29 * 31 * 37)];
const NONE: u8 = u8::MAX;

/// For each odd r in one period, at r/2, the least of some primes c with (c/r) = −1.
fn table(primes: &[u8]) -> Vec<u8> {
    let mut table = vec![NONE; 2];
    for &c in primes {
        // The table so far, repeated to the period that c adds.
        table = table.repeat(c.into());
        let own = |half: u32| if u32::from(c).jacobi(&(2 * half + 1)) == -1 { c } else { NONE };
        let own: Vec<u8> = (0..2 * u32::from(c)).map(own).collect();
        let own = own.repeat(table.len() / own.len());
        table.iter_mut().zip(own).for_each(|(least, own)| *least = own.min(*least));
    }
    table
}

/// Its length is a power of two, so that an index needs no check.
type CommonTable = Box<[u8; 1 << 16]>;

static TABLES: LazyLock<(CommonTable, [Vec<u8>; 2])> = LazyLock::new(|| {
    let mut common = table(&COMMON);
    common.resize(1 << 16, NONE);
    (common.try_into().expect("it has that length"), RARE.map(|(primes, _)| table(&primes)))
});

/// Tags ascending entries of a run with their least non-residues. For a composite that is any
/// small number. Their tags were 0.
pub(crate) fn tag<W: Word>(candidates: &Candidates, entries: &mut EntryList<W>) {
    let (common, rare) = &*TABLES;
    let (phase, mut rest) = (residue(&candidates.base, PERIOD.into()) as u32, entries.items_mut());
    while let Some(&first) = rest.first() {
        // Those in one period need no division.
        let origin = ((phase + Entry(first).offset()) / PERIOD * PERIOD).wrapping_sub(phase);
        let place = |entry: u64| Entry(entry).offset().wrapping_sub(origin);
        let period;
        (period, rest) = rest.split_at_mut(rest.partition_point(|&entry| place(entry) < PERIOD));
        for entry in period {
            *entry |= Entry::new(0, 0, common[usize::from((place(*entry) / 2) as u16)].into()).0;
        }
    }

    let (mut open, reader) = (List::<Small<W>>::default(), entries.reader());
    W::enter(
        #[inline(always)]
        || {
            for words in tiles(reader.vectors()) {
                let (mut is_open, entries) = (Selection::default(), reader.skip(words.start));
                for word in 0..words.len() {
                    is_open.set(word, (entries.unmasked(word).tags() << 56).signs());
                }
                is_open.within(entries).pack(Positions(words.start * W::LANES), &mut open);
            }
        },
    );
    let (phases, entries) = (
        RARE.map(|(_, period)| residue(&candidates.base, period.into()) as u32),
        entries.items_mut(),
    );
    for &position in open.items() {
        let entry = Entry(entries[position as usize]);
        let least = |i: usize| rare[i][((phases[i] + entry.offset()) % RARE[i].1 / 2) as usize];
        let c = match least(0).min(least(1)) {
            NONE => beyond_tables(candidates, entry.lane()),
            c => c.into(),
        };
        entries[position as usize] = entry.tagged(c).0;
    }
}

#[cold]
fn beyond_tables(candidates: &Candidates, lane: Lane) -> u32 {
    let r = candidates.get(lane);
    let is_non_residue = |&c: &u32| u64::from(c).jacobi(&residue(&r, 4 * u64::from(c))) == -1;
    // A square has no such c.
    let far = || candidates.is_prime(lane).then(|| (67..).find(is_non_residue)).flatten();
    [41, 43, 47, 53, 59, 61].into_iter().find(is_non_residue).or_else(far).unwrap_or(2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{lanes::Single, roots::entry};

    /// The last three primes have non-residues beyond the tables.
    #[test]
    fn the_tables_agree_with_eulers_criterion() {
        let primes = primal::Primes::all().skip(1).take(16_000).map(|p| p as u32);
        let primes: Vec<u32> = primes.chain([48_473_881, 131_486_759, 175_244_281]).collect();
        let least = |&r: &u32| (2..).find(|c: &u32| c.legendre(&r) == -1).unwrap();
        let plain: Vec<u32> = primes.iter().map(least).collect();
        assert!(plain.iter().any(|&c| c > 61));
        let run = Candidates::new(3u8.into(), primes.iter().map(|p| p - 3).collect(), true);
        let mut entries = List::default();
        entry::list::<Single>(&run, &mut entries);
        tag::<Single>(&run, &mut entries);
        assert!(entries.items().iter().map(|&entry| Entry(entry).tag()).eq(plain));
    }
}
