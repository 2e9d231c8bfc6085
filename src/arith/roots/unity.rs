//! A primitive n-th root of unity modulo each prime of a run, for an n that is odd or a multiple
//! of 4.
//!
//! z = c^((r−1)/n) has order n unless c is an ℓ-th power for a prime ℓ | n. For an even n, taking
//! for c a quadratic non-residue rules out ℓ = 2. The lanes that fail on an odd ℓ are packed
//! together and tried again with another base.

use super::entry::{Entries, Entry, EntryList};
use crate::arith::kernel::{Ints, Kernel, Mask, Pack};
use crate::arith::lanes::{Exponent, Small, TILE, Tile, Word};
use crate::arith::primes::{candidates::Candidates, factor::factors};

/// A prime fails this many tries so seldom that it is worth asking whether it is one.
const TRIES_BEFORE_DOUBT: usize = 12;

/// n, with its odd primes.
pub(crate) struct Order {
    pub n: u32,
    pub odd_primes: Vec<u32>,
}

impl Order {
    pub fn new(n: u32) -> Self {
        let mut odd_primes: Vec<u32> = factors(n.into()).into_iter().map(|l| l as u32).collect();
        odd_primes.dedup();
        odd_primes.retain(|&l| l != 2);
        Self { n, odd_primes }
    }
}

/// 1, the first primes, and then every number, so that some base is a primitive root. Primes come
/// first since a product of ℓ-th powers is one too.
fn multiplier(attempt: usize) -> u64 {
    [1, 2, 3, 5, 7, 11, 13].get(attempt).copied().unwrap_or(attempt as u64 + 7)
}

pub(crate) struct RootFinder<W: Word> {
    /// The candidates of this try, tagged with their non-residues.
    pending: EntryList<W>,
    failed: EntryList<W>,
    attempt: usize,
    next_vector: usize,
    bases: Vec<Small<W>>,
    powers: [Vec<W>; 2],
    /// The last tile. These three run beside it.
    pub tile: Tile<W>,
    pub entries: Vec<Entries<Small<W>>>,
    pub roots: Vec<W>,
    /// The lanes whose root has order n. Each prime is in one, and hardly any composite in any.
    pub found: [Mask; TILE],
}

impl<W: Word> RootFinder<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            pending: Default::default(),
            failed: Default::default(),
            attempt: 0,
            next_vector: 0,
            bases: Vec::new(),
            powers: Default::default(),
            tile: Tile::new(kernel),
            entries: Vec::new(),
            roots: Vec::new(),
            found: [0; TILE],
        }
    }

    /// Starts afresh, and gives the list to fill with candidates ≡ 1 (mod n).
    pub fn start(&mut self) -> &mut EntryList<W> {
        (self.attempt, self.next_vector) = (0, 0);
        self.pending.clear();
        &mut self.pending
    }

    /// Takes the powers for one more tile, unless every prime has its root.
    pub fn next_tile(&mut self, order: &Order, candidates: &Candidates, base: &W::Item) -> bool {
        if self.next_vector >= self.pending.vectors() {
            self.try_again(candidates);
        }
        if self.pending.len() == 0 {
            return false;
        }
        self.load(order, base);
        let roots = self.tile.column(&mut self.roots);
        W::power(&self.tile, &self.bases, Exponent::Cofactor(order.n), roots);
        self.check(order, candidates.all_prime);
        true
    }

    /// Drops the words of the tile in which no lane has a root, if they are single lanes: then
    /// most are composites.
    pub fn drop_empty_words(&mut self) {
        if W::LANES > 1 {
            return;
        }
        let mut kept = 0;
        for i in (0..self.tile.len()).filter(|&i| self.found[i] != 0) {
            self.tile.moduli[kept] = self.tile.moduli[i];
            (self.entries[kept], self.roots[kept]) = (self.entries[i], self.roots[i]);
            kept += 1;
        }
        self.tile.moduli.truncate(kept);
        self.found = [1; TILE];
    }

    fn try_again(&mut self, candidates: &Candidates) {
        (self.attempt, self.next_vector) = (self.attempt + 1, 0);
        std::mem::swap(&mut self.pending, &mut self.failed);
        self.failed.clear();
        if self.attempt == TRIES_BEFORE_DOUBT {
            let mut primes = self.pending.items().to_vec();
            primes.retain(|&entry| candidates.is_prime(Entry(entry).lane()));
            self.pending.clear();
            self.pending.extend(primes.len()).copy_from_slice(&primes);
        }
    }

    /// For an even n the bases are c·s², which are non-residues too. s = c is left out, since c³
    /// is an ℓ-th power whenever c is.
    fn load(&mut self, order: &Order, base: &W::Item) {
        let (s, next) = (multiplier(self.attempt), multiplier(self.attempt + 1));
        let vectors = self.next_vector..self.pending.vectors().min(self.next_vector + TILE);
        self.next_vector = vectors.end;
        self.tile.moduli.clear();
        self.entries.clear();
        self.bases.clear();
        W::enter(
            #[inline(always)]
            || {
                let splat = Small::<W>::splat;
                for (index, found) in vectors.zip(&mut self.found) {
                    let entries = self.pending.vector(index);
                    let square = (splat(s) - entries.tags()).by_sign(splat(s * s), splat(next * next));
                    let is_even = order.n.is_multiple_of(2);
                    self.bases.push(if is_even { entries.tags().mul_halves(square) } else { splat(next) });
                    self.tile.moduli.push(W::modulus_at(base, entries.offsets()));
                    self.entries.push(entries);
                    *found = self.pending.mask(index);
                }
            },
        );
    }

    fn check(&mut self, order: &Order, all_prime: bool) {
        let Self { tile, roots, entries, found, failed, powers: [power, last], .. } = self;
        W::enter(
            #[inline(always)]
            || {
                let (roots, power) = (&roots[..tile.len()], tile.column(power));
                let (mut is_short, mut is_composite) = ([0; TILE], [0; TILE]);
                for &l in &order.odd_primes {
                    tile.raise(roots, order.n / l, power);
                    for ((is_short, power), m) in is_short.iter_mut().zip(&*power).zip(&tile.moduli) {
                        *is_short |= power.is_one(m);
                    }
                }
                // Fermat's test comes almost free: z^n = c^(r−1).
                if !all_prime {
                    let last = tile.column(last);
                    match order.odd_primes.last() {
                        Some(&l) => tile.raise(power, l, last),
                        None => tile.raise(roots, order.n, last),
                    }
                    for ((is_composite, last), m) in is_composite.iter_mut().zip(&*last).zip(&tile.moduli) {
                        *is_composite = !last.is_one(m);
                    }
                }
                for (i, (root, entries)) in roots.iter().zip(&*entries).enumerate().take(TILE) {
                    // A tiny r may divide its base.
                    let fails = is_short[i] & !is_composite[i] | root.is_blank();
                    failed.push(entries, found[i] & fails);
                    found[i] &= !fails & !is_composite[i];
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use num_modular::ModularPow;

    use super::*;
    use crate::arith::{kernel::Bits, lanes::Single, roots::non_residue::fill_entries};

    /// Every term of the progression goes in: squares and Carmichael numbers too.
    #[test]
    fn each_prime_gets_one_root_of_order_n_and_composites_do_no_harm() {
        for n in [1u32, 3, 4, 12, 35, 420, 1155] {
            let m = n * (1 + n % 2);
            let offsets: Vec<u32> = (1..16_000).map(|j| 1 + m * j).collect();
            let all = Candidates::new(0u8.into(), offsets.clone(), false);
            let (mut finder, mut found) = (RootFinder::<Single>::new(Kernel::SCALAR), Vec::new());
            fill_entries(&all, finder.start().extend(all.len()));
            while finder.next_tile(&Order::new(n), &all, &0) {
                for (i, m) in finder.tile.moduli.iter().enumerate() {
                    let r = u64::from(Entry(finder.entries[i].to_bits().0[0]).offset());
                    let is_wanted = finder.found[i] == 1 && primal::is_prime(r);
                    found.extend(is_wanted.then(|| (r, finder.roots[i].plain(m).0[0])));
                }
            }
            found.sort();
            let primes = offsets.into_iter().map(u64::from).filter(|&r| primal::is_prime(r));
            assert!(found.iter().map(|pair| pair.0).eq(primes));
            for (r, z) in found {
                let order = (1..=n).filter(|e| n % e == 0).find(|&e| z.powm(u64::from(e), &r) == 1);
                assert_eq!(order, Some(n), "r = {r}");
            }
        }
    }
}
