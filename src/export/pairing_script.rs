//! Exports pairings as a script for PARI/GP or SageMath, which builds the fields, curves and
//! points, and checks the value of each pairing.

use num_bigint::BigUint;

use super::{Export, Language, Script, comments::comments, template::filled};
use crate::error::message;
use crate::pairing::TwistType;
use crate::verify::Pairing;

/// The default stack size of gp, in megabytes.
const DEFAULT_GP_STACK: u64 = 8;

/// Writes pairings as one script: a preamble, and then a section for each pairing.
///
/// ```
/// use cpinch::export::{Language, Script};
///
/// let pairing = cpinch::pairing(&cpinch::Claim::new(97, 103))?;
/// let script = Script::new(Language::Sage, true).for_pairings([&pairing]);
/// let code = script.preamble().text + &script.section(&pairing, Some("tiny"));
/// assert!(code.contains("# Name: tiny") && code.contains("0x67"));
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PairingScript {
    script: Script,
    /// The stack size, in megabytes, that the preamble asks for if the language is gp.
    gp_stack: u64,
}

impl Script {
    /// Returns this writer, set up so that its gp script names a stack size that is large enough
    /// for all of `pairings`. See [`PairingScript`] for an example.
    pub fn for_pairings<'a>(
        self,
        pairings: impl IntoIterator<Item = &'a Pairing>,
    ) -> PairingScript {
        let gp_stack = pairings.into_iter().map(gp_stack).fold(DEFAULT_GP_STACK, u64::max);
        PairingScript { script: self, gp_stack }
    }
}

impl PairingScript {
    /// Returns the start of the script, which defines what the code of all the pairings shares. A
    /// remark comes with it if gp needs more than its default stack.
    pub fn preamble(&self) -> Export {
        let definitions = match self.script.language {
            Language::Gp => include_str!("templates/opening.gp"),
            Language::Sage => include_str!("templates/opening.sage"),
        };
        let comment = self.stack_comment(self.gp_stack, DEFAULT_GP_STACK);
        let remark = comment.as_ref().map(|_| {
            message!(
                "this script may overflow gp's default stack; run it with gp -s {}M",
                self.gp_stack
            )
        });
        Export { text: comment.unwrap_or_default() + definitions, remarks: Vec::from_iter(remark) }
    }

    /// Returns a comment with the command line for gp, if more stack is needed than is available.
    fn stack_comment(&self, needed: u64, available: u64) -> Option<String> {
        (matches!(self.script.language, Language::Gp) && needed > available).then(|| {
            format!(
                "\\\\ Run this script with gp -s {needed}M, since a smaller stack may overflow.\n"
            )
        })
    }

    /// Returns the code for one pairing. If it needs a larger stack than the preamble asks for, a
    /// comment says so.
    pub fn section(&self, pairing: &Pairing, name: Option<&str>) -> String {
        let (template, comment_mark) = match self.script.language {
            Language::Gp => (include_str!("templates/pairing.gp"), "\\\\"),
            Language::Sage => (include_str!("templates/pairing.sage"), "#"),
        };
        let Pairing { k, r, t, curve, point, cofactor, tower, .. } = pairing;
        let integer = |n: &BigUint| self.script.unsigned(n);
        let list = |numbers: &[BigUint]| {
            format!("[{}]", Vec::from_iter(numbers.iter().map(integer)).join(", "))
        };
        let stack_comment = self.stack_comment(gp_stack(pairing), self.gp_stack);
        let values = [
            (
                "comments",
                stack_comment.unwrap_or_default() + &comments(pairing, name, comment_mark),
            ),
            ("k", k.to_string()),
            ("d", tower.twist_degree.to_string()),
            ("r", integer(r)),
            ("t", self.script.signed(t)),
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
        let ate = tower.ate_loop.iter().zip(&tower.ate).map(|(ate_loop, ate)| {
            let template = match self.script.language {
                Language::Gp => include_str!("templates/ate.gp"),
                Language::Sage => include_str!("templates/ate.sage"),
            };
            filled(template, &[("ate_loop", self.script.signed(ate_loop)), ("ate", list(ate))])
        });
        filled(template, &values) + &String::from_iter(ate)
    }
}

/// Returns a stack size, in megabytes, at which gp can run the code for this pairing.
///
/// Two functions of gp use most of the stack. `elltatepairing` keeps a few elements of F_(q^k) on
/// the stack for each bit of r, and `ffextend` keeps a few for each bit of q. With PARI/GP 2.15,
/// for k from 2 to 64 and q of up to 2,060 bits, they needed at most 10 and 7 elements per bit. The
/// factors here leave a margin.
fn gp_stack(Pairing { k, r, curve, .. }: &Pairing) -> u64 {
    let q_bits = curve.q.bits();
    // An element of F_(q^k) has k coefficients, and gp stores each in about 32 bytes more than its
    // digits need.
    let element_bytes = u64::from(*k) * (q_bits / 8 + 32);
    let elements = u64::max(16 * r.bits(), 8 * q_bits);
    (elements * element_bytes).div_ceil(1_000_000).next_power_of_two()
}
