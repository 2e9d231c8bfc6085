//! The rows of `count`, and the columns shared by all tables with a row for each (k, D, ρ).

use cpinch::{Caveat, Cell, Counts, Job, Prediction, Range, Stat};

use super::{Sheet, Value};

/// Returns the columns k, D, rho, r_min and r_max.
pub(super) fn start_row(Cell { k, d, rho }: Cell, range: &Range) -> Vec<Value> {
    let [start, end] = [range.start(), range.end()].map(Value::exact);
    vec![Value::Count(k.get().into()), Value::discriminant(d), Value::rho(rho), start, end]
}

/// As in the paper, a count is bold where e(k, D) = 2.
pub(super) fn count_of(cell: Cell, n: u64) -> Value {
    Value::count(n, cell.e() == 2)
}

/// The columns I, I_N2 and I_N3: the paper's predictions for all triples, for q ≡ 1 (mod 4), and
/// for q ≡ 1 (mod 12).
pub(super) fn integrals(prediction: &Prediction) -> [Value; 3] {
    Stat::ALL.map(|stat| prediction.i(stat).map(Value::real).into())
}

/// The column `note`: any caveat on the predictions, followed by `more`.
pub(super) fn note(caveat: Option<Caveat>, more: Option<&str>) -> Value {
    let notes = Vec::from_iter(
        caveat.map(|caveat| caveat.to_string()).into_iter().chain(more.map(String::from)),
    );
    (!notes.is_empty()).then(|| Value::text(notes.join("; "))).into()
}

pub(crate) fn count(job: &Job, counts: &[Counts], predictions: &[Prediction]) -> Sheet {
    let finality = job.remark_if_final(job.range().end());
    let row = |(counts, prediction): (&Counts, &Prediction)| {
        let mut row = start_row(prediction.cell, job.range());
        row.extend(Stat::ALL.map(|stat| count_of(prediction.cell, stat.of(counts))));
        row.extend(integrals(prediction));
        row.push(prediction.ratio(counts.n1).map(Value::real).into());
        row.push(note(prediction.caveat, finality.as_deref()));
        row
    };
    let names = "k,D,rho,r_min,r_max,N1,N2,N3,I,I_N2,I_N3,ratio,note";
    with_bounds(job, Sheet::new(names, counts.iter().zip(predictions).map(row)))
}

/// Appends the columns of a job's bounds to a sheet that has equally many rows for each cell.
pub(super) fn with_bounds(job: &Job, mut sheet: Sheet) -> Sheet {
    let rows_of_a_cell = sheet.rows.len() / job.cell_count();
    let mut append = |name, value: &dyn Fn(usize) -> Option<Value>| {
        sheet.header.push(Value::text(name));
        sheet
            .rows
            .iter_mut()
            .enumerate()
            .for_each(|(i, row)| row.push(value(i / rows_of_a_cell).into()));
    };
    if job.is_over_every_d() {
        append("D_max", &|cell| job.max_d(cell).map(Value::exact));
    }
    if let Some(most) = job.max_cofactor() {
        append("cofactor_max", &|_| Some(Value::Count(most)));
    }
    sheet
}
