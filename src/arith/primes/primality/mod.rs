//! Baillie and Pomerance, Selfridge and Wagstaff's test, on many numbers at once.
//!
//! Trial division comes first, then the strong test to base 2, then the extra strong Lucas test
//! with Q = 1 and the least P ≥ 3 for which (P² − 4 / n) = −1. Each packs its survivors together
//! for the next. No composite below 2^64 passes, by Feitsma and Galway's list of the pseudoprimes
//! to base 2, and none is known above.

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

/// Numbers of up to so many bits may be trial divisors themselves, and are looked at apart.
const TINY_BITS: u64 = 8;

/// For one number. A lone word takes `primal`'s Miller-Rabin test, whose bases make it a proof.
pub(crate) fn is_prime<T: Int>(n: &T) -> bool {
    let by_lanes = || {
        n.is_positive()
            && n.is_odd()
            && Tester::new(Kernel::SCALAR).primes(std::slice::from_ref(n)) == [0]
    };
    n.to_u64().map_or_else(by_lanes, primal::is_prime)
}

/// Tests batches of numbers, and keeps its memory from one to the next.
pub(crate) struct Tester {
    kernel: Kernel,
    /// The [`Suspects`] of the last batch's word.
    suspects: Option<Box<dyn Any + Send>>,
    /// For the short and the long numbers of a batch that spans the limit of a word.
    parts: Option<Box<[Tester; 2]>>,
    primes: Vec<usize>,
}

impl Tester {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, suspects: None, parts: None, primes: Vec::new() }
    }

    /// The positions of the primes among positive odd numbers, ascending.
    pub fn primes<T: Int>(&mut self, numbers: &[T]) -> &[usize] {
        self.primes.clear();
        let Some(bits) = numbers.iter().map(T::bits).max() else { return &self.primes };
        // Just past the limit of a word many numbers may still fit it, which is much faster.
        let is_just_past = |limit: &u64| (limit + 1..limit + 3).contains(&bits);
        match [FLOAT_BITS, 64].into_iter().find(is_just_past) {
            Some(limit) if numbers.iter().any(|n| n.bits() <= limit) => {
                self.in_two_parts(numbers, limit)
            }
            _ => {
                let kernel = self.kernel;
                TestOnResidues { tester: self, numbers, bits }.run_for(bits, kernel);
            }
        }
        &self.primes
    }

    fn in_two_parts<T: Int>(&mut self, numbers: &[T], limit: u64) {
        // The short numbers fill the positions from the front and the long ones from the back. Each is
        // written to both places, and a wrong one is overwritten, so that there is no branch.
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
}

impl<T: Int> OnResidues for TestOnResidues<'_, T> {
    type Output = ();

    fn run<W: ResidueVector>(self) {
        let Self { tester: Tester { kernel, suspects, primes, .. }, numbers, bits } = self;
        suspects.take_if(|suspects| (**suspects).type_id() != TypeId::of::<Suspects<W>>());
        let suspects = suspects.get_or_insert_with(|| Box::new(Suspects::<W>::new(*kernel)));
        let suspects: &mut Suspects<W> = suspects.downcast_mut().expect("it is of this word");

        suspects.numbers.clear();
        let mut least_bits = bits;
        for (item, n) in suspects.numbers.extend(numbers.len()).iter_mut().zip(numbers) {
            (*item, least_bits) = (W::item(n), least_bits.min(n.bits()));
        }
        let tiny = numbers.iter().enumerate().filter(|(_, n)| n.bits() <= TINY_BITS);
        if least_bits <= TINY_BITS {
            for (position, n) in tiny {
                primes.extend(n.to_u64().is_some_and(primal::is_prime).then_some(position));
                // Trial division will strike this stand-in.
                suspects.numbers.items_mut()[position] = W::item(&3i64);
            }
        }
        suspects.divide(trial_divisors(least_bits));
        suspects.test_to_base_two(&|positions| most_twos(numbers, positions, Side::Below));
        suspects.parameters.clear();
        for (p, &position) in suspects
            .parameters
            .extend(suspects.positions.len())
            .iter_mut()
            .zip(suspects.positions.items())
        {
            *p = lucas_parameter(&numbers[position as usize]);
        }
        suspects.test_by_lucas(&|positions| most_twos(numbers, positions, Side::Above));
        primes.extend(suspects.positions.items().iter().map(|&position| position as usize));
        if least_bits <= TINY_BITS {
            primes.sort_unstable();
        }
    }
}

/// The odd primes worth dividing by, for numbers of at least so many bits: all are smaller. A
/// power costs bits³ and a division bits, so the bound grows as bits².
fn trial_divisors(bits: u64) -> &'static TrialDivisors {
    const MOST_BITS: u32 = 18;
    static TABLES: [OnceLock<TrialDivisors>; MOST_BITS as usize + 1] =
        [const { OnceLock::new() }; _];
    let bound_bits = (bits * bits / 48).clamp(1 << 6, 1 << MOST_BITS).ilog2();
    TABLES[bound_bits as usize].get_or_init(|| {
        let bound = 1 << bound_bits;
        let sieve = primal::Sieve::new(bound);
        let primes = sieve.primes_from(3).take_while(|&p| p < bound - 4);
        TrialDivisors::new(&primes.map(|p| p as u64).collect::<Vec<_>>())
    })
}

#[derive(Clone, Copy)]
enum Side {
    Below,
    Above,
}

/// The largest s for which 2^s divides n − 1, or n + 1, for one of the numbers at some positions.
fn most_twos<T: Int>(numbers: &[T], positions: &[u64], side: Side) -> u32 {
    let flip = if let Side::Above = side { u64::MAX } else { 0 };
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

/// The least P ≥ 3 with (P² − 4 / n) = −1, for an n with no factor below 60. It is 0 if the search
/// shows that n is composite.
fn lucas_parameter<T: Int>(n: &T) -> u64 {
    /// The symbols for P up to 8 depend on n mod 840 alone, and settle fifteen numbers in sixteen.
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
            // A prime n has a P before n − 2, so this is a proper factor. A square has no P.
            0 => break,
            _ if p == 64 && is_square(&n.to_big()) => break,
            _ => {}
        }
    }
    0
}

/// The numbers still in doubt, as lists that run side by side, and room to test them in.
struct Suspects<W: ResidueVector> {
    numbers: List<W>,
    positions: List<Small<W>>,
    parameters: List<Small<W>>,
    /// Those that have passed the current test so far.
    kept_numbers: List<W>,
    kept_positions: List<Small<W>>,
    tile: Tile<W>,
    bases: Vec<Small<W>>,
    x: Vec<W>,
    v: Vec<[W; 2]>,
}

/// Gives the largest s of the numbers at some positions.
type Twos<'a> = dyn Fn(&[u64]) -> u32 + 'a;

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

    fn divide(&mut self, divisors: &TrialDivisors) {
        W::enter(
            #[inline(always)]
            || {
                let numbers = self.numbers.reader();
                for words in tiles(numbers.vectors()) {
                    let (mut passes, numbers) = (Selection::default(), numbers.skip(words.start));
                    for word in 0..words.len() {
                        passes.set(
                            word,
                            W::ALL & !numbers.get(word).has_factor_in(divisors, self.tile.kernel),
                        );
                    }
                    passes.within(numbers).pack_both(
                        (numbers, Positions(words.start * W::LANES)),
                        &mut self.kept_numbers,
                        &mut self.kept_positions,
                    );
                }
            },
        );
        self.go_on_with_the_kept();
    }

    /// With n − 1 = 2^s·m, either 2^m = 1 or one of its first s squares is −1. No later one can
    /// be, or every factor of n would be 1 mod 2^(s+1). So all lanes square alike.
    fn test_to_base_two(&mut self, twos: &Twos) {
        W::enter(
            #[inline(always)]
            || {
                for words in tiles(self.numbers.reader().vectors()) {
                    let twos = self.load_tile(words.clone(), twos);
                    let (tile, mut passes) = (&self.tile, [0; TILE]);
                    let x = tile.layer(&mut self.x);
                    self.bases.clear();
                    self.bases.resize(tile.len(), Small::<W>::splat(2));
                    tile.power(&self.bases, Exponent::OddPart, x);
                    for round in 0..twos.into_iter().max().unwrap_or(0) {
                        for (word, (x, m)) in x.iter_mut().zip(tile.moduli()).enumerate() {
                            if round == 0 {
                                passes[word] = x.is_one(m) | x.negated(m).is_one(m);
                            } else if round < twos[word] {
                                *x = x.square(m);
                                passes[word] |= x.negated(m).is_one(m);
                            }
                        }
                    }
                    self.keep(words, &passes);
                }
            },
        );
        self.go_on_with_the_kept();
    }

    /// With n + 1 = 2^s·d, either V_d = ±2 and U_d = 0, which is to say V_(d+1) = ±P, or one of
    /// V_d, V_2d, … before the (s − 1)-th is 0. Here too no later one can be.
    fn test_by_lucas(&mut self, twos: &Twos) {
        W::enter(
            #[inline(always)]
            || {
                for words in tiles(self.numbers.reader().vectors()) {
                    let twos = self.load_tile(words.clone(), twos);
                    let (tile, mut passes, zero) = (&self.tile, [0; TILE], W::splat(W::BLANK));
                    self.bases.clear();
                    for index in words.clone() {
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
                        for (word, ([v, two], m)) in
                            self.v.iter_mut().zip(tile.moduli()).enumerate()
                        {
                            if round < twos[word] {
                                passes[word] |= v.equals(&zero, m);
                                *v = v.square(m).sub(two, m);
                            }
                        }
                    }
                    for (passes, &p) in passes.iter_mut().zip(&self.bases) {
                        *passes &= (Small::<W>::splat(0) - p).signs();
                    }
                    self.keep(words, &passes);
                }
            },
        );
        self.go_on_with_the_kept();
    }

    /// Takes some words of the numbers as moduli, and returns an s for each. Machine words share
    /// the largest, since a spare product costs them less than a branch.
    #[inline(always)]
    fn load_tile(&mut self, words: Range<usize>, twos: &Twos) -> [u32; TILE] {
        for (m, index) in self.tile.resize(words.len()).iter_mut().zip(words.clone()) {
            *m = self.numbers.reader().get(index).modulus();
        }
        let positions = &self.positions.items()
            [words.start * W::LANES..self.numbers.len().min(words.end * W::LANES)];
        if size_of::<W::Item>() == size_of::<u64>() {
            return [twos(positions); TILE];
        }
        std::array::from_fn(|word| positions.get(word..=word).map_or(0, twos))
    }

    #[inline(always)]
    fn keep(&mut self, words: Range<usize>, passes: &[Mask; TILE]) {
        let (numbers, mut selection) =
            (self.numbers.reader().skip(words.start), Selection::default());
        for (word, passes) in passes.iter().enumerate().take(words.len()) {
            selection.set(word, *passes);
        }
        selection.within(numbers).pack_both(
            (numbers, self.positions.reader().skip(words.start)),
            &mut self.kept_numbers,
            &mut self.kept_positions,
        );
    }

    fn go_on_with_the_kept(&mut self) {
        std::mem::swap(&mut self.numbers, &mut self.kept_numbers);
        std::mem::swap(&mut self.positions, &mut self.kept_positions);
        self.kept_numbers.clear();
        self.kept_positions.clear();
    }
}

#[cfg(test)]
mod tests;
