//! The rows of `list` and `generate`.

use super::Value;
use super::format::{Column, Format, Kind, Style, Tabulated};
use cpinch::export::{Language, Script};
use cpinch::{BigUint, Job, Magnitude, Parameters};

/// The width in characters of a ρ with nine decimal places.
const RHO_WIDTH: usize = 11;

/// The optional columns, and whether numbers are in hexadecimal.
#[derive(Clone, Copy)]
pub(crate) struct TripleColumns {
    pub hex: bool,
    pub has_curve: bool,
    pub has_factors: bool,
    pub has_loop: bool,
    pub has_family: bool,
}

impl TripleColumns {
    /// Aligned columns are wide enough for any triple of the job with ln q / ln r up to `rho`.
    pub fn format(self, style: Style, job: &Job, rho: f64) -> Box<dyn Format<Parameters>> {
        match script_for(style.kind, self.hex) {
            Some(script) => Box::new(TripleScript(script)),
            None => Box::new(Tabulated {
                table: style.format(self.columns(job, rho)),
                values: move |row: &Parameters| self.values(row),
            }),
        }
    }

    pub fn is_script(self, style: Style) -> bool {
        script_for(style.kind, self.hex).is_some()
    }

    fn columns(self, job: &Job, rho: f64) -> Vec<Column> {
        let ln_r = Magnitude::of_integer(job.range().end()).ln().max(1.0);
        let digits = |ln: f64| match self.hex {
            true => (ln.max(0.0) / (4.0 * std::f64::consts::LN_2)) as usize + 3,
            false => (ln.max(0.0) / std::f64::consts::LN_10) as usize + 1,
        };
        let (of_q, of_root_of_q) = (digits(rho * ln_r), digits(rho * ln_r / 2.0 + 1.0));
        let of_d = match job.is_over_every_d() {
            true => (rho * ln_r / std::f64::consts::LN_10) as usize + 2,
            false => job.discriminants()[job.discriminants().len() - 1].to_string().len(),
        };
        let mut columns = vec![
            ("k", job.degrees()[job.degrees().len() - 1].to_string().len()),
            ("D", of_d),
            ("r", digits(ln_r)),
            ("t", of_root_of_q + 1),
            ("u", of_root_of_q),
            ("q", of_q),
            ("cofactor", digits((rho - 1.0) * ln_r + 1.0)),
            ("rho", RHO_WIDTH),
        ];
        if self.has_curve {
            columns.extend(["a", "b", "x", "y"].map(|name| (name, of_q)));
        }
        if self.has_factors {
            columns.extend([("p1", digits(ln_r / 2.0)), ("p2", digits(ln_r))]);
        }
        columns.extend(self.has_loop.then(|| ("ate_loop", digits(ln_r / 2.0) + 1)));
        if self.has_family {
            columns.extend([("family", "Freeman".len()), ("seed", of_root_of_q + 1)]);
        }
        columns
            .into_iter()
            .map(|(name, width)| Column { name: Value::text(name), width, is_text: false })
            .collect()
    }

    fn values(
        self,
        Parameters { triple, factors, curve, point, ate_loop, .. }: &Parameters,
    ) -> Vec<Value> {
        let integer = |n: &BigUint| Value::unsigned(n, self.hex);
        let pair = |pair: Option<[&BigUint; 2]>| {
            pair.map_or([Value::Empty, Value::Empty], |pair| pair.map(integer))
        };
        let mut row = vec![
            Value::Count(triple.k.get().into()),
            Value::discriminant(triple.d),
            integer(&triple.r),
            Value::signed(&triple.t, self.hex),
            integer(&triple.u),
            integer(&triple.q),
            integer(&triple.cofactor()),
            Value::nine_places(triple.rho()),
        ];
        if self.has_curve {
            row.extend(pair(curve.as_ref().map(|curve| [&curve.a, &curve.b])));
            row.extend(pair(point.as_ref().map(|point| [&point.x, &point.y])));
        }
        if self.has_factors {
            row.extend(pair(factors.as_ref().map(|factors| factors.each_ref())));
        }
        row.extend(ate_loop.iter().map(|ate_loop| Value::signed(ate_loop, self.hex)));
        if self.has_family {
            let member = triple.family();
            let values = member
                .map(|member| [Value::signed(&member.seed, self.hex), Value::Text(member.family)]);
            row.extend(values.unwrap_or([Value::Empty, Value::Empty]).into_iter().rev());
        }
        row
    }
}

pub(super) fn script_for(kind: Kind, hex: bool) -> Option<Script> {
    let language = match kind {
        Kind::Gp => Language::Gp,
        Kind::Sage => Language::Sage,
        _ => return None,
    };
    Some(Script::new(language, hex))
}

struct TripleScript(Script);

impl Format<Parameters> for TripleScript {
    fn open(&self, out: &mut Vec<u8>) {
        out.extend(self.0.triples_preamble().bytes());
    }

    fn row(&self, parameters: &Parameters, out: &mut Vec<u8>) {
        out.extend(self.0.triple(parameters).bytes());
    }
}
