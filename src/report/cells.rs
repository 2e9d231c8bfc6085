//! The rows of `count` and `estimate`: one for each cell, with its smooth predictions.

use std::iter::repeat_n;

use super::{Sheet, Value};
use crate::arith::real::Magnitude;
use crate::census::{Stage, Stat};
use crate::heuristic::bateman_horn::Products;
use crate::heuristic::prediction::{self, Caveat, Field};
use crate::heuristic::score;
use crate::params::Range;
use crate::search::{Cell, Job};

pub(crate) const COMPOSITE_NOTE: &str =
    "a composite r has no I and no C: its prediction is the E of fit";

/// A cell of a job, with its places in the job's lists.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub cell: Cell,
    pub index: usize,
    pub discriminant: usize,
    pub rho: usize,
    pub is_composite: bool,
}

impl Place {
    pub fn all(job: &Job) -> impl Iterator<Item = Self> {
        let (discriminants, rhos, is_composite) =
            (job.discriminants.len(), job.rhos.len(), job.is_composite());
        let place = move |(index, cell)| Self {
            cell,
            index,
            discriminant: index / rhos % discriminants,
            rho: index % rhos,
            is_composite,
        };
        job.cells().enumerate().map(place)
    }

    /// The columns k, D, rho, r_min and r_max.
    pub fn start_row(self, range: &Range) -> Vec<Value> {
        let Cell { k, d, rho } = self.cell;
        let ends = [range.start(), range.end()].map(Value::exact);
        [Value::Count(k.get().into()), Value::Count(d.get()), Value::rho(rho)]
            .into_iter()
            .chain(ends)
            .collect()
    }

    /// A prediction for this cell, from its integral for each ρ, if predictions apply.
    pub fn predicted(self, integrals: &[Magnitude], fields: &[Field]) -> Option<Magnitude> {
        (prediction::applies(self.cell) && !self.is_composite)
            .then(|| integrals[self.rho] * fields[self.discriminant].factor(self.cell.k))
    }

    pub fn count(self, n: u64) -> Value {
        Value::count(n, self.cell.d.e(self.cell.k) == 2)
    }

    pub fn note(self) -> Value {
        let is_alone = self.is_composite && prediction::applies(self.cell);
        let note =
            if is_alone { Some(COMPOSITE_NOTE) } else { Caveat::of(self.cell).map(Caveat::note) };
        note.map(Value::text).into()
    }

    /// The columns I, I_N2 and I_N3.
    fn shares_of(self, i: Option<Magnitude>) -> [Value; 3] {
        prediction::shares(self.cell.d).map(|share| i.map(|i| Value::real(i * share)).into())
    }
}

/// The paper's integral for each ρ.
pub(super) fn paper_integrals(job: &Job, range: &Range) -> Vec<Magnitude> {
    job.rhos.iter().map(|&rho| prediction::paper_integral(rho, range)).collect()
}

pub(crate) fn count(job: &Job, outcome: &Stage, fields: &[Field]) -> Sheet {
    let integrals = paper_integrals(job, &job.range);
    let row = |place: Place| {
        let (counts, i) = (&outcome.counts[place.index], place.predicted(&integrals, fields));
        let mut row = place.start_row(&job.range);
        row.extend(Stat::ALL.map(|stat| place.count(stat.of(counts))));
        row.extend(place.shares_of(i));
        row.extend([
            i.and_then(|i| score::ratio(counts.n1, i)).map(Value::real).into(),
            place.note(),
        ]);
        row
    };
    Sheet::new("k,D,rho,r_min,r_max,N1,N2,N3,I,I_N2,I_N3,ratio,note", Place::all(job).map(row))
}

/// `products` has an entry for each D, if the Bateman-Horn columns are wanted.
pub(crate) fn estimate(
    job: &Job,
    fields: &[Field],
    products: Option<&[Option<Products>]>,
) -> Sheet {
    let integrals = paper_integrals(job, &job.range);
    let li_integral = |&rho| match prediction::rho_is_predicted(rho) {
        true => prediction::li_integral(rho, &job.range),
        false => Magnitude::ZERO,
    };
    let li_integrals: Vec<_> = job.rhos.iter().map(li_integral).collect();
    let row = |place: Place| {
        let (Cell { k, d, rho }, field) = (place.cell, fields[place.discriminant]);
        let i = place.predicted(&integrals, fields);
        let closed_form =
            i.and_then(|_| prediction::asymptotic(rho, &job.range)).map(|x| x * field.factor(k));
        let mut row = place.start_row(&job.range);
        row.extend([d.e(k).into(), d.units().into(), field.h].map(Value::Count));
        row.push(Value::real(Magnitude::of(field.l_value())));
        row.extend(place.shares_of(i));
        row.extend(
            [place.predicted(&li_integrals, fields), closed_form]
                .map(|x| x.map(Value::real).into()),
        );
        match products.map(|products| products[place.discriminant]) {
            None => row.push(place.note()),
            Some(None) => {
                let notes = Caveat::of(place.cell)
                    .map(Caveat::note)
                    .into_iter()
                    .chain(["Bateman-Horn needs D = 1 or 2 (mod 4)"]);
                row.push(Value::text(notes.collect::<Vec<_>>().join("; ")));
                row.extend(repeat_n(Value::Empty, 3));
            }
            Some(Some(products)) => {
                row.push(place.note());
                row.extend([products.c_f1, products.c_g].map(|c| Value::real(Magnitude::of(c))));
                row.push(
                    i.map(|_| {
                        Value::real(integrals[place.rho] * (f64::from(d.e(k)) * products.weight()))
                    })
                    .into(),
                );
            }
        }
        row
    };
    let names = "k,D,rho,r_min,r_max,e,w,h,L,I,I_N2,I_N3,I_li,asymptotic,note";
    let appended = if products.is_some() { ",C_f1,C_g,I_BH" } else { "" };
    Sheet::new(&[names, appended].concat(), Place::all(job).map(row))
}
