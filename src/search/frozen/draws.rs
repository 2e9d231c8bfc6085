//! The budgets of the draws that `generate` makes. Each says when one way of drawing gives way to
//! another, and so decides what a seed gives.

use std::f64::consts::LN_2;

/// So many numbers are drawn at once for a prime of a composite r, and the first prime is taken.
pub(crate) const FACTOR_BATCH: usize = 128;
/// After so many batches with no prime, or pairs that are not new, a small size is taken to be used up.
pub(crate) const FACTOR_PATIENCE: usize = 1 << 12;
/// After so many draws in a row with no new lift, the lifts are taken to be few.
pub(crate) const LIFT_PATIENCE: u32 = 1 << 14;

/// Solving for the traces of a line of lifts costs as much as passing over so many lines.
pub(crate) const SOLVING_COST: u64 = 256;
/// What the lines of one r may cost, if 4 | q − 1. The least q with 2^N | q − 1 lies near the
/// 2^(N/2 + 4)-th line, so past N = 40 or so a larger one is found.
const LINE_BUDGET: u64 = 1 << 24;
/// So many lines are solved whatever their traces. With few triples wanted, that is all for N ≤ 16.
const FIRST_LINES: u64 = 1 << 13;
/// Lines are passed over in machine words, and so only for a power of 2 of up to so many bits.
pub(crate) const SCOUTED_BITS: u64 = 126;

/// What is left to spend on the lines of one r.
pub(crate) struct LineBudget {
    /// In units of one line passed over.
    pub work: u64,
    /// The lines still to be solved before any is passed over.
    pub first_lines: u64,
}

impl LineBudget {
    /// For so many triples with 2^`q_twos` dividing q − 1.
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

/// What one line costs at least, for a q with this 2-adicity.
pub(crate) fn cost_of_a_line(q_twos: u32) -> u64 {
    if u64::from(q_twos) + 2 <= SCOUTED_BITS { 1 } else { SOLVING_COST }
}

/// How many lines of one r the budget reaches.
pub(crate) fn most_lines(q_twos: u32) -> f64 {
    (LINE_BUDGET / cost_of_a_line(q_twos)) as f64
}

/// The most lines that one class passes over before the others get their share of the budget.
pub(crate) fn longest_stretch(classes: usize) -> u64 {
    (LINE_BUDGET / 8 / classes as u64).clamp(256, 4096)
}

/// Where no bound on q is known, the |t|/r up to which a line near a q of this length is worth
/// solving: all that can give such a q, and else about one line in a thousand.
pub(crate) fn guessed_reach(q_bits: u64, r_bits: u64, q_twos: u32) -> u128 {
    let of_q = (q_bits / 2 + 4).saturating_sub(r_bits);
    1 << of_q.max(q_twos.saturating_sub(11).into()).min(127)
}

/// Whether random draws will soon find so many triples with a q of this length: a class has far more
/// lifts than are needed, and one line in a hundred has one.
pub(crate) fn lifts_abound(q_bits: u64, ln_r: f64, q_twos: u32, triples: u64) -> bool {
    let ln_radius = q_bits as f64 / 2.0 * LN_2 - ln_r;
    let ln_thinning = f64::from(q_twos) * LN_2;
    let needed = 64.0 * q_bits as f64 * triples as f64;
    2.0 * ln_radius - ln_thinning > libm::log(needed) && ln_radius - ln_thinning > -5.0
}
