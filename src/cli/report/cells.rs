//! The rows of `count`, and the columns that the other tables of cells share with it.

use super::{Sheet, Value, score};
use crate::arith::real::Magnitude;
use crate::census::Stage;
use crate::census::place::{Place, paper_integrals};
use crate::cli::task::Stat;
use crate::heuristic::prediction::{self, Caveat, FieldInvariants};
use crate::params::{Discriminant, Range};
use crate::search::{Cell, Job};

pub(crate) const COMPOSITE_NOTE: &str =
    "a composite r has no I and no C: its prediction is the E of fit";

/// The predicted shares of N1 that N1, N2 and N3 hold.
pub(super) fn shares(d: Discriminant) -> [f64; 3] {
    let n2 = if d.get() % 4 == 1 { 1.0 } else { 0.5 };
    [1.0, n2, if d.get().is_multiple_of(3) { n2 } else { n2 / 2.0 }]
}

/// The columns k, D, rho, r_min and r_max.
pub(super) fn start_row(Cell { k, d, rho }: Cell, range: &Range) -> Vec<Value> {
    let [start, end] = [range.start(), range.end()].map(Value::exact);
    vec![Value::Count(k.get().into()), Value::Count(d.get()), Value::rho(rho), start, end]
}

/// A count of a cell, which is bold where e = 2.
pub(super) fn count_of(cell: Cell, n: u64) -> Value {
    Value::count(n, cell.d.e(cell.k) == 2)
}

/// The columns I, I_N2 and I_N3.
pub(super) fn shares_of(cell: Cell, i: Option<Magnitude>) -> [Value; 3] {
    shares(cell.d).map(|share| i.map(|i| Value::real(i * share)).into())
}

/// The column `note`: what is to be said of a cell's predictions, and anything more.
pub(super) fn note(place: Place, more: Option<&str>) -> Value {
    let of_caveat = |caveat| match caveat {
        Caveat::DegreeTwo => "no prediction: it needs k >= 3",
        Caveat::Excluded => "no prediction: this pair of k and D is excluded",
        Caveat::RhoAtMostOne => "no prediction: it needs rho > 1",
        Caveat::BarretoNaehrig => "the Barreto-Naehrig family adds triples that are not predicted",
    };
    let has_only_e = place.is_composite && prediction::applies(place.cell);
    let own = if has_only_e { Some(COMPOSITE_NOTE) } else { Caveat::of(place.cell).map(of_caveat) };
    let notes = Vec::from_iter(own.into_iter().chain(more));
    (!notes.is_empty()).then(|| Value::text(notes.join("; "))).into()
}

pub(crate) fn count(job: &Job, outcome: &Stage, fields: &[FieldInvariants]) -> Sheet {
    let integrals = paper_integrals(job, &job.range);
    let row = |place: Place| {
        let (counts, i) = (&outcome.counts[place.index], place.predicted(&integrals, fields));
        let mut row = start_row(place.cell, &job.range);
        row.extend(Stat::ALL.map(|stat| count_of(place.cell, stat.of(counts))));
        row.extend(shares_of(place.cell, i));
        row.push(i.and_then(|i| score::ratio(counts.n1, i)).map(Value::real).into());
        row.push(note(place, None));
        row
    };
    Sheet::new("k,D,rho,r_min,r_max,N1,N2,N3,I,I_N2,I_N3,ratio,note", Place::all(job).map(row))
}
