//! The two layouts of the paper's tables.

use std::iter::once;

use cpinch::{Caveat, Counts, Job, Prediction, Stat};

use super::{Sheet, Value};

/// One (k, D) with several ρ gets a column for each ρ, like Table 7. Otherwise there is a row for
/// each k and a column for each D, like Tables 1 to 6. Several ρ then stack such tables, with ρ in
/// a first column.
pub(crate) fn table(job: &Job, counts: &[Counts], predictions: &[Prediction], stat: Stat) -> Sheet {
    let several = job.rhos().len() > 1;
    if several && job.cell_count() == job.rhos().len() {
        return by_rho(job, counts, predictions);
    }
    let names = several.then_some("rho").into_iter().chain(["D"]).map(Value::text);
    let label = |(column, &d)| match job.max_d(job.cell_index(0, column, 0)) {
        Some(most) => Value::text(format!("up to {most}")),
        None => Value::discriminant(d),
    };
    let header = names.chain(job.discriminants().iter().enumerate().map(label)).collect();
    let mut sheet = Sheet { header, rows: Vec::new() };
    for (index, &rho) in job.rhos().iter().enumerate() {
        let label = several.then(|| Value::rho(rho));
        let rows = by_degree(job, counts, predictions, stat, index);
        sheet
            .rows
            .extend(rows.into_iter().map(|row| label.clone().into_iter().chain(row).collect()));
    }
    sheet
}

fn labelled(label: impl Into<String>, values: impl Iterator<Item = Option<Value>>) -> Vec<Value> {
    once(Value::text(label)).chain(values.map(Value::from)).collect()
}

/// The table for the ρ at index `rho`: predictions, a row of counts for each k, and averages.
fn by_degree(
    job: &Job,
    counts: &[Counts],
    predictions: &[Prediction],
    stat: Stat,
    rho: usize,
) -> Vec<Vec<Value>> {
    let (degrees, columns) = (|| 0..job.degrees().len(), || 0..job.discriminants().len());
    // The count and e(k, D), or `None` where the paper leaves a blank.
    let entry = |degree, column| {
        let index = job.cell_index(degree, column, rho);
        let cell = predictions[index].cell;
        (cell.caveat() != Some(Caveat::Excluded))
            .then(|| (stat.of(&counts[index]), u64::from(cell.e())))
    };
    let predicted = |column| {
        degrees()
            .find_map(|degree| predictions[job.cell_index(degree, column, rho)].i_over_e(stat))
            .map(Value::whole)
    };
    // The mean over k of count/e(k, D), rounded half up. e is 1 or 2, so twice each quotient is an
    // integer.
    let mean = |column| {
        let doubled = degrees().filter_map(|degree| entry(degree, column)).map(|(n, e)| 2 * n / e);
        let (cells, sum) = doubled.fold((0, 0), |(cells, sum), term| (cells + 1, sum + term));
        (sum + cells).checked_div(2 * cells).map(Value::Count)
    };
    let mut rows = vec![labelled(stat.name().replace('N', "I"), columns().map(predicted))];
    for (degree, k) in job.degrees().iter().enumerate() {
        let counts =
            columns().map(|column| entry(degree, column).map(|(n, e)| Value::count(n, e == 2)));
        rows.push(labelled(format!("k={k}"), counts));
    }
    rows.push(labelled("Avg", columns().map(mean)));
    rows
}

fn by_rho(job: &Job, counts: &[Counts], predictions: &[Prediction]) -> Sheet {
    let predicted = labelled(
        "I",
        predictions.iter().map(|prediction| prediction.i(Stat::N1).map(Value::whole)),
    );
    let counted =
        |stat: Stat| labelled(stat.name(), counts.iter().map(|n| Some(Value::Count(stat.of(n)))));
    Sheet {
        header: labelled("rho", job.rhos().iter().map(|&rho| Some(Value::rho(rho)))),
        rows: once(predicted).chain(Stat::ALL.map(counted)).collect(),
    }
}
