//! Modular powers and Lucas sequences for moduli above 2^64, with one modulus in each SIMD lane.
//!
//! Numbers are stored transposed: vector i holds limb i of every lane's number, so one instruction
//! processes that limb for all lanes. Limbs have B bits and R is the Montgomery radix, as in the
//! module `product`.
//!
//! Multiplying by a small base c should cost little compared with the squarings. So the exponent is
//! read in windows of w bits. After w squarings, x is multiplied by the single limb 2^j·c^digit,
//! where digit is the window's value. That takes one row of a Montgomery multiplication, which also
//! divides by 2^B. To cancel the division, x is stored as x·R·2^s. The squarings turn the factor
//! 2^s into 2^(s·2^w), and the row restores it to 2^s if B = s·(2^w − 1) + j. The multiplier
//! 2^j·c^digit fits in a limb if c < 2^s.

mod product;

use product::{Moduli, Multiplier, Shape};

use crate::arith::kernel::{Limb, OnLimbs, Twin};
use crate::arith::modular::words;

/// The most lanes in a vector.
const MAX_LANES: usize = 16;

/// The inputs for one lane. Every slice has as many words as the modulus n.
pub(super) struct Problem<'a> {
    pub n: &'a [u64],
    /// 1/n mod 2^64.
    pub inverse: u64,
    /// The residue 1 in the caller's Montgomery form, which is the form in which results are
    /// returned.
    pub one: &'a [u64],
    pub exponent: &'a [u64],
    /// The base c of a power, or the parameter P of a Lucas sequence.
    pub base: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    /// Computes one result for each lane: c^e, where e is the exponent.
    Power,
    /// Computes two results for each lane: the Lucas terms V_e and V_(e+1).
    Lucas,
}

pub(super) struct Work<'a, 'b> {
    pub task: Task,
    pub lanes: &'a [Problem<'a>],
    pub results: &'a mut [&'b mut [u64]],
}

impl OnLimbs for Work<'_, '_> {
    type Output = ();

    /// Dispatches on the number of limbs. Common limb counts have unrolled code, and a count
    /// between two of them is rounded up. Larger counts use loops.
    fn run<L: Limb>(self) {
        let bits = self.lanes.iter().map(|lane| words::bits(lane.n)).max().unwrap_or(0);
        let shape = Shape::of::<L>(bits);
        macro_rules! by_length {
            ($($len:literal: $vector:ty),*) => {$(
                if shape.len <= $len {
                    return self.with(Shape { len: $len, ..shape }, Multiplier::<$vector>::of::<$len>());
                }
            )*};
        }
        if const { L::SPLITS_PRODUCT } {
            by_length!(2: Twin<L>, 3: Twin<L>, 4: Twin<L>, 5: L, 6: L, 8: L, 10: L, 11: L);
        } else {
            by_length!(3: Twin<L>, 4: Twin<L>, 5: Twin<L>, 7: L, 9: L, 10: L, 14: L, 18: L);
        }
        self.with(shape, Multiplier::<L>::of::<0>());
    }
}

impl Work<'_, '_> {
    #[inline(never)]
    fn with<L: Limb>(self, shape: Shape, multiplier: Multiplier<L>) {
        let per_lane = self.results.len() / self.lanes.len();
        L::enter(
            #[inline(always)]
            || {
                let mut engine = Engine::new(shape, multiplier, self.lanes);
                let results = self.results.chunks_mut(per_lane * L::LANES);
                for (lanes, results) in self.lanes.chunks(L::LANES).zip(results) {
                    engine.load_lanes(lanes);
                    match self.task {
                        Task::Power => engine.power(results),
                        Task::Lucas => engine.lucas(results),
                    }
                }
            },
        );
    }
}

/// The working state for one SIMD vector of problems.
struct Engine<'a, L> {
    lanes: &'a [Problem<'a>],
    moduli: Moduli<L>,
    multiplier: Multiplier<L>,
    /// The exponents, in limbs of B bits like every other number here.
    exponents: Vec<L>,
    exponent_bits: u32,
    /// Scratch space for six multi-limb numbers.
    registers: [Vec<L>; 6],
    transposer: Transposer,
}

impl<'a, L: Limb> Engine<'a, L> {
    #[inline(always)]
    fn new(shape: Shape, multiplier: Multiplier<L>, lanes: &'a [Problem<'a>]) -> Self {
        let zero = vec![L::splat(0); shape.len];
        Self {
            lanes,
            moduli: Moduli { shape, n: zero.clone(), factor: zero[0], scratch: zero.clone() },
            multiplier,
            exponents: zero.clone(),
            exponent_bits: 0,
            registers: std::array::from_fn(|_| zero.clone()),
            transposer: Transposer::new(shape),
        }
    }

    #[inline(always)]
    fn load_lanes(&mut self, lanes: &'a [Problem<'a>]) {
        self.lanes = lanes;
        self.transposer.read(lanes, &|lane, x| x.copy_from_slice(lane.n));
        self.transposer.load(&mut self.moduli.n);
        self.transposer.read(lanes, &|lane, x| x.copy_from_slice(lane.exponent));
        self.transposer.load(&mut self.exponents);
        self.exponent_bits = lanes.iter().map(|lane| words::bits(lane.exponent)).max().unwrap_or(0);
        let mask = (1 << self.moduli.shape.bits) - 1;
        self.moduli.factor = L::load(&map_lanes(lanes, |lane| lane.inverse.wrapping_neg() & mask));
    }

    #[inline(always)]
    fn power(&mut self, results: &mut [&mut [u64]]) {
        let Shape { len, bits } = self.moduli.shape;
        let largest = self.lanes.iter().map(|lane| lane.base).max().unwrap_or(0);
        // A base that does not fit in one limb needs two rows of multiplication for each exponent
        // bit.
        let rows = if largest >> bits == 0 { 1 } else { 2 };
        let scale = |width: u32| rows as u32 * bits / ((1 << width) - 1);
        let fits = |width: &u32| rows == 1 && largest >> scale(*width) == 0;
        let width = [4, 3, 2].into_iter().find(fits).unwrap_or(1);
        let (zero, one, s) = (L::splat(0), L::splat(1), scale(width));
        let padding = L::splat(1 << (rows as u32 * bits - s * ((1 << width) - 1)));

        let base = L::load(&map_lanes(self.lanes, |lane| lane.base));
        let (mut squares, upper) =
            ([base.and(L::splat((1 << bits) - 1)); 4], base.shifted_right(bits));
        for i in 1..width as usize {
            squares[i] = zero.plus_low(squares[i - 1], squares[i - 1]);
        }
        let [x, ..] = &mut self.registers;
        self.transposer
            .read(self.lanes, &|lane, x| words::power_of_two(x, len as u32 * bits + s, lane.n));
        self.transposer.load(x);
        let mut position = Position::of(self.exponent_bits.next_multiple_of(width), bits);
        for _ in 0..self.exponent_bits.div_ceil(width) {
            let mut factor = [padding, zero];
            for square in squares[..width as usize].iter().rev() {
                let (exponent, bit) = position.next(&self.exponents);
                let low = zero.plus_low(factor[0], exponent.by_bit(bit, *square, one));
                factor = [low, exponent.by_bit(bit, upper, zero)];
            }
            (self.multiplier.square)(&mut self.moduli, x, width);
            (self.multiplier.mul)(&mut self.moduli, x, &factor[..rows]);
        }
        (self.multiplier.mul)(
            &mut self.moduli,
            x,
            &[L::splat(1 << (rows as u32 * bits - s)), zero][..rows],
        );
        self.finish(0, results, 1);
    }

    #[inline(always)]
    fn lucas(&mut self, results: &mut [&mut [u64]]) {
        let Shape { len, bits } = self.moduli.shape;
        let [v, next, minus_two, minus_p, odd, even] = &mut self.registers;
        for (register, is_p, is_negated) in [
            (&mut *v, false, false),
            (next, true, false),
            (minus_two, false, true),
            (minus_p, true, true),
        ] {
            self.transposer.read(self.lanes, &|lane, x| {
                words::power_of_two(x, len as u32 * bits, lane.n);
                words::scale(x, if is_p { lane.base } else { 2 }, lane.n);
                if is_negated {
                    words::negate(x, lane.n);
                }
            });
            self.transposer.load(register);
        }
        let mut position = Position::of(self.exponent_bits, bits);
        for _ in 0..self.exponent_bits {
            let (exponent, bit) = position.next(&self.exponents);
            for i in 0..len {
                (odd[i], even[i]) = (v[i], exponent.by_bit(bit, next[i], v[i]));
            }
            (self.multiplier.mul)(&mut self.moduli, odd, next);
            (self.multiplier.square)(&mut self.moduli, even, 1);
            product::add(odd, minus_p, bits);
            product::add(even, minus_two, bits);
            for i in 0..len {
                v[i] = exponent.by_bit(bit, odd[i], even[i]);
                next[i] = exponent.by_bit(bit, even[i], odd[i]);
            }
        }
        self.finish(0, results, 2);
        self.finish(1, &mut results[1..], 2);
    }

    /// Converts a register from the form x·R to the caller's Montgomery form, and writes its lanes
    /// to every `step`-th element of `results`.
    #[inline(always)]
    fn finish(&mut self, register: usize, results: &mut [&mut [u64]], step: usize) {
        let [registers @ .., one] = &mut self.registers;
        self.transposer.read(self.lanes, &|lane, x| x.copy_from_slice(lane.one));
        self.transposer.load(one);
        (self.multiplier.mul)(&mut self.moduli, &mut registers[register], one);
        self.transposer.store(&registers[register]);
        self.transposer.write(self.lanes, results, step);
    }
}

/// Applies `value` to each lane's problem, and pads the results with zeros.
#[inline(always)]
fn map_lanes(lanes: &[Problem], value: impl Fn(&Problem) -> u64) -> [u64; MAX_LANES] {
    std::array::from_fn(|i| lanes.get(i).map_or(0, &value))
}

/// A cursor over the bits of the exponents, which moves from the most significant bit down.
struct Position {
    limb: usize,
    bit: u32,
    bits: u32,
}

impl Position {
    fn of(bit: u32, bits: u32) -> Self {
        Self { limb: (bit / bits) as usize, bit: bit % bits, bits }
    }

    /// Moves to the next lower bit, and returns the limb that contains it and its index in that
    /// limb.
    #[inline(always)]
    fn next<L: Limb>(&mut self, exponents: &[L]) -> (L, u32) {
        if self.bit == 0 {
            (self.limb, self.bit) = (self.limb - 1, self.bits);
        }
        self.bit -= 1;
        (exponents[self.limb], self.bit)
    }
}

/// Converts between one slice of 64-bit words for each lane and one SIMD vector for each limb.
/// Unused lanes keep stale limbs, which is harmless because their results are never read.
struct Transposer {
    bits: u32,
    limbs: Vec<[u64; MAX_LANES]>,
    words: Vec<u64>,
}

impl Transposer {
    fn new(Shape { len, bits }: Shape) -> Self {
        let words = vec![0; len * bits as usize / 64 + 3];
        Self { bits, limbs: vec![[0; MAX_LANES]; len], words }
    }

    /// Calls `make` to write each lane's number as words, and splits that number into limbs.
    #[inline(never)]
    fn read(&mut self, lanes: &[Problem], make: &dyn Fn(&Problem, &mut [u64])) {
        for (i, lane) in lanes.iter().enumerate() {
            let words = &mut self.words[..lane.n.len()];
            make(lane, words);
            for (limb, start) in self.limbs.iter_mut().zip((0..).step_by(self.bits as usize)) {
                limb[i] = words::field(words, start, self.bits);
            }
        }
    }

    /// Reassembles each lane's number from its limbs, reduces it modulo n, and writes it to every
    /// `step`-th element of `results`.
    #[inline(never)]
    fn write(&mut self, lanes: &[Problem], results: &mut [&mut [u64]], step: usize) {
        for (i, (lane, result)) in lanes.iter().zip(results.iter_mut().step_by(step)).enumerate() {
            self.words.fill(0);
            for (limb, start) in self.limbs.iter().zip((0..).step_by(self.bits as usize)) {
                let placed = u128::from(limb[i]) << (start % 64);
                self.words[start / 64] |= placed as u64;
                self.words[start / 64 + 1] |= (placed >> 64) as u64;
            }
            let len = lane.n.len();
            result[..len].copy_from_slice(&self.words[..len]);
            words::reduce(&mut result[..len], self.words[len], lane.n);
        }
    }

    #[inline(always)]
    fn load<L: Limb>(&self, x: &mut [L]) {
        for (x, limb) in x.iter_mut().zip(&self.limbs) {
            *x = L::load(limb);
        }
    }

    #[inline(always)]
    fn store<L: Limb>(&mut self, x: &[L]) {
        for (x, limb) in x.iter().zip(&mut self.limbs) {
            x.store(limb);
        }
    }
}
