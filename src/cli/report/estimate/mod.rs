//! The rows of `estimate`, with the variants of I that only it shows.

mod bateman_horn;

pub(crate) use bateman_horn::{EulerProducts, MAX_BOUND};

use super::cells::{note, shares_of, start_row};
use super::{Sheet, Value};
use crate::arith::{integer::ln, real::Magnitude, real::quadrature::integral};
use crate::census::place::{Place, paper_integrals};
use crate::heuristic::li::li_of_exp;
use crate::heuristic::prediction::{FieldInvariants, rho_is_predicted};
use crate::params::{Range, Rho};
use crate::search::{Cell, Job};

/// I_li without its factor e·w/h: ½·∫ li(z^ρ)/(z² ln z) dz. It is 0 for a ρ with no prediction.
fn li_integral(rho: Rho, range: &Range) -> Magnitude {
    if !rho_is_predicted(rho) {
        return Magnitude::ZERO;
    }
    let rho = rho.to_f64();
    integral(range.start(), range.end(), |y| {
        li_of_exp(rho * y) / Magnitude::exp(2.0 * y) * (0.5 / y)
    })
}

/// The paper's closed form without its factor e·w/h: x^(ρ−1)/(2ρ(ρ−1)·ln²x) at x = r_max ≥ 5.
fn asymptotic(rho: Rho, range: &Range) -> Option<Magnitude> {
    let (y, excess) = (ln(range.end()), rho.minus(1));
    (*range.end() >= 5u8.into())
        .then(|| Magnitude::exp(excess * y) * (0.5 / (rho.to_f64() * excess * y * y)))
}

/// `products` has an entry for each D, if the Bateman-Horn columns are wanted.
pub(crate) fn sheet(
    job: &Job,
    fields: &[FieldInvariants],
    products: Option<&[Option<EulerProducts>]>,
) -> Sheet {
    let integrals = paper_integrals(job, &job.range);
    let li_integrals = Vec::from_iter(job.rhos.iter().map(|&rho| li_integral(rho, &job.range)));
    let real = |x: Option<Magnitude>| Value::from(x.map(Value::real));
    let row = |place: Place| {
        let (Cell { k, d, rho }, field) = (place.cell, fields[place.discriminant]);
        let i = place.predicted(&integrals, fields);
        let mut row = start_row(place.cell, &job.range);
        row.extend([d.e(k).into(), d.units().into(), field.h].map(Value::Count));
        row.push(Value::real(Magnitude::of(field.l_value())));
        row.extend(shares_of(place.cell, i));
        row.push(real(place.predicted(&li_integrals, fields)));
        row.push(real(i.and_then(|_| asymptotic(rho, &job.range)).map(|x| x * field.factor(k))));
        match products.map(|products| products[place.discriminant]) {
            None => row.push(note(place, None)),
            Some(None) => {
                row.push(note(place, Some("Bateman-Horn needs D = 1 or 2 (mod 4)")));
                row.extend([Value::Empty, Value::Empty, Value::Empty]);
            }
            Some(Some(products)) => {
                row.push(note(place, None));
                row.extend([products.c_f1, products.c_g].map(|c| Value::real(Magnitude::of(c))));
                row.push(real(
                    i.map(|_| integrals[place.rho] * (f64::from(d.e(k)) * products.weight())),
                ));
            }
        }
        row
    };
    let names = "k,D,rho,r_min,r_max,e,w,h,L,I,I_N2,I_N3,I_li,asymptotic,note";
    let appended = if products.is_some() { ",C_f1,C_g,I_BH" } else { "" };
    Sheet::new(&[names, appended].concat(), Place::all(job).map(row))
}
