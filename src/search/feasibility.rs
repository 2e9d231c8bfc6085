//! Refusing a sweep that would take over a century, and finding a smaller one to advise instead.

use num_bigint::BigUint;

use super::{Job, cost::Cost};
use crate::arith::real::Magnitude;
use crate::error::{Error, Result, Setting, error, message};
use crate::params::{Range, Rho};

pub(crate) const DAY: f64 = 86_400.0;
const YEAR: f64 = 365.25 * DAY;
/// No work is begun that is predicted to take one core more seconds than this.
pub(crate) const CENTURY: f64 = 100.0 * YEAR;

/// Fails if `seconds`, the estimated time of `job` on one core, is over a century. The error
/// suggests a narrower range or a lower ρ.
pub(crate) fn check(job: &Job, seconds: Magnitude) -> Result<()> {
    if seconds <= Magnitude::of(CENTURY) {
        return Ok(());
    }
    let error = over_a_century(seconds);
    // Above ρ = 2 even one r may take over a day, and then only a lower ρ helps.
    let two = Rho::ratio(2, 1);
    let (mut error, job) = match width_of_a_day(job) {
        None if job.is_over_every_d() => {
            return Err(error.at(Setting::Rho).followed_by(message!("; even one r has too many triples, so lower " Rho ", or give a small " MaxCofactor)));
        }
        None if job.largest_rho() > two => (
            error
                .at(Setting::Rho)
                .mended_by(Setting::Rho, two)
                .followed_by(message!("; lower " Rho " to 2")),
            &Job { rhos: vec![two], ..job.clone() },
        ),
        _ => (error.at(Setting::Range), job),
    };
    let cost = Cost::of(job).between(job.range.start(), job.range.end());
    if cost > Magnitude::of(DAY) {
        let (start, digits) = (job.range.start(), width_of_a_day(job).unwrap_or(0));
        let width = BigUint::from(10u8).pow(digits);
        let (end, words) = match *start < width {
            true => (width, message!(" to {start}..1e{digits}")),
            false => (start + width, message!(" to its first 1e{digits} numbers")),
        };
        let joint = if error.remedy().is_empty() { "; " } else { ", and " };
        error = error
            .followed_by(message!("{joint}narrow " Range {words}))
            .mended_by(Setting::Range, Range::new(start.clone(), end)?);
    }
    Err(error)
}

/// The refusal alone, with no advice.
pub(crate) fn over_a_century(seconds: Magnitude) -> Error {
    error!(TooSlow: "this would take about {} of one core, and the limit is a century", duration(seconds))
        .with_limit(CENTURY as u64)
}

/// Returns the largest n for which one core sweeps the first 10^n numbers of the range within a
/// day.
fn width_of_a_day(job: &Job) -> Option<u32> {
    let (cost, start) = (Cost::of(job), job.range.start());
    let takes_a_day_at_most = |&digits: &u32| {
        let end = start + BigUint::from(10u8).pow(digits);
        end <= *job.range.end() && cost.between(start, &end) <= Magnitude::of(DAY)
    };
    (0..20).take_while(takes_a_day_at_most).last()
}

/// Formats a time of over a day as a number of days or years.
pub(crate) fn duration(seconds: Magnitude) -> String {
    let (unit, name) = if seconds.to_f64() < 2.0 * YEAR { (DAY, "days") } else { (YEAR, "years") };
    format!("{} {name}", (seconds * (1.0 / unit)).to_text(3))
}
