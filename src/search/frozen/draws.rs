//! The budgets of the random draws that `generate` makes. Each decides when one method of drawing
//! gives way to another, and so affects the result for a seed.
//!
//! To *solve* a line is to find its traces t for which 2^N divides q − 1, where N is `q_twos`. If
//! all those traces are huge, a far cheaper test can *skip* the line. See
//! `sweep::lifts::ascending`.

use std::f64::consts::LN_2;

/// A prime factor of a composite r is the first prime in a batch of this many random numbers.
pub(crate) const FACTOR_BATCH: usize = 128;
/// After this many batches with no prime, or this many repeated pairs of factors, the primes of the
/// requested length are assumed to be exhausted.
pub(crate) const FACTOR_PATIENCE: usize = 1 << 12;
/// After this many draws in a row with no new lift, the search enumerates the lifts instead.
pub(crate) const LIFT_PATIENCE: u32 = 1 << 14;

/// The cost of solving a line, where skipping one costs 1.
pub(crate) const SOLVING_COST: u64 = 256;
/// The cost allowed for one r when N ≥ 2. The least q appears after about 2^(N/2 + 4) lines. For N
/// above about 40 that exceeds the budget, so the q found may not be the least.
const LINE_BUDGET: u64 = 1 << 24;
/// This many lines are solved before any may be skipped. If N ≤ 16 and few triples are wanted, the
/// search ends within them.
const FIRST_LINES: u64 = 1 << 13;
/// The test that skips a line works modulo 2^(N+2) in 128-bit arithmetic, so N + 2 must be at most
/// this.
pub(crate) const MAX_SKIPPING_BITS: u64 = 126;

/// What is left of the budget for one r.
pub(crate) struct LineBudget {
    /// In units of the cost of skipping a line.
    pub work: u64,
    /// The lines still to be solved before any may be skipped.
    pub first_lines: u64,
}

impl LineBudget {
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

/// The least cost of a line: that of skipping it, if N allows the test.
pub(crate) fn cost_of_a_line(q_twos: u32) -> u64 {
    if u64::from(q_twos) + 2 <= MAX_SKIPPING_BITS { 1 } else { SOLVING_COST }
}

/// The most lines that may be tried for one r.
pub(crate) fn most_lines(q_twos: u32) -> f64 {
    (LINE_BUDGET / cost_of_a_line(q_twos)) as f64
}

/// The most lines that one class may skip in a row, so that the others get their share of the
/// budget.
pub(crate) fn longest_stretch(classes: usize) -> u64 {
    (LINE_BUDGET / 8 / classes as u64).clamp(256, 4096)
}

/// A bound on |t|/r for a search with no upper bound on q: a line is skipped unless it has a
/// solution within it. The bound admits every trace that can give a q of about `q_bits` bits, and
/// lets through at least about one line in a thousand.
pub(crate) fn guessed_trace_bound(q_bits: u64, r_bits: u64, q_twos: u32) -> u128 {
    let of_q = (q_bits / 2 + 4).saturating_sub(r_bits);
    1 << of_q.max(q_twos.saturating_sub(11).into()).min(127)
}

/// Whether random draws will soon find `triples` triples with a q of `q_bits` bits and 2^N dividing
/// q − 1. A class must have far more such lifts than are needed, and at least about one line in a
/// hundred must have one.
pub(crate) fn lifts_abound(q_bits: u64, ln_r: f64, q_twos: u32, triples: u64) -> bool {
    let ln_radius = q_bits as f64 / 2.0 * LN_2 - ln_r;
    let ln_thinning = f64::from(q_twos) * LN_2;
    let needed = 64.0 * q_bits as f64 * triples as f64;
    2.0 * ln_radius - ln_thinning > libm::log(needed) && ln_radius - ln_thinning > -5.0
}
