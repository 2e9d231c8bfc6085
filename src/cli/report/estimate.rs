//! The rows of `estimate`.

use cpinch::{Estimate, Job, Magnitude};

use super::cells::{integrals, note, start_row, with_bounds};
use super::{Sheet, Value};

pub(crate) fn sheet(job: &Job, estimates: &[Estimate], has_bateman_horn: bool) -> Sheet {
    let real = |x: Option<Magnitude>| Value::from(x.map(Value::real));
    let row =
        |Estimate { prediction, i_li, asymptotic, bateman_horn, b, a, remark, .. }: &Estimate| {
            let mut row = start_row(prediction.cell, job.range());
            row.extend(
                [prediction.cell.e().into(), prediction.w.into(), prediction.h].map(Value::Count),
            );
            row.push(Value::real(Magnitude::of(prediction.l)));
            if job.is_over_every_d() {
                row[5..].fill(Value::Empty);
            }
            row.extend(integrals(prediction));
            row.extend([real(*i_li), real(*asymptotic), note(prediction.caveat, *remark)]);
            if has_bateman_horn {
                let products = bateman_horn.map(|route| {
                    [Some(Magnitude::of(route.c_f1)), Some(Magnitude::of(route.c_g)), route.i]
                });
                row.extend(products.unwrap_or_default().map(real));
            }
            row.extend([b, a].map(|x| x.map(|x| Value::rounded(x, 6)).into()));
            row
        };
    let names = "k,D,rho,r_min,r_max,e,w,h,L,I,I_N2,I_N3,I_li,asymptotic,note";
    let appended = if has_bateman_horn { ",C_f1,C_g,I_BH" } else { "" };
    with_bounds(job, Sheet::new(&[names, appended, ",B,A"].concat(), estimates.iter().map(row)))
}
