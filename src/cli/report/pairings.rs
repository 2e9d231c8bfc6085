//! The rows of `pairing`.

use cpinch::{BigUint, Pairing, export::PairingScript};

use super::format::{Format, Style, Tabulated};
use super::{Value, header, triples::script_for};
use crate::cli::failure::{say, with_flags};

const NAMES: &str = "name,k,D,r,t,q,a,b,x,y,cofactor,modulus,xi,twist_degree,twist_type,a2,b2,x2,y2,cofactor2,pairing";

#[derive(Clone)]
pub(crate) struct NamedPairing {
    pub name: Option<String>,
    pub pairing: Pairing,
}

/// Returns the format of a table or a script. The first rows determine the column widths of a
/// table, and the stack size that a gp script asks for.
pub(crate) fn format(
    style: Style,
    hex: bool,
    has_ate: bool,
    first: &[NamedPairing],
) -> Box<dyn Format<NamedPairing>> {
    let values = move |row: &NamedPairing| row.values(hex, has_ate);
    let names = header(&[NAMES, if has_ate { ",ate_loop,ate" } else { "" }].concat());
    match script_for(style.kind, hex) {
        Some(script) => Box::new(script.for_pairings(first.iter().map(|row| &row.pairing))),
        None => Box::new(Tabulated {
            table: style.format_for(&names, &Vec::from_iter(first.iter().map(values))),
            values,
        }),
    }
}

impl NamedPairing {
    /// Returns the cells of the row, in the order of [`NAMES`].
    fn values(&self, hex: bool, has_ate: bool) -> Vec<Value> {
        let Pairing { k, r, t, curve, point, cofactor, tower, verdict, .. } = &self.pairing;
        let integer = |n: &BigUint| Value::unsigned(n, hex);
        let list = |numbers: &[BigUint]| Value::list(numbers, hex);
        let mut row = vec![
            self.name.clone().map(Value::Text).into(),
            Value::Count((*k).into()),
            verdict.d.as_ref().map(Value::integer).into(),
            integer(r),
            Value::signed(t, hex),
        ];
        row.extend([&curve.q, &curve.a, &curve.b, &point.x, &point.y, cofactor].map(integer));
        row.extend([list(&tower.modulus), list(&tower.xi)]);
        row.extend([
            Value::Count(tower.twist_degree.into()),
            Value::text(format!("{:?}", tower.twist_type)),
        ]);
        row.extend([&tower.a2, &tower.b2, &tower.x2, &tower.y2].map(|element| list(element)));
        row.extend([integer(&tower.cofactor2), list(&tower.pairing)]);
        if has_ate {
            row.push(tower.ate_loop.as_ref().map(|ate_loop| Value::signed(ate_loop, hex)).into());
            row.push(tower.ate.as_deref().map(list).into());
        }
        row
    }
}

impl Format<NamedPairing> for PairingScript {
    fn open(&self, out: &mut Vec<u8>) {
        let preamble = self.preamble();
        preamble.remarks.iter().map(with_flags).for_each(say);
        out.extend(preamble.text.bytes());
    }

    fn row(&self, row: &NamedPairing, out: &mut Vec<u8>) {
        out.extend(self.section(&row.pairing, row.name.as_deref()).bytes());
    }
}
