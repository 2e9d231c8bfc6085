//! Powers and Lucas sequences past 2^64, with one modulus in each lane of a vector multiplier.
//!
//! Numbers are stored limb by limb, so that one instruction serves a limb of every lane.
//!
//! A small base c should cost little beside the squares. After each w of them, x is multiplied
//! by the single limb 2^j·c^digit, in one row of a Montgomery product, which divides by 2^B.
//! If x is held as x·R·2^s, the squares turn 2^s into 2^(s·2^w), and the row brings it back
//! when B = s·(2^w − 1) + j. The limb holds the factor if c < 2^s.

mod product;

use product::{Moduli, Multiplier, Shape};

use crate::arith::kernel::{Limb, OnLimbs, Twin};
use crate::arith::modular::words;

/// The most lanes in a vector.
const MAX_LANES: usize = 16;

/// One lane's problem. Each slice has the length of n.
pub(super) struct Problem<'a> {
    pub n: &'a [u64],
    /// 1/n mod 2^64.
    pub inverse: u64,
    /// 1, in the form that the results are wanted in.
    pub one: &'a [u64],
    pub exponent: &'a [u64],
    /// c, or P.
    pub base: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    /// One result for each lane: c^e.
    Power,
    /// Two: V_e and V_(e+1).
    Lucas,
}

pub(super) struct Work<'a, 'b> {
    pub task: Task,
    pub lanes: &'a [Problem<'a>],
    pub results: &'a mut [&'b mut [u64]],
}

impl OnLimbs for Work<'_, '_> {
    type Output = ();

    /// The common lengths are unrolled, and those between are rounded up.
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
        if const { L::SPLITS } {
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
                    engine.take(lanes);
                    match self.task {
                        Task::Power => engine.power(results),
                        Task::Lucas => engine.lucas(results),
                    }
                }
            },
        );
    }
}

/// The state of one vector of lanes.
struct Engine<'a, L> {
    lanes: &'a [Problem<'a>],
    moduli: Moduli<L>,
    multiplier: Multiplier<L>,
    /// In limbs of B bits, like the rest.
    exponents: Vec<L>,
    exponent_bits: u32,
    /// Numbers to work on.
    registers: [Vec<L>; 6],
    transposer: Transposer,
}

impl<'a, L: Limb> Engine<'a, L> {
    #[inline(always)]
    fn new(shape: Shape, multiplier: Multiplier<L>, lanes: &'a [Problem<'a>]) -> Self {
        let zero = vec![L::splat(0); shape.len];
        Self {
            lanes,
            moduli: Moduli { shape, n: zero.clone(), factor: zero[0], room: zero.clone() },
            multiplier,
            exponents: zero.clone(),
            exponent_bits: 0,
            registers: std::array::from_fn(|_| zero.clone()),
            transposer: Transposer::new(shape),
        }
    }

    #[inline(always)]
    fn take(&mut self, lanes: &'a [Problem<'a>]) {
        self.lanes = lanes;
        self.transposer.read(lanes, &|lane, x| x.copy_from_slice(lane.n));
        self.transposer.load(&mut self.moduli.n);
        self.transposer.read(lanes, &|lane, x| x.copy_from_slice(lane.exponent));
        self.transposer.load(&mut self.exponents);
        self.exponent_bits = lanes.iter().map(|lane| words::bits(lane.exponent)).max().unwrap_or(0);
        let mask = (1 << self.moduli.shape.bits) - 1;
        self.moduli.factor = L::load(&each(lanes, |lane| lane.inverse.wrapping_neg() & mask));
    }

    #[inline(always)]
    fn power(&mut self, results: &mut [&mut [u64]]) {
        let Shape { len, bits } = self.moduli.shape;
        let largest = self.lanes.iter().map(|lane| lane.base).max().unwrap_or(0);
        // A base longer than a limb takes two rows for each bit.
        let rows = if largest >> bits == 0 { 1 } else { 2 };
        let scale = |width: u32| rows as u32 * bits / ((1 << width) - 1);
        let fits = |width: &u32| rows == 1 && largest >> scale(*width) == 0;
        let width = [4, 3, 2].into_iter().find(fits).unwrap_or(1);
        let (zero, one, s) = (L::splat(0), L::splat(1), scale(width));
        let padding = L::splat(1 << (rows as u32 * bits - s * ((1 << width) - 1)));

        let base = L::load(&each(self.lanes, |lane| lane.base));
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

    /// Takes a register from the form x·R to the caller's, and puts it in every `step`-th result.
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

/// A value for each lane of a vector.
#[inline(always)]
fn each(lanes: &[Problem], value: impl Fn(&Problem) -> u64) -> [u64; MAX_LANES] {
    std::array::from_fn(|i| lanes.get(i).map_or(0, &value))
}

/// A place in the exponents, which moves down.
struct Position {
    limb: usize,
    bit: u32,
    bits: u32,
}

impl Position {
    fn of(bit: u32, bits: u32) -> Self {
        Self { limb: (bit / bits) as usize, bit: bit % bits, bits }
    }

    /// The limb that holds the next bit, and where.
    #[inline(always)]
    fn next<L: Limb>(&mut self, exponents: &[L]) -> (L, u32) {
        if self.bit == 0 {
            (self.limb, self.bit) = (self.limb - 1, self.bits);
        }
        self.bit -= 1;
        (exponents[self.limb], self.bit)
    }
}

/// Between words that run lane by lane and limbs that run limb by limb. A lane that is not in
/// use keeps stale limbs, which do no harm.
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

    /// Takes the number that `make` gives for each lane.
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

    /// Gives each lane's number, reduced, to every `step`-th result.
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
