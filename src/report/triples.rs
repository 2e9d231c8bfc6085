//! The rows of `list` and `generate`.

use std::sync::atomic::{AtomicBool, Ordering};

use super::format::Column;
use super::{Value, header};
use crate::arith::integer::ln;
use crate::curve::cm::CurveBuilder;
use crate::search::{Job, Triple};

pub(crate) struct TripleRows {
    hex: bool,
    is_composite: bool,
    curves: Option<CurveBuilder>,
    met_q_three: AtomicBool,
}

impl TripleRows {
    pub fn new(hex: bool, is_composite: bool, curves: Option<CurveBuilder>) -> Self {
        Self { hex, is_composite, curves, met_q_three: false.into() }
    }

    /// The columns, wide enough for any triple of the job with ln q / ln r up to `rho`.
    pub fn columns(&self, job: &Job, rho: f64) -> Vec<Column> {
        let y = ln(job.range.end()).max(1.0);
        let digits = |ln: f64| match self.hex {
            true => (ln.max(0.0) / libm::log(16.0)) as usize + 3,
            false => (ln.max(0.0) / libm::log(10.0)) as usize + 1,
        };
        let (q, t) = (digits(rho * y), digits(rho * y / 2.0 + 1.0));
        let (k, d) =
            (job.degrees[job.degrees.len() - 1], job.discriminants[job.discriminants.len() - 1]);
        let widths = [
            k.to_string().len(),
            d.to_string().len(),
            digits(y),
            t + 1,
            t,
            q,
            digits((rho - 1.0) * y + 1.0),
            11,
        ];
        let of_curve = std::iter::repeat_n(q, if self.curves.is_some() { 4 } else { 0 });
        let widths = widths.into_iter().chain(of_curve).chain([digits(y / 2.0), digits(y)]);
        let names = [
            "k,D,r,t,u,q,cofactor,rho",
            if self.curves.is_some() { ",a,b,x,y" } else { "" },
            if self.is_composite { ",p1,p2" } else { "" },
        ]
        .concat();
        header(&names)
            .into_iter()
            .zip(widths)
            .map(|(name, width)| Column { name, width, is_text: false })
            .collect()
    }

    pub fn row(&self, triple: &Triple) -> Vec<Value> {
        let integer = |n| Value::unsigned(n, self.hex);
        let mut row = vec![
            Value::Count(triple.k.get().into()),
            Value::Count(triple.d.get()),
            integer(&triple.r),
            Value::signed(&triple.t, self.hex),
            integer(&triple.u),
            integer(&triple.q),
            Value::unsigned(&triple.cofactor(), self.hex),
            Value::nine_places(triple.rho()),
        ];
        match self.curves.as_ref().map(|curves| curves.build(triple)) {
            Some(Some((curve, point))) => row.extend(
                [curve.a, curve.b, point.x, point.y].map(|n| Value::unsigned(&n, self.hex)),
            ),
            Some(None) => {
                self.met_q_three.store(true, Ordering::Relaxed);
                row.resize(row.len() + 4, Value::Empty);
            }
            None => {}
        }
        if self.is_composite {
            row.extend(triple.factors().map_or([Value::Empty, Value::Empty], |primes| {
                primes.map(|p| Value::unsigned(&p, self.hex))
            }));
        }
        row
    }

    /// Whether a row went without its curve, because it lies over F_3.
    pub fn met_q_three(&self) -> bool {
        self.met_q_three.load(Ordering::Relaxed)
    }
}
