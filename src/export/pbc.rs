//! Exports a pairing as a parameter file of the PBC library, of type d or type f.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::{Export, comments::comments};
use crate::curve::order::order_over;
use crate::error::{Message, Result, message, refuse};
use crate::pairing::TwistType;
use crate::verify::Pairing;

/// Charm, a Python library built on PBC, reads at most this many bytes of a parameter file.
const CHARM_MAX_BYTES: usize = 2048;

/// Returns the parameter file, with a warning if it is too long for the Charm library. Fails if the
/// curve fits neither PBC's type d nor its type f.
pub(super) fn parameters(pairing: &Pairing, name: Option<&str>) -> Result<Export> {
    let (kind, values) = match pairing.k {
        k if k % 4 == 2 => ("d", type_d(pairing)),
        12 => ("f", type_f(pairing)?),
        k => {
            refuse!(NotExportable at Format: "PBC has no type for k = {k}; take k = 2 mod 4, such as 6 or 10, or choose " Format " sage or gp"
            )
        }
    };
    let lines = String::from_iter(values.iter().map(|(key, value)| format!("{key} {value}\n")));
    let text = format!("type {kind}\n{lines}{}", comments(pairing, name, "#"));
    let too_long = (text.len() > CHARM_MAX_BYTES).then(|| {
        message!("this file has {} bytes; PBC itself reads it, but Charm reads at most {CHARM_MAX_BYTES} bytes and crashes on a longer file",
            text.len()
        )
    });
    Ok(Export { text, remarks: Vec::from_iter(too_long.map(Message::into_warning)) })
}

type Values = Vec<(String, BigUint)>;

fn named<const N: usize>(values: [(&str, &BigUint); N]) -> Values {
    values.map(|(key, value)| (key.into(), value.clone())).into()
}

/// Returns the values of a type d file. PBC defines the twist by a non-square `nqr` of F_q, which
/// remains a non-square in F_(q^(k/2)) because k/2 is odd.
fn type_d(Pairing { k, r, t, curve, cofactor, tower, .. }: &Pairing) -> Values {
    let q = &curve.q;
    let is_non_square = |n: &BigUint| n.modpow(&(q >> 1), q) > BigUint::one();
    let nqr = match &tower.xi[..] {
        [xi, rest @ ..] if rest.iter().all(Zero::is_zero) => xi.clone(),
        _ => (2u64..).map(BigUint::from).find(is_non_square).expect("F_q has a non-square"),
    };
    let nk = order_over(q, t, *k as usize);
    let mut values = named([
        ("q", q),
        ("n", &(cofactor * r)),
        ("h", cofactor),
        ("r", r),
        ("a", &curve.a),
        ("b", &curve.b),
        ("k", &(*k).into()),
        ("nk", &nk),
        ("hk", &(&nk / r / r)),
    ]);
    let lower = &tower.modulus[..tower.modulus.len() - 1];
    values.extend(lower.iter().enumerate().map(|(i, c)| (format!("coeff{i}"), c.clone())));
    values.push(("nqr".into(), nqr));
    values
}

/// Returns the values of a type f file. PBC's tower has v² = beta and w⁶ = −alpha, and its twist is
/// always of type M. A twist of type D for ξ is written as the twist of type M for 1/ξ.
fn type_f(Pairing { r, curve, cofactor, tower, .. }: &Pairing) -> Result<Values> {
    let q = &curve.q;
    if !curve.a.is_zero() || !cofactor.is_one() {
        refuse!(NotExportable at Format: "for k = 12 PBC takes only a curve of prime order with a = 0, such as a BN curve; take k = 6 or 10, or choose " Format " sage or gp"
        );
    }
    if !tower.modulus[1].is_zero() {
        refuse!(NotExportable at Format: "PBC needs a modulus v^2 - beta; leave out the row's modulus, xi and G2");
    }
    let negated = |n: &BigUint| (q - n % q) % q;
    let (beta, xi0, xi1) = (negated(&tower.modulus[0]), &tower.xi[0], &tower.xi[1]);
    let [alpha0, alpha1] = match tower.twist_type {
        TwistType::M => [negated(xi0), negated(xi1)],
        TwistType::D => {
            let norm = xi0 * xi0 + negated(&(&beta * xi1 * xi1));
            let inverse = (norm % q).modinv(q).expect("xi is not 0");
            [negated(&(xi0 * &inverse)), xi1 * inverse % q]
        }
    };
    Ok(named([
        ("q", q),
        ("r", r),
        ("b", &curve.b),
        ("beta", &beta),
        ("alpha0", &alpha0),
        ("alpha1", &alpha1),
    ]))
}
