//! A primitive n-th root of unity modulo each prime of a run, for an n that is odd or a multiple
//! of 4.
//!
//! z = c^((r−1)/n) has order n unless c is an ℓ-th power for a prime ℓ | n. For an even n, taking
//! for c a quadratic non-residue rules out ℓ = 2. The lanes that fail on an odd ℓ are packed
//! together and tried again with another base.

use super::entry::{Entries, Entry, EntryList};
use crate::arith::kernel::{Ints, Kernel, Mask, Pack};
use crate::arith::lanes::{Exponent, Selection, Small, TILE, Tile, Word, sized, tile_length};
use crate::arith::primes::{candidates::Candidates, factor::factors};

/// A prime fails this many tries so seldom that it is worth asking whether it is one.
const TRIES_BEFORE_DOUBT: usize = 12;

/// One vector alone leaves the pipes idle, so the last few candidates make this many tries at once.
const TRIES_AT_ONCE: usize = 4;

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

/// For an even n the bases are c·s², which are non-residues too. If 4s | n then s is itself a
/// square, and c·s is smaller. s = c is left out, since c³ is an ℓ-th power whenever c is.
#[inline(always)]
fn bases_of<W: Word>(order: &Order, attempt: usize) -> impl Fn(Entries<Small<W>>) -> Small<W> {
    let (s, next, is_even) = (multiplier(attempt), multiplier(attempt + 1), order.is_even());
    let square = |s: u64| if u64::from(order.n).is_multiple_of(4 * s) { s } else { s * s };
    let (of_s, of_next, splat) = (square(s), square(next), Small::<W>::splat);
    #[inline(always)]
    move |entries| match (is_even, s, entries.tags()) {
        (false, ..) => splat(next),
        (true, 1, c) => c,
        (true, _, c) => c.mul_halves((splat(s) - c).by_bit(63, splat(of_s), splat(of_next))),
    }
}

pub(crate) struct RootFinder<W: Word> {
    /// The candidates of this try, unless it is the first.
    pending: EntryList<W>,
    failed: EntryList<W>,
    attempt: usize,
    next_vector: usize,
    /// Whether the words of the tile are successive tries on the same candidates.
    is_repeated: bool,
    bases: Vec<Small<W>>,
    powers: [Vec<W>; 2],
    /// The last tile. The rest run beside it.
    pub tile: Tile<W>,
    pub entries: Vec<Entries<Small<W>>>,
    pub roots: Vec<W>,
    /// What leads from one primitive power to the next: the root, or for an even n its square.
    pub steps: Vec<W>,
    /// The lanes whose root has order n. Each prime is in one, and hardly any composite in any.
    pub found: Selection,
}

impl<W: Word> RootFinder<W> {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            pending: Default::default(),
            failed: Default::default(),
            attempt: 0,
            next_vector: 0,
            is_repeated: false,
            bases: Vec::new(),
            powers: Default::default(),
            tile: Tile::new(kernel),
            entries: Vec::new(),
            roots: Vec::new(),
            steps: Vec::new(),
            found: Selection::default(),
        }
    }

    pub fn start(&mut self) {
        (self.attempt, self.next_vector) = (0, 0);
    }

    /// Takes the powers for one more tile, unless every prime has its root. `members` are the
    /// candidates ≡ 1 (mod n). For an even n they are tagged with their non-residues.
    pub fn next_tile(
        &mut self,
        order: &Order,
        candidates: &Candidates,
        members: &EntryList<W>,
        base: &W::Item,
    ) -> bool {
        let of_this_try = if self.attempt == 0 { members } else { &self.pending };
        if self.next_vector >= of_this_try.reader().vectors() {
            self.try_again(candidates);
            if self.pending.len() == 0 {
                return false;
            }
        }
        self.load(order, members, base);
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
        for i in self.found.words() {
            (moduli[kept], self.entries[kept]) = (moduli[i], self.entries[i]);
            (self.roots[kept], self.steps[kept]) = (self.roots[i], self.steps[i]);
            kept += 1;
        }
        self.tile.resize(kept);
        self.found = Selection::first::<W>(kept);
    }

    fn try_again(&mut self, candidates: &Candidates) {
        (self.attempt, self.next_vector) = (self.attempt + 1, 0);
        std::mem::swap(&mut self.pending, &mut self.failed);
        self.failed.clear();
        if self.attempt >= TRIES_BEFORE_DOUBT {
            let mut primes = self.pending.items().to_vec();
            primes.retain(|&entry| candidates.is_prime(Entry(entry).lane()));
            self.pending.clear();
            self.pending.extend(primes.len()).copy_from_slice(&primes);
        }
    }

    fn load(&mut self, order: &Order, members: &EntryList<W>, base: &W::Item) {
        let attempt = self.attempt;
        let pending = if attempt == 0 { members } else { &self.pending }.reader();
        let is_repeated = W::LANES > 1 && attempt > 0 && pending.vectors() == 1;
        let pending = pending.skip(self.next_vector);
        let len =
            if is_repeated { TRIES_AT_ONCE } else { pending.vectors().min(tile_length::<W>()) };
        self.next_vector += len;
        self.attempt += if is_repeated { len - 1 } else { 0 };
        self.is_repeated = is_repeated;
        let Self { tile, entries, bases, found, .. } = self;
        W::enter(
            #[inline(always)]
            move || {
                let entries = sized(entries, len, Entries::splat(0));
                let bases = sized(bases, len, Small::<W>::splat(0));
                if is_repeated {
                    entries.fill(pending.get(0));
                    for (i, base) in bases.iter_mut().enumerate() {
                        *base = bases_of::<W>(order, attempt + i)(entries[0]);
                    }
                } else {
                    pending.copy_to(entries);
                    let base_of = bases_of::<W>(order, attempt);
                    for (base, &entries) in bases.iter_mut().zip(&*entries) {
                        *base = base_of(entries);
                    }
                }
                for (m, entries) in tile.resize(len).iter_mut().zip(&*entries) {
                    *m = W::modulus_at(base, entries.offsets());
                }
                *found = Selection::first::<W>(pending.len());
            },
        );
    }

    /// For an even n, z^(n/2) = −1. So z^(n/ℓ) = 1 just when z^(n/2ℓ) = −1.
    fn check(&mut self, order: &Order, all_prime: bool) {
        let Self {
            tile,
            roots,
            steps,
            entries,
            found,
            failed,
            powers: [power, last],
            is_repeated,
            ..
        } = self;
        W::enter(
            #[inline(always)]
            move || {
                let (roots, steps, power) =
                    (tile.column(roots), tile.column(steps), tile.column(power));
                let (mut is_short, mut may_be_prime, is_even) =
                    ([0; TILE], [W::ALL; TILE], order.is_even());
                for ((step, root), m) in steps.iter_mut().zip(&*roots).zip(tile.moduli()) {
                    *step = if is_even { root.square(m) } else { *root };
                }
                let (whole, last) =
                    (if is_even { order.n / 4 } else { order.n }, tile.column(last));
                for (i, &l) in order.odd_primes.iter().enumerate() {
                    let power = tile.raise(steps, whole / l, power);
                    for ((is_short, x), m) in is_short.iter_mut().zip(power).zip(tile.moduli()) {
                        *is_short |= is_unit(x, is_even, m);
                    }
                    // Fermat's test, or Euler's for an even n, comes almost free.
                    if i == 0 && !all_prime {
                        note_units(tile, tile.raise(power, l, last), is_even, &mut may_be_prime);
                    }
                }
                if !all_prime && order.odd_primes.is_empty() {
                    note_units(tile, tile.raise(steps, whole, last), is_even, &mut may_be_prime);
                }
                let (mut failures, mut successes) = (Selection::default(), Selection::default());
                let mut left = found.mask(0);
                for (word, root) in roots.iter().enumerate().take(TILE) {
                    let tried = if *is_repeated { left } else { found.mask(word) };
                    // A tiny r may divide its base.
                    left = tried & (is_short[word] & may_be_prime[word] | root.is_blank());
                    successes.set(word, tried & may_be_prime[word] & !left);
                    if !*is_repeated || word + 1 == roots.len() {
                        failures.set(word, left);
                    }
                }
                failures.pack(&entries[..], failed);
                *found = successes;
            },
        );
    }
}

/// The lanes where x is 1, or those where it is −1.
#[inline(always)]
fn is_unit<W: Word>(x: &W, is_negative: bool, m: &W::Modulus) -> Mask {
    if is_negative { x.negated(m).is_one(m) } else { x.is_one(m) }
}

#[inline(always)]
fn note_units<W: Word>(tile: &Tile<W>, x: &[W], is_negative: bool, masks: &mut [Mask; TILE]) {
    for ((mask, x), m) in masks.iter_mut().zip(x).zip(tile.moduli()) {
        *mask = is_unit(x, is_negative, m);
    }
}

#[cfg(test)]
mod tests {
    use num_modular::ModularPow;

    use super::*;
    use crate::arith::kernel::{Bits, MAX_LANES};
    use crate::arith::lanes::OnWords;
    use crate::arith::roots::{entry, non_residue};

    /// Each r that gets a root of this order, with the root.
    struct Roots<'a>(&'a Candidates, u32, Kernel);

    impl OnWords for Roots<'_> {
        type Output = Vec<(u64, u64)>;
        const IS_NARROW: bool = true;

        fn run<W: Word>(self) -> Self::Output {
            let Self(all, n, kernel) = self;
            let (mut finder, mut members, mut found) =
                (RootFinder::<W>::new(kernel), Default::default(), Vec::new());
            entry::list::<W>(all, &mut members);
            non_residue::Tagger::<W>::new(n).tag(all, &mut members);
            while finder.next_tile(&Order::new(n), all, &members, &all.base_item::<W>()) {
                for (word, m) in finder.tile.moduli().iter().enumerate() {
                    let (entries, mut roots) =
                        (finder.entries[word].to_bits().to_array(), [W::BLANK; MAX_LANES]);
                    finder.roots[word].plain(m).store(&mut roots);
                    for lane in
                        (0..W::LANES).filter(|lane| finder.found.mask(word) >> lane & 1 == 1)
                    {
                        let r = i64::from(Entry(entries[lane]).offset());
                        found
                            .push((r as u64, W::integer::<i64>(&roots[lane]).rem_euclid(r) as u64));
                    }
                }
            }
            found
        }
    }

    /// Every term of the progression goes in: squares and Carmichael numbers too.
    #[test]
    fn each_prime_gets_one_root_of_order_n_and_composites_do_no_harm() {
        let orders = [1u32, 3, 4, 12, 35, 420, 1155];
        for (kernel, n) in
            Kernel::available().into_iter().flat_map(|kernel| orders.map(|n| (kernel, n)))
        {
            let m = n * (1 + n % 2);
            let offsets: Vec<u32> = (1..16_000).map(|j| 1 + m * j).collect();
            let all = Candidates::new(0u8.into(), offsets.clone(), false);
            let mut found = Roots(&all, n, kernel).run_for(32, kernel);
            found.retain(|&(r, _)| primal::is_prime(r));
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
