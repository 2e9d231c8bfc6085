//! A primitive n-th root of unity modulo each prime of a run, for an n that is odd or a multiple
//! of 4.
//!
//! z = c^((r−1)/n) has order n unless c is an ℓ-th power for a prime ℓ | n. For an even n, taking
//! for c a quadratic non-residue rules out ℓ = 2. A candidate that fails on an odd ℓ is tried again
//! with another base, when `retries` says.

use super::entry::{Entries, EntryList};
use super::retries::{Retries, Turn};
use crate::arith::kernel::{Ints, Kernel, Mask, Pack};
use crate::arith::lanes::{Exponent, ResidueVector, Selection, Small, TILE, Tile, sized};
use crate::arith::primes::{candidates::Candidates, factor::distinct_factors};

/// The order n of the roots that are wanted.
pub(crate) struct RootOrder {
    pub n: u32,
    pub odd_primes: Vec<u32>,
}

impl RootOrder {
    pub fn new(n: u32) -> Self {
        debug_assert!(n % 4 != 2, "a root of order 2n, for an odd n, is minus one of order n");
        let primes = distinct_factors(n.into()).into_iter().map(|l| l as u32);
        Self { n, odd_primes: primes.filter(|&l| l != 2).collect() }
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

/// The bases of one try, as a function of the entries.
#[inline(always)]
fn bases_of<W: ResidueVector>(
    order: &RootOrder,
    attempt: usize,
) -> impl Fn(Entries<Small<W>>) -> Small<W> {
    let splat = Small::<W>::splat;
    let (s, next) = (multiplier(attempt), multiplier(attempt + 1));
    // For an even n the base is the tag c times a square, and so a non-residue too. If 4s | n then s
    // is itself a square modulo r, and is smaller than s².
    let square = |s: u64| if u64::from(order.n).is_multiple_of(4 * s) { s } else { s * s };
    let (of_s, of_next, is_even) = (square(s), square(next), order.is_even());
    #[inline(always)]
    move |entries| match (is_even, s, entries.tags()) {
        (false, ..) => splat(next),
        (true, 1, c) => c,
        // From s = c on, the next multiplier is taken, since c³ is an ℓ-th power whenever c is.
        (true, _, c) => c.mul_halves((splat(s) - c).by_bit(63, splat(of_s), splat(of_next))),
    }
}

/// One tile of candidates, with layers beside it.
pub(crate) struct RootTile<W: ResidueVector> {
    pub tile: Tile<W>,
    pub entries: Vec<Entries<Small<W>>>,
    /// The powers z.
    pub roots: Vec<W>,
    /// What leads from one primitive power of z to the next: z, or for an even n its square.
    pub steps: Vec<W>,
    /// The lanes where z has order n. Each prime is in one such lane, and hardly any composite.
    pub found: Selection,
}

/// What the powers of z show, as a mask for each word.
struct Findings {
    /// The lanes where z^(n/ℓ) = 1 for an odd prime ℓ.
    is_short: [Mask; TILE],
    /// The lanes that pass Fermat's test, or Euler's for an even n.
    may_be_prime: [Mask; TILE],
}

pub(crate) struct RootFinder<W: ResidueVector> {
    retries: Retries<W>,
    bases: Vec<Small<W>>,
    scratch: [Vec<W>; 2],
    last: RootTile<W>,
}

impl<W: ResidueVector> RootFinder<W> {
    pub fn new(kernel: Kernel) -> Self {
        let last = RootTile {
            tile: Tile::new(kernel),
            entries: Vec::new(),
            roots: Vec::new(),
            steps: Vec::new(),
            found: Selection::default(),
        };
        Self { retries: Retries::new(), bases: Vec::new(), scratch: Default::default(), last }
    }

    pub fn start(&mut self) {
        self.retries.start();
    }

    /// The roots of one more tile, unless every prime has its root. `members` are the candidates
    /// ≡ 1 (mod n). For an even n they are tagged with their non-residues.
    pub fn next_tile(
        &mut self,
        order: &RootOrder,
        run: &Candidates,
        members: &EntryList<W>,
        base: &W::Item,
    ) -> Option<&mut RootTile<W>> {
        let Self { retries, bases, scratch, last } = self;
        let turn = retries.next_turn(members, run)?;
        let is_repeated = turn.is_repeated;
        last.load(order, turn, base, bases);
        let roots = last.tile.layer(&mut last.roots);
        last.tile.power(&bases[..roots.len()], Exponent::Cofactor(order.n), roots);
        W::enter(
            #[inline(always)]
            || {
                let findings = last.examine(order, run.all_prime, scratch);
                last.sort_out(&findings, is_repeated, &mut retries.failed);
            },
        );
        last.drop_empty_words();
        Some(last)
    }
}

impl<W: ResidueVector> RootTile<W> {
    /// Takes the candidates of a turn, with their bases. `found` is left as the lanes in use.
    fn load(
        &mut self,
        order: &RootOrder,
        turn: Turn<W>,
        base: &W::Item,
        bases: &mut Vec<Small<W>>,
    ) {
        let Self { tile, entries, found, .. } = self;
        let Turn { candidates, words, attempt, is_repeated } = turn;
        W::enter(
            #[inline(always)]
            move || {
                let entries = sized(entries, words, Entries::splat(0));
                let bases = sized(bases, words, Small::<W>::splat(0));
                let each = entries.iter_mut().zip(bases).zip(tile.resize(words));
                let base_of = bases_of::<W>(order, attempt);
                for (i, ((entries, c), m)) in each.enumerate() {
                    *entries = candidates.get(if is_repeated { 0 } else { i });
                    *c = if is_repeated {
                        bases_of::<W>(order, attempt + i)(*entries)
                    } else {
                        base_of(*entries)
                    };
                    *m = W::modulus_at(base, entries.offsets());
                }
                *found = Selection::first::<W>(candidates.len());
            },
        );
    }

    /// Fills in the steps, and tests the order of z by their powers.
    ///
    /// For an odd n the step is z, whose n-th power is 1 modulo a prime. For an even n it is z², whose
    /// (n/4)-th power is −1. Either way z is short just when the ℓ-th part of that exponent gives the
    /// same value already.
    #[inline(always)]
    fn examine(
        &mut self,
        order: &RootOrder,
        all_prime: bool,
        [part, whole]: &mut [Vec<W>; 2],
    ) -> Findings {
        let tile = &self.tile;
        let (roots, steps) = (tile.layer(&mut self.roots), tile.layer(&mut self.steps));
        let (part, whole) = (tile.layer(part), tile.layer(whole));
        let is_even = order.is_even();
        for ((step, root), m) in steps.iter_mut().zip(&*roots).zip(tile.moduli()) {
            *step = if is_even { root.square(m) } else { *root };
        }
        let exponent = if is_even { order.n / 4 } else { order.n };
        let mut findings = Findings {
            is_short: [0; TILE],
            may_be_prime: [if all_prime { W::ALL } else { 0 }; TILE],
        };
        for (i, &l) in order.odd_primes.iter().enumerate() {
            let part = tile.raise(steps, exponent / l, part);
            mark_units(tile, part, is_even, &mut findings.is_short);
            // The whole power is only an ℓ-th power away, so the test of primality is almost free.
            if i == 0 && !all_prime {
                mark_units(tile, tile.raise(part, l, whole), is_even, &mut findings.may_be_prime);
            }
        }
        if order.odd_primes.is_empty() && !all_prime {
            mark_units(
                tile,
                tile.raise(steps, exponent, whole),
                is_even,
                &mut findings.may_be_prime,
            );
        }
        findings
    }

    /// Keeps in `found` the lanes that have their root, and appends to `failed` those that need
    /// another try. Composites are in neither.
    #[inline(always)]
    fn sort_out(&mut self, findings: &Findings, is_repeated: bool, failed: &mut EntryList<W>) {
        let words = self.tile.len();
        let (mut successes, mut failures) = (Selection::default(), Selection::default());
        let mut still_open = self.found.mask(0);
        for (word, root) in self.roots[..words].iter().enumerate().take(TILE) {
            // Of repeated tries only the first success counts, and only a failure of them all.
            let tried = if is_repeated { still_open } else { self.found.mask(word) };
            let may_be_prime = findings.may_be_prime[word];
            // z is 0 where a tiny r divides its base.
            still_open = tried & (findings.is_short[word] & may_be_prime | root.is_blank());
            successes.set(word, tried & may_be_prime & !still_open);
            if !is_repeated || word + 1 == words {
                failures.set(word, still_open);
            }
        }
        failures.pack(&self.entries[..], failed);
        self.found = successes;
    }

    /// Drops the words that have no root, if they are single lanes: then most are composites.
    fn drop_empty_words(&mut self) {
        if W::LANES > 1 {
            return;
        }
        let moduli = self.tile.resize(self.tile.len());
        let mut kept = 0;
        for i in self.found.words() {
            moduli[kept] = moduli[i];
            self.entries[kept] = self.entries[i];
            self.roots[kept] = self.roots[i];
            self.steps[kept] = self.steps[i];
            kept += 1;
        }
        self.tile.resize(kept);
        self.found = Selection::first::<W>(kept);
    }
}

/// Adds to the masks the lanes where x is 1, or those where it is −1.
#[inline(always)]
fn mark_units<W: ResidueVector>(
    tile: &Tile<W>,
    x: &[W],
    is_negative: bool,
    masks: &mut [Mask; TILE],
) {
    for ((mask, x), m) in masks.iter_mut().zip(x).zip(tile.moduli()) {
        *mask |= if is_negative { x.negated(m).is_one(m) } else { x.is_one(m) };
    }
}

#[cfg(test)]
mod tests {
    use num_modular::ModularPow;

    use super::*;
    use crate::arith::kernel::{Bits, MAX_LANES};
    use crate::arith::lanes::OnResidues;
    use crate::arith::roots::{entry, non_residue};

    /// Each r that gets a root of this order, with the root.
    struct Roots<'a>(&'a Candidates, u32, Kernel);

    impl OnResidues for Roots<'_> {
        type Output = Vec<(u64, u64)>;
        const IS_NARROW: bool = true;

        fn run<W: ResidueVector>(self) -> Self::Output {
            let Self(all, n, kernel) = self;
            let (mut finder, mut members, mut found) =
                (RootFinder::<W>::new(kernel), Default::default(), Vec::new());
            non_residue::Tagger::<W>::new(n).list(all, &mut members);
            while let Some(finder) =
                finder.next_tile(&RootOrder::new(n), all, &members, &all.base_item::<W>())
            {
                for (word, m) in finder.tile.moduli().iter().enumerate() {
                    let (entries, mut roots) =
                        (finder.entries[word].to_bits().to_array(), [W::BLANK; MAX_LANES]);
                    finder.roots[word].plain(m).store(&mut roots);
                    for lane in
                        (0..W::LANES).filter(|lane| finder.found.mask(word) >> lane & 1 == 1)
                    {
                        let r = i64::from(entry::Entry(entries[lane]).offset());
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
