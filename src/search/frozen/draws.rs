//! The budgets of the random draws that `generate` makes. Each decides when one method of drawing
//! gives way to another, and so affects the result for a seed.
//!
//! A *line* is the set of lifts of a class that have the same u. To *solve* a line is to find its
//! traces t for which the required power of 2 divides q − 1. A line can be *skipped* far more
//! cheaply if all those traces are huge. See `sweep::lifts::ascending`.

use std::f64::consts::LN_2;

/// To find a prime factor for a composite r, this many numbers are drawn at once, and the first
/// prime among them is taken.
pub(crate) const FACTOR_BATCH: usize = 128;
/// After this many batches with no prime, or this many pairs of primes that are repeats, the primes
/// of the requested bit length are assumed to be exhausted.
pub(crate) const FACTOR_PATIENCE: usize = 1 << 12;
/// After this many consecutive draws with no new lift, random drawing gives way to enumerating the
/// lifts.
pub(crate) const LIFT_PATIENCE: u32 = 1 << 14;

/// Solving one line costs as much as skipping this many.
pub(crate) const SOLVING_COST: u64 = 256;
/// The budget for the lines of one r, in units of one skipped line, if 4 must divide q − 1. The
/// least q with 2^N | q − 1 lies near line number 2^(N/2 + 4). So for N above about 40, the q that
/// is found may not be the least.
const LINE_BUDGET: u64 = 1 << 24;
/// This many lines are solved before any is skipped. If N ≤ 16 and few triples are wanted, the
/// search ends within them.
const FIRST_LINES: u64 = 1 << 13;
/// Skipping uses 128-bit arithmetic, and so works only modulo powers of 2 up to this exponent.
pub(crate) const MAX_SKIPPING_BITS: u64 = 126;

/// The remaining budget for the lines of one r.
pub(crate) struct LineBudget {
    /// The remaining work, in units of one skipped line.
    pub work: u64,
    /// The number of lines that must still be solved before any is skipped.
    pub first_lines: u64,
}

impl LineBudget {
    /// Returns the budget for finding `triples` triples in which 2^`q_twos` divides q − 1.
    pub fn new(q_twos: u32, triples: u64) -> Self {
        let extra = (triples - 1).min(1 << 12);
        match q_twos {
            1 => Self { work: u64::MAX, first_lines: u64::MAX },
            _ => Self {
                work: LINE_BUDGET + extra * LINE_BUDGET / 64,
                first_lines: FIRST_LINES * (1 + extra),
            },
        }
    }
}

/// Returns the least cost of one line when 2^`q_twos` must divide q − 1.
pub(crate) fn cost_of_a_line(q_twos: u32) -> u64 {
    if u64::from(q_twos) + 2 <= MAX_SKIPPING_BITS { 1 } else { SOLVING_COST }
}

/// Returns the largest number of lines of one r that the budget can cover.
pub(crate) fn most_lines(q_twos: u32) -> f64 {
    (LINE_BUDGET / cost_of_a_line(q_twos)) as f64
}

/// Returns the largest number of lines that one class may skip at a time, so that the other classes
/// get their share of the budget.
pub(crate) fn longest_stretch(classes: usize) -> u64 {
    (LINE_BUDGET / 8 / classes as u64).clamp(256, 4096)
}

/// Returns the bound on |t|/r below which a line is solved and not skipped, for a search with no
/// upper bound on q. The bound admits every trace that can give a q of about `q_bits` bits, and in
/// any case about one line in a thousand.
pub(crate) fn guessed_trace_bound(q_bits: u64, r_bits: u64, q_twos: u32) -> u128 {
    let of_q = (q_bits / 2 + 4).saturating_sub(r_bits);
    1 << of_q.max(q_twos.saturating_sub(11).into()).min(127)
}

/// Whether random draws will soon find `triples` triples with a q of `q_bits` bits. That requires a
/// class to have far more lifts than are needed, and about one line in a hundred or more to contain
/// a lift.
pub(crate) fn lifts_abound(q_bits: u64, ln_r: f64, q_twos: u32, triples: u64) -> bool {
    let ln_radius = q_bits as f64 / 2.0 * LN_2 - ln_r;
    let ln_thinning = f64::from(q_twos) * LN_2;
    let needed = 64.0 * q_bits as f64 * triples as f64;
    2.0 * ln_radius - ln_thinning > libm::log(needed) && ln_radius - ln_thinning > -5.0
}
