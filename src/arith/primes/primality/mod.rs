//! The Baillie-PSW primality test, on many numbers at once.
//!
//! Trial division comes first, then the strong probable-prime test to base 2, then the extra strong
//! Lucas test with Q = 1 and the least P ≥ 3 for which the Jacobi symbol (P² − 4 / n) is −1. The
//! numbers that pass each stage are compacted into a list for the next. No composite below 2^64
//! passes, by Feitsma and Galway's list of the pseudoprimes to base 2, and none is known to pass
//! above 2^64.

use std::any::{Any, TypeId};
use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use num_modular::ModularSymbols;

use crate::arith::integer::{Int, is_square};
use crate::arith::kernel::{Ints, Kernel, Mask, Pack};
use crate::arith::lanes::{
    Exponent, FLOAT_BITS, List, OnResidues, Positions, ResidueVector, Selection, Small, TILE, Tile,
    TrialDivisors, tiles,
};

/// Numbers of up to this many bits are tested separately, because they may equal a trial divisor.
const TINY_BITS: u64 = 8;

/// Below 2^32 this uses the deterministic Miller-Rabin test of `primal`. Above, that test is slower
/// than Baillie-PSW, since it reduces by 128-bit division.
pub(crate) fn is_prime<T: Int>(n: &T) -> bool {
    let by_lanes = || {
        n.is_positive()
            && n.is_odd()
            && Tester::new(Kernel::SCALAR).primes(std::slice::from_ref(n)) == [0]
    };
    n.to_u32().map_or_else(by_lanes, |n| primal::is_prime(n.into()))
}

/// Tests batches of numbers, and reuses its buffers.
pub(crate) struct Tester {
    kernel: Kernel,
    /// The [`Suspects`] for the residue type of the last batch.
    suspects: Option<Box<dyn Any + Send>>,
    /// Testers for the two parts of a batch that straddles 2^50 or 2^64, where the residue type
    /// changes.
    parts: Option<Box<[Tester; 2]>>,
    primes: Vec<usize>,
}

impl Tester {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, suspects: None, parts: None, primes: Vec::new() }
    }

    /// Returns the ascending indices of the primes in `numbers`, which must be positive and odd.
    pub fn primes<T: Int>(&mut self, numbers: &[T]) -> &[usize] {
        self.primes_among(numbers, false)
    }

    /// Like [`Tester::primes`]. If the numbers `are_sieved`, trial division uses only the primes
    /// below 60, which the Lucas test requires.
    pub fn primes_among<T: Int>(&mut self, numbers: &[T], are_sieved: bool) -> &[usize] {
        self.primes.clear();
        let Some(bits) = numbers.iter().map(T::bits).max() else { return &self.primes };
        // If the largest number is only just too long for a residue type, split the batch: many
        // others may fit that type, which is much faster than the next.
        let is_just_past = |limit: &u64| (limit + 1..limit + 3).contains(&bits);
        match [FLOAT_BITS, 64].into_iter().find(is_just_past) {
            Some(limit) if numbers.iter().any(|n| n.bits() <= limit) => {
                self.in_two_parts(numbers, limit)
            }
            _ => {
                let kernel = self.kernel;
                TestOnResidues { tester: self, numbers, bits, are_sieved }.run_for(bits, kernel);
            }
        }
        &self.primes
    }

    fn in_two_parts<T: Int>(&mut self, numbers: &[T], limit: u64) {
        // Partition without a branch: short numbers fill `positions` from the front, and long ones
        // from the back. Each index is written at both ends, and the wrong copy is overwritten
        // later.
        let (mut positions, mut short) = (vec![0; numbers.len()], 0);
        for (i, n) in numbers.iter().enumerate() {
            (positions[short], positions[numbers.len() - 1 - (i - short)]) = (i, i);
            short += usize::from(n.bits() <= limit);
        }
        let testers = self.parts.get_or_insert_with(|| Box::new([self.kernel; 2].map(Self::new)));
        for (tester, part) in testers.iter_mut().zip([&positions[..short], &positions[short..]]) {
            let numbers = Vec::from_iter(part.iter().map(|&i| numbers[i].clone()));
            self.primes.extend(tester.primes(&numbers).iter().map(|&i| part[i]));
        }
        self.primes.sort_unstable();
    }
}

struct TestOnResidues<'a, T> {
    tester: &'a mut Tester,
    numbers: &'a [T],
    bits: u64,
    are_sieved: bool,
}

impl<T: Int> OnResidues for TestOnResidues<'_, T> {
    type Output = ();

    fn run<W: ResidueVector>(self) {
        let Self { tester: Tester { kernel, suspects, primes, .. }, numbers, bits, are_sieved } =
            self;
        suspects.take_if(|suspects| (**suspects).type_id() != TypeId::of::<Suspects<W>>());
        let suspects = suspects.get_or_insert_with(|| Box::new(Suspects::<W>::new(*kernel)));
        let suspects: &mut Suspects<W> =
            suspects.downcast_mut().expect("their type was just checked");

        suspects.numbers.clear();
        let mut least_bits = bits;
        for (item, n) in suspects.numbers.extend(numbers.len()).iter_mut().zip(numbers) {
            (*item, least_bits) = (W::item(n), least_bits.min(n.bits()));
        }
        let tiny = numbers.iter().enumerate().filter(|(_, n)| n.bits() <= TINY_BITS);
        if least_bits <= TINY_BITS {
            for (position, n) in tiny {
                primes.extend(n.to_u64().is_some_and(primal::is_prime).then_some(position));
                // Trial division rejects 3, so the number is not reported twice.
                suspects.numbers.items_mut()[position] = W::item(&3i64);
            }
        }
        suspects.divide(trial_divisors(if are_sieved { 0 } else { least_bits }));
        suspects.test_to_base_two(&|positions| max_valuation(numbers, positions, Neighbour::Below));
        suspects.parameters.clear();
        for (p, &position) in suspects
            .parameters
            .extend(suspects.positions.len())
            .iter_mut()
            .zip(suspects.positions.items())
        {
            *p = lucas_parameter(&numbers[position as usize]);
        }
        suspects.test_by_lucas(&|positions| max_valuation(numbers, positions, Neighbour::Above));
        primes.extend(suspects.positions.items().iter().map(|&position| position as usize));
        if least_bits <= TINY_BITS {
            primes.sort_unstable();
        }
    }
}

/// The largest bit length of a trial divisor.
const DIVISOR_BITS: u32 = 18;

/// The bound on the trial divisors, a power of 2. An exponentiation costs about bits³ and a trial
/// division about bits, so the best bound grows as bits².
pub(crate) fn trial_bound(bits: u64) -> u32 {
    1 << (bits * bits / 48).clamp(1 << 6, 1 << DIVISOR_BITS).ilog2()
}

/// The trial divisors for numbers of at least `bits` bits. Each is smaller than any such number of
/// more than `TINY_BITS` bits.
fn trial_divisors(bits: u64) -> &'static TrialDivisors {
    static TABLES: [OnceLock<TrialDivisors>; DIVISOR_BITS as usize + 1] =
        [const { OnceLock::new() }; _];
    let bound_bits = trial_bound(bits).ilog2();
    TABLES[bound_bits as usize].get_or_init(|| {
        let bound = 1 << bound_bits;
        let sieve = primal::Sieve::new(bound);
        let primes = sieve.primes_from(3).take_while(|&p| p < bound - 4);
        TrialDivisors::new(&primes.map(|p| p as u64).collect::<Vec<_>>())
    })
}

/// Selects n − 1 (`Below`) or n + 1 (`Above`).
#[derive(Clone, Copy)]
enum Neighbour {
    Below,
    Above,
}

/// The largest 2-adic valuation of n ± 1 over the numbers n at `positions`.
fn max_valuation<T: Int>(numbers: &[T], positions: &[u64], side: Neighbour) -> u32 {
    let flip = if let Neighbour::Above = side { u64::MAX } else { 0 };
    let twos = |&position: &u64| {
        let mut twos = 0;
        for (i, word) in numbers[position as usize].words().enumerate() {
            let zeros = ((word ^ flip) & !u64::from(i == 0)).trailing_zeros();
            twos += zeros;
            if zeros < u64::BITS {
                break;
            }
        }
        twos
    };
    positions.iter().map(twos).max().unwrap_or(0)
}

/// Returns the least P ≥ 3 with the Jacobi symbol (P² − 4 / n) = −1, or 0 if the search shows that
/// n is composite. n must have no prime factor below 60.
fn lucas_parameter<T: Int>(n: &T) -> u64 {
    /// The least P from 3 to 8, or 0 if none serves. It depends only on n mod 840, and exists for
    /// 15 numbers in 16.
    static FIRST: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let least = |n: u64| (3..=8).find(|p: &u64| (p * p - 4).checked_jacobi(&n) == Some(-1));
        (0..840).map(|n| least(n).unwrap_or(0) as u8).collect()
    });
    if let p @ 1.. = FIRST[n.modulo(840) as usize] {
        return p.into();
    }
    for p in 9u64.. {
        let delta = p * p - 4;
        match delta.jacobi(&n.modulo(4 * delta)) {
            -1 => return p,
            // n shares a factor with (P − 2)(P + 2). A prime would have given −1 before P reached
            // n − 2, so n is composite. A square never gives −1, hence the next arm.
            0 => break,
            _ if p == 64 && is_square(&n.to_big()) => break,
            _ => {}
        }
    }
    0
}

/// Parallel lists of the numbers not yet shown composite, their positions in the batch and their
/// Lucas parameters, with scratch buffers.
struct Suspects<W: ResidueVector> {
    numbers: List<W>,
    positions: List<Small<W>>,
    parameters: List<Small<W>>,
    /// The survivors of the current stage so far.
    kept_numbers: List<W>,
    kept_positions: List<Small<W>>,
    tile: Tile<W>,
    bases: Vec<Small<W>>,
    x: Vec<W>,
    v: Vec<[W; 2]>,
}

/// [`max_valuation`] at the given positions.
type MaxValuation<'a> = dyn Fn(&[u64]) -> u32 + 'a;

impl<W: ResidueVector> Suspects<W> {
    fn new(kernel: Kernel) -> Self {
        Self {
            numbers: List::default(),
            positions: List::default(),
            parameters: List::default(),
            kept_numbers: List::default(),
            kept_positions: List::default(),
            tile: Tile::new(kernel),
            bases: Vec::new(),
            x: Vec::new(),
            v: Vec::new(),
        }
    }

    /// Removes the multiples of `divisors`.
    fn divide(&mut self, divisors: &TrialDivisors) {
        W::enter(
            #[inline(always)]
            || {
                let numbers = self.numbers.reader();
                for vectors in tiles(numbers.vectors()) {
                    let (mut passes, numbers) = (Selection::default(), numbers.skip(vectors.start));
                    for vector in 0..vectors.len() {
                        passes.set(
                            vector,
                            W::ALL & !numbers.get(vector).has_factor_in(divisors, self.tile.kernel),
                        );
                    }
                    passes.within(numbers).pack_both(
                        (numbers, Positions(vectors.start * W::LANES)),
                        &mut self.kept_numbers,
                        &mut self.kept_positions,
                    );
                }
            },
        );
        self.advance_to_survivors();
    }

    /// Keeps the strong probable primes to base 2. With n − 1 = 2^s·m and m odd, n passes if
    /// 2^m ≡ 1, or if 2^(m·2^i) ≡ −1 for some i < s.
    ///
    /// No i ≥ s can give −1, since then every prime factor of n, and so n itself, would be 1 mod
    /// 2^(s+1). Extra squarings are therefore harmless, and all lanes can do the same number.
    fn test_to_base_two(&mut self, twos: &MaxValuation) {
        W::enter(
            #[inline(always)]
            || {
                for vectors in tiles(self.numbers.reader().vectors()) {
                    let twos = self.load_tile(vectors.clone(), twos);
                    let (tile, mut passes) = (&self.tile, [0; TILE]);
                    let x = tile.layer(&mut self.x);
                    self.bases.clear();
                    self.bases.resize(tile.len(), Small::<W>::splat(2));
                    tile.power(&self.bases, Exponent::OddPart, x);
                    for round in 0..twos.into_iter().max().unwrap_or(0) {
                        for (vector, (x, m)) in x.iter_mut().zip(tile.moduli()).enumerate() {
                            if round == 0 {
                                passes[vector] = x.is_one(m) | x.negated(m).is_one(m);
                            } else if round < twos[vector] {
                                *x = x.square(m);
                                passes[vector] |= x.negated(m).is_one(m);
                            }
                        }
                    }
                    self.keep(vectors, &passes);
                }
            },
        );
        self.advance_to_survivors();
    }

    /// Keeps the extra strong Lucas probable primes. With n + 1 = 2^s·d and d odd, n passes if
    /// V_d ≡ ±2 and U_d ≡ 0 (equivalently, V_(d+1) ≡ ±P with the same sign), or if V_(d·2^i) ≡ 0
    /// for some i < s − 1. No larger i can give 0, so extra rounds are again harmless.
    fn test_by_lucas(&mut self, twos: &MaxValuation) {
        W::enter(
            #[inline(always)]
            || {
                for vectors in tiles(self.numbers.reader().vectors()) {
                    let twos = self.load_tile(vectors.clone(), twos);
                    let (tile, mut passes, zero) = (&self.tile, [0; TILE], W::splat(W::BLANK));
                    self.bases.clear();
                    for index in vectors.clone() {
                        self.bases.push(self.parameters.reader().get(index));
                    }
                    self.v.resize(tile.len(), [zero; 2]);
                    tile.lucas(&self.bases, &mut self.v);
                    for (i, m) in tile.moduli().iter().enumerate() {
                        let ([v, next], p) = (&mut self.v[i], W::residue(self.bases[i], m));
                        let two = W::one(m).add(&W::one(m), m);
                        passes[i] = v.equals(&two, m) & next.equals(&p, m)
                            | v.equals(&two.negated(m), m) & next.equals(&p.negated(m), m);
                        *next = two;
                    }
                    for round in 1..twos.into_iter().max().unwrap_or(0) {
                        for (vector, ([v, two], m)) in
                            self.v.iter_mut().zip(tile.moduli()).enumerate()
                        {
                            if round < twos[vector] {
                                passes[vector] |= v.equals(&zero, m);
                                *v = v.square(m).sub(two, m);
                            }
                        }
                    }
                    for (passes, &p) in passes.iter_mut().zip(&self.bases) {
                        *passes &= (Small::<W>::splat(0) - p).signs();
                    }
                    self.keep(vectors, &passes);
                }
            },
        );
        self.advance_to_survivors();
    }

    /// Loads `vectors` as the moduli, and returns an upper bound on s for each. Below 2^64 every
    /// vector gets the maximum over the tile, since an extra multiplication costs less than a
    /// branch.
    #[inline(always)]
    fn load_tile(&mut self, vectors: Range<usize>, twos: &MaxValuation) -> [u32; TILE] {
        for (m, index) in self.tile.resize(vectors.len()).iter_mut().zip(vectors.clone()) {
            *m = self.numbers.reader().get(index).modulus();
        }
        let positions = &self.positions.items()
            [vectors.start * W::LANES..self.numbers.len().min(vectors.end * W::LANES)];
        if size_of::<W::Item>() == size_of::<u64>() {
            return [twos(positions); TILE];
        }
        std::array::from_fn(|vector| positions.get(vector..=vector).map_or(0, twos))
    }

    /// Appends the lanes that pass to the survivors.
    #[inline(always)]
    fn keep(&mut self, vectors: Range<usize>, passes: &[Mask; TILE]) {
        let (numbers, mut selection) =
            (self.numbers.reader().skip(vectors.start), Selection::default());
        for (vector, passes) in passes.iter().enumerate().take(vectors.len()) {
            selection.set(vector, *passes);
        }
        selection.within(numbers).pack_both(
            (numbers, self.positions.reader().skip(vectors.start)),
            &mut self.kept_numbers,
            &mut self.kept_positions,
        );
    }

    /// Makes the survivors the input of the next stage.
    fn advance_to_survivors(&mut self) {
        std::mem::swap(&mut self.numbers, &mut self.kept_numbers);
        std::mem::swap(&mut self.positions, &mut self.kept_positions);
        self.kept_numbers.clear();
        self.kept_positions.clear();
    }
}

#[cfg(test)]
mod tests;
