//! The two layouts of the paper's tables.

use std::iter::once;

use super::cells::shares;
use super::{Sheet, Value};
use crate::arith::real::Magnitude;
use crate::census::Stage;
use crate::census::place::{Place, paper_integrals};
use crate::cli::task::Stat;
use crate::heuristic::prediction::{self, FieldInvariants};
use crate::search::{Cell, Job};

/// Table 7's layout for one k, one D and several ρ. Otherwise that of Tables 1 to 6, and for
/// several ρ one such table under another, with ρ in a first column.
pub(crate) fn table(job: &Job, outcome: &Stage, fields: &[FieldInvariants], stat: Stat) -> Sheet {
    let (integrals, several) = (paper_integrals(job, &job.range), job.rhos.len() > 1);
    if several && job.cell_count() == job.rhos.len() {
        return by_rho(job, outcome, fields, &integrals);
    }
    let names = several.then_some("rho").into_iter().chain(["D"]).map(Value::text);
    let mut sheet = Sheet {
        header: names.chain(job.discriminants.iter().map(|d| Value::Count(d.get()))).collect(),
        rows: Vec::new(),
    };
    for (rho, &integral) in integrals.iter().enumerate() {
        let label = several.then(|| Value::rho(job.rhos[rho]));
        let rows = by_degree(job, outcome, fields, stat, rho, integral);
        sheet
            .rows
            .extend(rows.into_iter().map(|row| label.clone().into_iter().chain(row).collect()));
    }
    sheet
}

fn labelled(label: impl Into<String>, values: impl Iterator<Item = Option<Value>>) -> Vec<Value> {
    once(Value::text(label)).chain(values.map(Value::from)).collect()
}

fn by_degree(
    job: &Job,
    outcome: &Stage,
    fields: &[FieldInvariants],
    stat: Stat,
    rho: usize,
    integral: Magnitude,
) -> Vec<Vec<Value>> {
    // N and e, unless the cell is blank.
    let entry = |degree: usize, discriminant: usize| {
        let (k, d) = (job.degrees[degree], job.discriminants[discriminant]);
        let n = stat.of(&outcome.counts[job.cell_index(degree, discriminant, rho)]);
        (!d.is_cyclotomic_field_of(k)).then_some((n, u64::from(d.e(k))))
    };
    let predicted = |field: &FieldInvariants| {
        let applies = |&k| prediction::applies(Cell { k, d: field.d, rho: job.rhos[rho] });
        let share = shares(field.d)[stat.number() - 1];
        (job.degrees.iter().any(applies) && !job.is_composite())
            .then(|| Value::whole(integral * (field.weight() * share)))
    };
    let mean = |discriminant: usize| {
        let halves = (0..job.degrees.len())
            .filter_map(|degree| entry(degree, discriminant))
            .map(|(n, e)| 2 * n / e);
        let (cells, sum) = halves.fold((0, 0), |(cells, sum), halves| (cells + 1, sum + halves));
        (sum + cells).checked_div(2 * cells).map(Value::Count)
    };
    let columns = || 0..job.discriminants.len();
    let mut rows = vec![labelled(format!("I{}", stat.number()), fields.iter().map(predicted))];
    for (degree, k) in job.degrees.iter().enumerate() {
        let counts =
            columns().map(|column| entry(degree, column).map(|(n, e)| Value::count(n, e == 2)));
        rows.push(labelled(format!("k={k}"), counts));
    }
    rows.push(labelled("Avg", columns().map(mean)));
    rows
}

fn by_rho(
    job: &Job,
    outcome: &Stage,
    fields: &[FieldInvariants],
    integrals: &[Magnitude],
) -> Sheet {
    let predictions = labelled(
        "I",
        Place::all(job).map(|place| place.predicted(integrals, fields).map(Value::whole)),
    );
    let counts = |stat: Stat| {
        labelled(
            format!("N{}", stat.number()),
            outcome.counts.iter().map(|n| Some(Value::Count(stat.of(n)))),
        )
    };
    Sheet {
        header: labelled("rho", job.rhos.iter().map(|&rho| Some(Value::rho(rho)))),
        rows: once(predictions).chain(Stat::ALL.map(counts)).collect(),
    }
}
