//! A primitive n-th root of unity modulo each prime of a run, for an n that is odd or a multiple
//! of 4.
//!
//! z = c^((r−1)/n) has order n unless c is an ℓ-th power for a prime ℓ | n. For an even n, taking
//! for c a quadratic non-residue rules out ℓ = 2. The lanes that fail on an odd ℓ are packed
//! together and tried again with another base.

use super::entry::{Entries, Entry, EntryList};
use crate::arith::kernel::{Ints, Kernel, Mask, Pack, first_lanes};
use crate::arith::lanes::{Exponent, Selection, Small, TILE, Tile, Word, sized};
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

    pub fn is_even(&self) -> bool {
        self.n.is_multiple_of(2)
    }
}

/// 1, the first primes, and then every number, so that some base is a primitive root. Primes come
/// first since a product of ℓ-th powers is one too.
fn multiplier(attempt: usize) -> u64 {
    [1, 2, 3, 5, 7, 11, 13].get(attempt).copied().unwrap_or(attempt as u64 + 7)
}

pub(crate) struct RootFinder<W: Word> {
    /// The candidates of this try. For an even n they are tagged with their non-residues.
    pending: EntryList<W>,
    failed: EntryList<W>,
    attempt: usize,
    next_vector: usize,
    bases: Vec<Small<W>>,
    powers: [Vec<W>; 2],
    /// The last tile. The rest run beside it.
    pub tile: Tile<W>,
    pub entries: Vec<Entries<Small<W>>>,
    pub roots: Vec<W>,
    /// What leads from one primitive power to the next: the root, or for an even n its square.
    pub steps: Vec<W>,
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
            steps: Vec::new(),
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
        if self.next_vector >= self.pending.reader().vectors() {
            self.try_again(candidates);
        }
        if self.pending.len() == 0 {
            return false;
        }
        self.load(order, base);
        let roots = self.tile.column(&mut self.roots);
        W::power(&self.tile, &self.bases[..roots.len()], Exponent::Cofactor(order.n), roots);
        self.check(order, candidates.all_prime);
        true
    }

    /// Drops the words of the tile in which no lane has a root, if they are single lanes: then
    /// most are composites.
    pub fn drop_empty_words(&mut self) {
        if W::LANES > 1 {
            return;
        }
        let (moduli, mut kept) = (self.tile.resize(self.tile.len()), 0);
        for i in (0..moduli.len()).filter(|&i| self.found[i] != 0) {
            (moduli[kept], self.entries[kept]) = (moduli[i], self.entries[i]);
            (self.roots[kept], self.steps[kept]) = (self.roots[i], self.steps[i]);
            kept += 1;
        }
        self.tile.resize(kept);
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
        let (pending, is_even) = (self.pending.reader().skip(self.next_vector), order.is_even());
        let len = pending.vectors().min(TILE);
        self.next_vector += len;
        let Self { tile, entries, bases, found, .. } = self;
        W::enter(
            #[inline(always)]
            move || {
                let splat = Small::<W>::splat;
                let (entries, bases) =
                    (sized(entries, len, Entries::splat(0)), sized(bases, len, splat(0)));
                for (word, (m, entries)) in
                    tile.resize(len).iter_mut().zip(&mut *entries).enumerate()
                {
                    *entries = pending.get(word);
                    *m = W::modulus_at(base, entries.offsets());
                }
                for (base, entries) in bases.iter_mut().zip(&*entries) {
                    let c = entries.tags();
                    *base = match (is_even, s) {
                        (false, _) => splat(next),
                        (true, 1) => c,
                        (true, _) => c.mul_halves((splat(s) - c).by_bit(
                            63,
                            splat(s * s),
                            splat(next * next),
                        )),
                    };
                }
                *found = [W::ALL; TILE];
                found[len - 1] &= first_lanes(pending.len() - (len - 1) * W::LANES);
            },
        );
    }

    /// For an even n, z^(n/2) = −1. So z^(n/ℓ) = 1 just when z^(n/2ℓ) = −1.
    fn check(&mut self, order: &Order, all_prime: bool) {
        let Self { tile, roots, steps, entries, found, failed, powers: [power, last], .. } = self;
        W::enter(
            #[inline(always)]
            move || {
                let (roots, steps, power) =
                    (tile.column(roots), tile.column(steps), tile.column(power));
                let (mut is_short, mut may_be_prime, is_even) =
                    ([0; TILE], [0; TILE], order.is_even());
                for ((step, root), m) in steps.iter_mut().zip(&*roots).zip(tile.moduli()) {
                    *step = if is_even { root.square(m) } else { *root };
                }
                let (whole, last) =
                    (if is_even { order.n / 4 } else { order.n }, tile.column(last));
                for (i, &l) in order.odd_primes.iter().enumerate() {
                    let power = tile.raise(steps, whole / l, power);
                    note_units(tile, power, is_even, &mut is_short);
                    // Fermat's test, or Euler's for an even n, comes almost free.
                    if i == 0 && !all_prime {
                        note_units(tile, tile.raise(power, l, last), is_even, &mut may_be_prime);
                    }
                }
                if all_prime {
                    may_be_prime = [W::ALL; TILE];
                } else if order.odd_primes.is_empty() {
                    note_units(tile, tile.raise(steps, whole, last), is_even, &mut may_be_prime);
                }
                let mut failures = Selection::default();
                for (word, (root, found)) in roots.iter().zip(found).enumerate() {
                    // A tiny r may divide its base.
                    let fails = is_short[word] & may_be_prime[word] | root.is_blank();
                    failures.set(word, *found & fails);
                    *found &= may_be_prime[word] & !fails;
                }
                failures.pack(&entries[..], failed);
            },
        );
    }
}

/// Adds to each mask the lanes where x is 1, or those where it is −1.
#[inline(always)]
fn note_units<W: Word>(tile: &Tile<W>, x: &[W], is_negative: bool, masks: &mut [Mask; TILE]) {
    for ((mask, x), m) in masks.iter_mut().zip(x).zip(tile.moduli()) {
        *mask |= if is_negative { x.negated(m).is_one(m) } else { x.is_one(m) };
    }
}

#[cfg(test)]
mod tests {
    use num_modular::ModularPow;

    use super::*;
    use crate::arith::roots::{entry, non_residue};
    use crate::arith::{kernel::Bits, lanes::Single};

    /// Every term of the progression goes in: squares and Carmichael numbers too.
    #[test]
    fn each_prime_gets_one_root_of_order_n_and_composites_do_no_harm() {
        for n in [1u32, 3, 4, 12, 35, 420, 1155] {
            let m = n * (1 + n % 2);
            let offsets: Vec<u32> = (1..16_000).map(|j| 1 + m * j).collect();
            let all = Candidates::new(0u8.into(), offsets.clone(), false);
            let (mut finder, mut found) = (RootFinder::<Single>::new(Kernel::SCALAR), Vec::new());
            entry::list::<Single>(&all, finder.start());
            non_residue::tag::<Single>(&all, &mut finder.pending);
            while finder.next_tile(&Order::new(n), &all, &0) {
                for (i, m) in finder.tile.moduli().iter().enumerate() {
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
