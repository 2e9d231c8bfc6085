//! Finds a primitive n-th root of unity modulo each prime r of a batch, where n is odd or a
//! multiple of 4.
//!
//! For a base c, the power z = c^((r−1)/n) has order n unless c is an ℓ-th power for some prime
//! ℓ | n. For an even n, c is a quadratic non-residue, which rules out ℓ = 2. A candidate that
//! fails for an odd ℓ is tried again with another base, as `retries` schedules.

use super::entry::{Entries, EntryList};
use super::retries::{Retries, Turn};
use crate::arith::kernel::{Ints, Kernel, Mask, Pack};
use crate::arith::lanes::{Exponent, ResidueVector, Selection, Small, TILE, Tile, sized};
use crate::arith::primes::{candidates::Candidates, factor::distinct_factors};

pub(crate) struct RootOrder {
    pub n: u32,
    /// The odd primes that divide n.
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

/// A term of 1, 2, 3, 5, 7, 11, 13, 14, 15, …, from which the bases are made. The sequence reaches
/// every larger integer, so some attempt succeeds. Primes come first because a product of ℓ-th
/// powers would fail too.
fn multiplier(attempt: usize) -> u64 {
    [1, 2, 3, 5, 7, 11, 13].get(attempt).copied().unwrap_or(attempt as u64 + 7)
}

/// Maps a vector of candidates to their bases in the given attempt.
#[inline(always)]
fn bases_of<W: ResidueVector>(
    order: &RootOrder,
    attempt: usize,
) -> impl Fn(Entries<Small<W>>) -> Small<W> {
    let splat = Small::<W>::splat;
    let (s, next) = (multiplier(attempt), multiplier(attempt + 1));
    // For an even n the base is the least non-residue c times a square, normally s². If 4s | n,
    // then r ≡ 1 (mod 4s), so by reciprocity s is itself a square and replaces the larger s².
    let square = |s: u64| if u64::from(order.n).is_multiple_of(4 * s) { s } else { s * s };
    let (of_s, of_next, is_even) = (square(s), square(next), order.is_even());
    #[inline(always)]
    move |entries| match (is_even, s, entries.tags()) {
        (false, ..) => splat(next),
        (true, 1, c) => c,
        // The first attempt failed because c is an ℓ-th power, and so is c³. To skip s = c, lanes
        // with s ≥ c use the next multiplier.
        (true, _, c) => c.mul_halves((splat(s) - c).by_bit(63, splat(of_s), splat(of_next))),
    }
}

/// A tile of candidates, with the results of one attempt. Each `Vec` is a layer.
pub(crate) struct RootTile<W: ResidueVector> {
    pub tile: Tile<W>,
    pub entries: Vec<Entries<Small<W>>>,
    /// The powers z.
    pub roots: Vec<W>,
    /// The step of the walk: z for an odd n, and z² for an even n, where only odd powers can be
    /// primitive.
    pub steps: Vec<W>,
    /// The lanes where z has order n. Over all the attempts, each prime is in exactly one such
    /// lane, and hardly any composite is in one.
    pub found: Selection,
}

/// The results of `test_orders`, with one mask for each vector.
struct Findings {
    /// The lanes where z^(n/ℓ) = 1 for an odd ℓ.
    has_smaller_order: [Mask; TILE],
    /// The lanes whose r passes Fermat's test, or Euler's if n is even.
    may_be_prime: [Mask; TILE],
}

pub(crate) struct RootFinder<W: ResidueVector> {
    retries: Retries<W>,
    bases: Vec<Small<W>>,
    scratch: [Vec<W>; 2],
    current: RootTile<W>,
}

impl<W: ResidueVector> RootFinder<W> {
    pub fn new(kernel: Kernel) -> Self {
        let current = RootTile {
            tile: Tile::new(kernel),
            entries: Vec::new(),
            roots: Vec::new(),
            steps: Vec::new(),
            found: Selection::default(),
        };
        Self { retries: Retries::new(), bases: Vec::new(), scratch: Default::default(), current }
    }

    /// Finds a root modulo each prime in `members`, and visits the results a tile at a time. The
    /// members must be ≡ 1 (mod n), and for an even n be tagged with their least non-residues.
    pub fn for_each_tile(
        &mut self,
        order: &RootOrder,
        run: &Candidates,
        members: &EntryList<W>,
        base: &W::Item,
        visit: &mut dyn FnMut(&mut RootTile<W>),
    ) {
        debug_assert!(!order.is_even() || members.has_non_residues());
        let Self { retries, bases, scratch, current } = self;
        retries.start();
        while let Some(turn) = retries.next_turn(members, run) {
            let is_repeated = turn.is_repeated;
            current.load(order, turn, base, bases);
            let roots = current.tile.layer(&mut current.roots);
            current.tile.power(&bases[..roots.len()], Exponent::Cofactor(order.n), roots);
            W::enter(
                #[inline(always)]
                || {
                    let findings = current.test_orders(order, run.all_prime, scratch);
                    current.partition(&findings, is_repeated, &mut retries.failed);
                },
            );
            current.drop_empty_vectors();
            visit(current);
        }
    }
}

impl<W: ResidueVector> RootTile<W> {
    /// Loads the candidates of `turn`, computes their bases, and sets `found` to all lanes in use.
    fn load(
        &mut self,
        order: &RootOrder,
        turn: Turn<W>,
        base: &W::Item,
        bases: &mut Vec<Small<W>>,
    ) {
        let Self { tile, entries, found, .. } = self;
        let Turn { candidates, vectors, attempt, is_repeated } = turn;
        W::enter(
            #[inline(always)]
            move || {
                let entries = sized(entries, vectors, Entries::splat(0));
                let bases = sized(bases, vectors, Small::<W>::splat(0));
                let each = entries.iter_mut().zip(bases).zip(tile.resize(vectors));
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

    /// Fills `steps`, and tests from their powers whether z has order n.
    ///
    /// Modulo a prime, step^e = 1 with e = n if n is odd, and step^e = −1 with e = n/4 if n is
    /// even. The order of z is below n exactly when step^(e/ℓ) already has that value for some odd
    /// ℓ.
    #[inline(always)]
    fn test_orders(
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
            has_smaller_order: [0; TILE],
            may_be_prime: [if all_prime { W::ALL } else { 0 }; TILE],
        };
        for (i, &l) in order.odd_primes.iter().enumerate() {
            let part = tile.raise(steps, exponent / l, part);
            mark_ones(tile, part, is_even, &mut findings.has_smaller_order);
            // part^ℓ is c^(r−1) for an odd n, and c^((r−1)/2) for an even n. For a prime r these
            // are 1 and −1, so Fermat's or Euler's test costs only one more ℓ-th power.
            if i == 0 && !all_prime {
                mark_ones(tile, tile.raise(part, l, whole), is_even, &mut findings.may_be_prime);
            }
        }
        if order.odd_primes.is_empty() && !all_prime {
            mark_ones(
                tile,
                tile.raise(steps, exponent, whole),
                is_even,
                &mut findings.may_be_prime,
            );
        }
        findings
    }

    /// Leaves in `found` the lanes where z has order n, and appends to `failed` the candidates that
    /// need another attempt. Proven composites go to neither.
    #[inline(always)]
    fn partition(&mut self, findings: &Findings, is_repeated: bool, failed: &mut EntryList<W>) {
        let vectors = self.tile.len();
        let (mut successes, mut failures) = (Selection::default(), Selection::default());
        let mut needs_retry = self.found.mask(0);
        for (i, root) in self.roots[..vectors].iter().enumerate().take(TILE) {
            // In a repeated turn a candidate takes its first success, and fails only if every
            // attempt does.
            let tried = if is_repeated { needs_retry } else { self.found.mask(i) };
            let may_be_prime = findings.may_be_prime[i];
            // Also retry if z = 0, which happens when r is so small that it divides c.
            needs_retry = tried & (findings.has_smaller_order[i] & may_be_prime | root.is_blank());
            successes.set(i, tried & may_be_prime & !needs_retry);
            if !is_repeated || i + 1 == vectors {
                failures.set(i, needs_retry);
            }
        }
        failures.pack(&self.entries[..], failed);
        self.found = successes;
    }

    /// Removes the candidates with no root, if `W` has one lane. Such types serve large r, where
    /// most candidates are composite.
    fn drop_empty_vectors(&mut self) {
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

/// Adds to `masks` the lanes where x = 1, or where −x = 1 if `negate` is set.
#[inline(always)]
fn mark_ones<W: ResidueVector>(tile: &Tile<W>, x: &[W], negate: bool, masks: &mut [Mask; TILE]) {
    for ((mask, x), m) in masks.iter_mut().zip(x).zip(tile.moduli()) {
        *mask |= if negate { x.negated(m).is_one(m) } else { x.is_one(m) };
    }
}

#[cfg(test)]
mod tests {
    use num_modular::ModularPow;

    use super::*;
    use crate::arith::kernel::MAX_LANES;
    use crate::arith::lanes::OnResidues;
    use crate::arith::roots::non_residue;

    /// Lists each r with the root that is found for it.
    struct Roots<'a>(&'a Candidates, u32, Kernel);

    impl OnResidues for Roots<'_> {
        type Output = Vec<(u64, u64)>;
        const IS_NARROW: bool = true;

        fn run<W: ResidueVector>(self) -> Self::Output {
            let Self(all, n, kernel) = self;
            let (mut finder, mut members, mut found) =
                (RootFinder::<W>::new(kernel), Default::default(), Vec::new());
            non_residue::Tagger::<W>::new(n).list(all, &mut members);
            let (order, base) = (RootOrder::new(n), all.base_item::<W>());
            finder.for_each_tile(&order, all, &members, &base, &mut |tile| {
                for (i, m) in tile.tile.moduli().iter().enumerate() {
                    let (r, mut roots) =
                        (tile.entries[i].offsets().to_array(), [W::BLANK; MAX_LANES]);
                    tile.roots[i].plain(m).store(&mut roots);
                    for lane in (0..W::LANES).filter(|lane| tile.found.mask(i) >> lane & 1 == 1) {
                        let root = W::integer::<i64>(&roots[lane]).rem_euclid(r[lane] as i64);
                        found.push((r[lane], root as u64));
                    }
                }
            });
            found
        }
    }

    /// The input is every term of the progression r ≡ 1 (mod n), including squares and Carmichael
    /// numbers.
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
