//! Pairings as scripts for PARI/GP and SageMath, which build everything and check the pairing's value.

use num_bigint::BigUint;

use super::{row::NamedPairing, template::filled};
use crate::cli::report::{Value, format::Format, script::Language};
use crate::{Pairing, TwistType};

pub(super) struct PairingScript {
    pub language: Language,
    pub hex: bool,
}

impl Format<NamedPairing> for PairingScript {
    fn open(&self, out: &mut Vec<u8>) {
        out.extend(match self.language {
            Language::Gp => include_str!("templates/opening.gp").bytes(),
            Language::Sage => include_str!("templates/opening.sage").bytes(),
        });
    }

    fn row(&self, row: &NamedPairing, out: &mut Vec<u8>) {
        let (template, comment_mark) = match self.language {
            Language::Gp => (include_str!("templates/pairing.gp"), "\\\\"),
            Language::Sage => (include_str!("templates/pairing.sage"), "#"),
        };
        let Pairing { k, r, t, curve, point, cofactor, tower, .. } = &row.pairing;
        let integer = |n: &BigUint| Value::unsigned(n, self.hex).plain(false).into_string();
        let list = |numbers: &[BigUint]| {
            format!("[{}]", Vec::from_iter(numbers.iter().map(integer)).join(", "))
        };
        let values = [
            ("comments", row.comments(comment_mark)),
            ("k", k.to_string()),
            ("d", tower.twist_degree.to_string()),
            ("r", integer(r)),
            ("t", Value::signed(t, self.hex).plain(false).into()),
            ("q", integer(&curve.q)),
            ("a", integer(&curve.a)),
            ("b", integer(&curve.b)),
            ("x", integer(&point.x)),
            ("y", integer(&point.y)),
            ("cofactor", integer(cofactor)),
            ("modulus", list(&tower.modulus)),
            ("xi", list(&tower.xi)),
            ("a2", list(&tower.a2)),
            ("b2", list(&tower.b2)),
            ("x2", list(&tower.x2)),
            ("y2", list(&tower.y2)),
            ("cofactor2", integer(&tower.cofactor2)),
            ("untwist", if tower.twist_type == TwistType::M { "/" } else { "*" }.into()),
            ("pairing", list(&tower.pairing)),
        ];
        out.extend(filled(template, &values).bytes());
    }
}
