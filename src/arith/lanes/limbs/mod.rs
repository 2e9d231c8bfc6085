//! Modular powers and Lucas sequences for moduli above 2^64, with one modulus in each SIMD lane.
//!
//! Numbers are stored transposed: vector i holds limb i of every lane. Limbs have B bits and R is
//! the Montgomery radix, as in `product`.
//!
//! Multiplying by a small base c should cost little compared with the squarings. So the exponent is
//! read in windows of w bits. After w squarings, x is multiplied by the single limb 2^j·c^digit,
//! where digit is the window's value. That takes one row of a Montgomery multiplication, which also
//! divides by 2^B. To cancel the division, x is stored as x·R·2^s. The squarings turn the factor
//! 2^s into 2^(s·2^w), and the row restores it to 2^s if B = s·(2^w − 1) + j. The multiplier
//! 2^j·c^digit fits in a limb if c < 2^s.

pub(super) mod gang;
mod product;
mod rows;
mod transposer;

use product::{Moduli, Multiplier, Shape};
use transposer::Transposer;

use crate::arith::kernel::{Limb, MAX_LANES, OnLimbs, Twin};
use crate::arith::modular::words;

/// The inputs for one lane. Every slice has as many words as the modulus n.
pub(super) struct Problem<'a> {
    pub n: &'a [u64],
    /// 1/n mod 2^64.
    pub inverse: u64,
    /// 1 in the caller's Montgomery form, in which results are returned.
    pub one: &'a [u64],
    pub exponent: &'a [u64],
    /// The base c of a power, or the parameter P of a Lucas sequence.
    pub base: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    /// One result for each lane: c^e.
    Power,
    /// Two results for each lane: V_e and V_(e+1).
    Lucas,
}

pub(super) struct Work<'a, 'b> {
    pub task: Task,
    pub lanes: &'a [Problem<'a>],
    pub results: &'a mut [&'b mut [u64]],
}

impl OnLimbs for Work<'_, '_> {
    type Output = ();

    /// Pads short moduli to the next length that has unrolled routines. Longer ones use loops.
    fn run<L: Limb>(self) {
        let bits = self.lanes.iter().map(|lane| words::bits(lane.n)).max().unwrap_or(0);
        let shape = Shape::of::<L>(bits);
        macro_rules! by_length {
            ($vector:ty: $($len:literal)*) => {$(
                if shape.len <= $len {
                    let multiplier = Multiplier::<$vector>::of::<$len>();
                    return self.with(Shape { len: $len, ..shape }, multiplier);
                }
            )*};
        }
        if const { L::SPLITS_PRODUCT } {
            by_length!(Twin<L>: 2 3 4);
            by_length!(L: 5 6 8 10 11);
            self.with(shape, Multiplier::<L>::of::<0>());
        } else {
            by_length!(Twin<L>: 3 4 5 6 7);
            // A pair of vectors hides latency, but wastes half its work if the moduli fit in one.
            if self.lanes.len() <= L::LANES {
                return self.with(shape, Multiplier::<L>::BY_ROWS);
            }
            self.with(shape, Multiplier::<Twin<L>>::BY_ROWS);
        }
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

/// The state for one vector of problems.
struct Engine<'a, L> {
    lanes: &'a [Problem<'a>],
    moduli: Moduli<L>,
    multiplier: Multiplier<L>,
    /// The exponents, in words.
    exponents: Vec<L>,
    exponent_bits: u32,
    /// [`REGISTERS`] numbers, one after another.
    registers: Vec<L>,
    transposer: Transposer,
}

const REGISTERS: usize = 5;

#[inline(always)]
fn split<L>(registers: &mut [L]) -> [&mut [L]; REGISTERS] {
    let mut each = registers.chunks_exact_mut(registers.len() / REGISTERS);
    std::array::from_fn(|_| each.next().expect("each register has its limbs"))
}

impl<'a, L: Limb> Engine<'a, L> {
    #[inline(always)]
    fn new(shape: Shape, multiplier: Multiplier<L>, lanes: &'a [Problem<'a>]) -> Self {
        let (zero, transposer) = (L::splat(0), Transposer::new(shape));
        let (n, scratch) = (vec![zero; shape.len], vec![zero; 2 * shape.len]);
        Self {
            lanes,
            moduli: Moduli { shape, n, factor: zero, scratch },
            multiplier,
            exponents: vec![zero; transposer.words()],
            exponent_bits: 0,
            registers: vec![zero; REGISTERS * shape.len],
            transposer,
        }
    }

    #[inline(always)]
    fn load_lanes(&mut self, lanes: &'a [Problem<'a>]) {
        self.lanes = lanes;
        self.transposer.read(lanes, |lane| lane.n);
        self.transposer.load_limbs(&mut self.moduli.n);
        self.transposer.read(lanes, |lane| lane.exponent);
        self.transposer.load_words(&mut self.exponents);
        self.exponent_bits = self.transposer.longest();
        let mask = (1 << self.moduli.shape.bits) - 1;
        self.moduli.factor = L::load(&map_lanes(lanes, |lane| lane.inverse.wrapping_neg() & mask));
    }

    #[inline(always)]
    fn power(&mut self, results: &mut [&mut [u64]]) {
        let Shape { len, bits } = self.moduli.shape;
        let largest = self.lanes.iter().map(|lane| lane.base).max().unwrap_or(0);
        // A base of two limbs takes two rows for each exponent bit.
        let rows = if largest >> bits == 0 { 1 } else { 2 };
        let scale = |width: u32| rows as u32 * bits / ((1 << width) - 1);
        // The 32-bit multiplier accepts the factor 2^B, so its bound on the base is inclusive. IFMA
        // ignores all but 52 bits, so its bound is strict.
        let excess = u64::from(!L::SPLITS_PRODUCT);
        let fits = |width: &u32| rows == 1 && largest < (1 << scale(*width)) + excess;
        let width = [4, 3, 2].into_iter().find(fits).unwrap_or(1);
        let (zero, one, s) = (L::splat(0), L::splat(1), scale(width));
        let padding = L::splat(1 << (rows as u32 * bits - s * ((1 << width) - 1)));

        let base = L::load(&map_lanes(self.lanes, |lane| lane.base));
        let (mut squares, upper) =
            ([base.and(L::splat((1 << bits) - 1)); 4], base.shifted_right(bits));
        for i in 1..width as usize {
            squares[i] = zero.plus_low(squares[i - 1], squares[i - 1]);
        }
        let [x, ..] = split(&mut self.registers);
        self.transposer
            .compute(self.lanes, &|lane, x| words::power_of_two(x, len as u32 * bits + s, lane.n));
        self.transposer.load_limbs(x);
        let mut position = self.exponent_bits.next_multiple_of(width);
        while position > 0 {
            let mut factor = [padding, zero];
            for square in squares[..width as usize].iter().rev() {
                position -= 1;
                let (exponent, bit) = (self.exponents[position as usize / 64], position % 64);
                factor[0] = zero.plus_low(factor[0], exponent.by_bit(bit, *square, one));
                if rows == 2 {
                    factor[1] = exponent.by_bit(bit, upper, zero);
                }
            }
            (self.multiplier.square)(&mut self.moduli, x, width);
            if rows == 1 && !L::SPLITS_PRODUCT {
                product::mul_by_limb(&self.moduli, x, factor[0]);
            } else {
                (self.multiplier.mul)(&mut self.moduli, x, &factor[..rows]);
            }
        }
        (self.multiplier.mul)(
            &mut self.moduli,
            x,
            &[L::splat(1 << (rows as u32 * bits - s)), zero][..rows],
        );
        self.finish(0, results, 1);
    }

    /// The ladder maps (V_i, V_(i+1)) to (V_2i, V_(2i+1)) or (V_(2i+1), V_(2i+2)). The pair is
    /// stored by parity of index. The new odd term comes from their product. The new even term
    /// comes from the square of the even term if the exponent's bit repeats the previous one, and
    /// otherwise of the odd term.
    #[inline(always)]
    fn lucas(&mut self, results: &mut [&mut [u64]]) {
        let Shape { len, bits } = self.moduli.shape;
        let [mut even, odd, minus_two, minus_p, mut square] = split(&mut self.registers);
        for (register, is_p, is_negated) in [
            (&mut *even, false, false),
            (odd, true, false),
            (minus_two, false, true),
            (minus_p, true, true),
        ] {
            self.transposer.compute(self.lanes, &|lane, x| {
                words::power_of_two(x, len as u32 * bits + u32::from(!is_p), lane.n);
                if is_p {
                    words::scale(x, lane.base, lane.n);
                }
                if is_negated {
                    words::negate(x, lane.n);
                }
            });
            self.transposer.load_limbs(register);
        }
        let mut previous = L::splat(0);
        for position in (0..self.exponent_bits).rev() {
            let current = self.exponents[position as usize / 64].shifted_right(position % 64);
            let changes = current.plus(previous);
            for ((square, &odd), &even) in square.iter_mut().zip(&*odd).zip(&*even) {
                *square = changes.by_bit(0, odd, even);
            }
            (self.multiplier.mul)(&mut self.moduli, odd, even);
            (self.multiplier.square)(&mut self.moduli, square, 1);
            product::add(odd, minus_p, bits);
            product::add(square, minus_two, bits);
            std::mem::swap(&mut even, &mut square);
            previous = current;
        }
        let [first, second] = [minus_two, minus_p];
        for i in 0..len {
            first[i] = previous.by_bit(0, odd[i], even[i]);
            second[i] = previous.by_bit(0, even[i], odd[i]);
        }
        self.finish(2, results, 2);
        self.finish(3, &mut results[1..], 2);
    }

    /// Converts a register from x·R to the caller's Montgomery form, and writes its lanes to every
    /// `step`-th result. Overwrites the last register.
    #[inline(always)]
    fn finish(&mut self, register: usize, results: &mut [&mut [u64]], step: usize) {
        let [registers @ .., one] = &mut split(&mut self.registers);
        self.transposer.read(self.lanes, |lane| lane.one);
        self.transposer.load_limbs(one);
        (self.multiplier.mul)(&mut self.moduli, registers[register], one);
        self.transposer.store_limbs(registers[register]);
        self.transposer.write(self.lanes, results, step);
    }
}

/// `value` of each lane, padded with zeros.
#[inline(always)]
fn map_lanes(lanes: &[Problem], value: impl Fn(&Problem) -> u64) -> [u64; MAX_LANES] {
    std::array::from_fn(|i| lanes.get(i).map_or(0, &value))
}
