//! The seven tables of Sha's paper: their jobs, and the comparison with the printed figures.

use cpinch::{Discriminant, EmbeddingDegree, Error, Job, Range, Rho, Stat};

use super::{Sheet, Value};

/// The seven tables as the paper prints them. Nothing but [`compare`] reads them.
const PUBLISHED: [&str; 7] = [
    include_str!("../../../data/paper/table1.csv"),
    include_str!("../../../data/paper/table2.csv"),
    include_str!("../../../data/paper/table3.csv"),
    include_str!("../../../data/paper/table4.csv"),
    include_str!("../../../data/paper/table5.csv"),
    include_str!("../../../data/paper/table6.csv"),
    include_str!("../../../data/paper/table7.csv"),
];
const ERRATA: &str = include_str!("../../../data/paper/errata.csv");

/// A job, with the number and the count of each table that is made from it.
type Sweep = (Job, Vec<(usize, Stat)>);

/// Returns the three jobs behind the paper's tables, over `range` if given.
pub(crate) fn sweeps(range: Option<&Range>) -> Result<[Sweep; 3], Error> {
    let job = |k, d, rho, printed: &str| {
        let range = range.cloned().map_or_else(|| printed.parse(), Ok)?;
        Job::new(EmbeddingDegree::list(k)?, Discriminant::list(d)?, Rho::list(rho)?, range)
    };
    let from = |first: usize| (first..).zip(Stat::ALL).collect();
    Ok([
        (
            job("3..18", "1,2,3,5,6,7,10,11,15,19,21,23,31,35,39,43,47,123", "1.8", "5..5e5")?,
            from(1),
        ),
        (
            job("3..18", "13,14,17,22,30,33,51,55,59,67,71,79,83,87,91,95,111,219", "2", "5..1e5")?,
            from(4),
        ),
        (job("12", "3", "1.1..1.55:0.05", "1e4..1e8")?, vec![(7, Stat::N1)]),
    ])
}

/// Says what a table counts, and for which ρ and range.
pub(crate) fn caption(number: usize, job: &Job, stat: Stat) -> String {
    let (start, end) = (job.range().start(), job.range().end());
    let [rho] = job.rhos() else {
        let (k, d) = (job.degrees()[0], job.discriminants()[0]);
        return format!(
            "Table {number}: for k = {k}, D = {d} and {start} <= r <= {end}, the number of triples with q <= r^rho (N1), those of them with q = 1 mod 4 (N2) and 1 mod 12 (N3), and the prediction I of N1"
        );
    };
    let condition = ["", ", q = 1 (mod 4)", ", q = 1 (mod 12)"][stat as usize];
    format!(
        "Table {number}: {}, the number of triples with q <= r^{rho}{condition} and {start} <= r <= {end}, for each k and D; the first row is the prediction, which is doubled where e = 2, and Avg is the mean of count/e",
        stat.name()
    )
}

/// A computed table compared with the printed one.
pub(crate) struct Comparison {
    number: usize,
    figures: u64,
    errata: Vec<String>,
    differences: Vec<String>,
}

impl Comparison {
    pub fn agrees(&self) -> bool {
        self.differences.is_empty()
    }
}

pub(crate) fn compare(number: usize, computed: &Sheet) -> Comparison {
    let printed: Vec<Vec<&str>> =
        PUBLISHED[number - 1].lines().map(|line| line.split(',').collect()).collect();
    let computed: Vec<&Vec<Value>> =
        std::iter::once(&computed.header).chain(&computed.rows).collect();
    let mut comparison =
        Comparison { number, figures: 0, errata: Vec::new(), differences: Vec::new() };
    if !printed.iter().map(Vec::len).eq(computed.iter().map(|row| row.len())) {
        comparison.differences.push("the shapes differ".into());
    }
    for (i, (printed_row, computed_row)) in printed.iter().zip(computed).enumerate() {
        for (j, ((figure, value), column)) in
            printed_row.iter().zip(computed_row).zip(&printed[0]).enumerate()
        {
            comparison.figures += u64::from(i > 0 && j > 0 && !figure.is_empty());
            let (row, found) = (printed_row[0], value.plain(false));
            let text = format!(
                "{row} at {} = {column} is printed as {figure} and is {found}",
                printed[0][0]
            );
            let misprint = format!("{number},{row},{column},{figure},");
            match ERRATA.lines().find_map(|erratum| erratum.strip_prefix(&misprint)) {
                Some(correct) if found == correct => {
                    comparison.errata.push(format!("erratum in the paper: {text}"))
                }
                None if found == *figure => {}
                _ => comparison.differences.push(format!("difference: {text}")),
            }
        }
    }
    comparison
}

pub(crate) fn verdicts(comparisons: &[Comparison]) -> Sheet {
    let row = |Comparison { number, figures, errata, differences }: &Comparison| {
        let mut row = [*number as u64, *figures, errata.len() as u64, differences.len() as u64]
            .map(Value::Count)
            .to_vec();
        let notes = [&differences[..], errata].concat();
        row.push((!notes.is_empty()).then(|| Value::text(notes.join("; "))).into());
        row
    };
    Sheet::new("table,figures,errata,differences,note", comparisons.iter().map(row))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sheet(csv: &str) -> Sheet {
        let mut rows = csv.lines().map(crate::cli::report::header);
        Sheet { header: rows.next().unwrap(), rows: rows.collect() }
    }

    #[test]
    fn only_the_known_erratum_is_excused() {
        let corrected = PUBLISHED[0].replace("197,97,201", "197,92,201");
        assert!(compare(1, &sheet(&corrected)).agrees());
        for wrong in [
            PUBLISHED[0].into(),
            corrected.replace(",92,201", ",93,201"),
            corrected.replace("1230", "1231"),
        ] {
            assert_eq!(compare(1, &sheet(&wrong)).differences.len(), 1);
        }
        assert!(!compare(7, &sheet("rho,1.1")).agrees());
    }
}
