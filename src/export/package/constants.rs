//! The file `constants.rs` of a crate, which holds all that depends on the curve.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use crate::curve::glv::Glv;
use crate::error::{Result, error};
use crate::export::rust::{cofactor_inverse, constant, element, slice, two_adicity, words};
use crate::pairing::TwistType;
use crate::pairing::optimal::{self, Power, signed_digits};
use crate::pairing::{centered, power};
use crate::verify::Pairing;

/// Up to this size, additions multiply by a constant faster than the field's multiplication.
const SMALL_FACTOR: u8 = 24;

/// `pairing` must have its ate pairing.
pub(super) fn text(pairing: &Pairing) -> Result<String> {
    let Pairing { k, r, curve, point, cofactor, tower, .. } = pairing;
    let (q, k, d) = (&curve.q, *k as usize, tower.twist_degree);
    let too_small = || error!(NotExportable at Crate: "this r is so small that the fast pairing degenerates; take another curve");
    let plan = optimal::plan(k, q, r)?.ok_or_else(too_small)?;
    let glv = Glv::new(curve, r, point)?.ok_or_else(too_small)?;
    let (is_m, e, size) =
        (tower.twist_type == TwistType::M, tower.xi.len(), q.pow(tower.xi.len() as u32));

    // w^(qⁱ − 1) = ξ^((qⁱ − 1)/d), and this returns its n-th power.
    let of_w = |i: usize, n: i32| {
        let exponent =
            (BigInt::from((q.pow(i as u32) - 1u8) / d) * n).mod_floor(&(&size - 1u8).into());
        power(q, tower, &tower.xi, exponent.magnitude()).map(|a| literal(&a))
    };
    let frobenius = |n| -> Result<_> {
        Ok(slice(
            (0..k).map(|i| of_w(i, n)).collect::<std::result::Result<Vec<_>, _>>()?.into_iter(),
            1,
        ))
    };
    let sign = if is_m { -1 } else { 1 };
    let three_b2 = Vec::from_iter(tower.b2.iter().map(|c| c * 3u8 % q));
    let non_residue = if e == 2 { q - &tower.modulus[0] } else { tower.xi[0].clone() };

    // The ate pairing is the Tate pairing of (Q, P) to the power (T^k − 1)/(r·k·T^(k−1)).
    let (ate_loop, ate) =
        tower.ate_loop.as_ref().zip(tower.ate.as_ref()).expect("it was asked for");
    let signed_r = BigInt::from(r.clone());
    let inverse =
        ((ate_loop.pow(k as u32) - 1u8) / &signed_r).modinv(&signed_r).ok_or_else(too_small)?;
    let exponent =
        (inverse * k * ate_loop.pow(k as u32 - 1) * BigInt::from(plan.tate_power.clone()))
            .mod_floor(&signed_r);
    let answer = power(q, tower, ate, exponent.magnitude())?;
    // arkworks has the even powers of w first.
    let answer = [0, 1].into_iter().flat_map(|odd| answer.chunks(e).skip(odd).step_by(2)).flatten();

    let basis = glv
        .basis
        .iter()
        .flatten()
        .map(|n| format!("({}, ark_ff::BigInt!(\"{}\"))", !n.is_negative(), n.abs()));
    let stages = plan.hard_part.iter().map(|stage| {
        let power = |Power { base, frobenius, digits }: &Power| {
            format!("Power {{ base: {base}, frobenius: {frobenius}, digits: {} }}", list(digits))
        };
        slice(stage.iter().map(power), 1)
    });
    let items = [
        Some(("K: usize", k.to_string())),
        Some(("TWIST_DEGREE: usize", d.to_string())),
        Some(("TWIST_IS_M: bool", is_m.to_string())),
        (k != 6).then(|| ("BETA: Factor<Fq>", factor(&[non_residue], q))),
        Some(("XI: Factor<TwistField>", factor(&tower.xi, q))),
        Some(("THREE_B2: Factor<TwistField>", factor(&three_b2, q))),
        Some(("FROBENIUS_OF_W: &[TwistField]", frobenius(1)?)),
        (k != 4).then_some(("FROBENIUS_OF_W2: &[TwistField]", frobenius(2)?)),
        (d == 6).then_some(("FROBENIUS_OF_W4: &[TwistField]", frobenius(4)?)),
        // The odd part of q³ − 1, halved and rounded down, for square roots in F_(q³).
        (k == 6).then(|| ("HALF_OF_ODD_PART: &[u64]", words(&(q.pow(3) >> (two_adicity(q) + 1))))),
        Some((
            "TWIST_FROBENIUS: &[TwistField]",
            slice([of_w(1, 2 * sign)?, of_w(1, 3 * sign)?].into_iter(), 1),
        )),
        Some(("LOOP_START: i8", plan.steps[0].to_string())),
        Some(("LOOP_STEPS: &[i8]", list(&plan.steps[1..plan.steps.len() - 1]))),
        Some(("HARD_PART: &[&[Power]]", slice(stages, 1))),
        Some(("LAMBDA: Fr", constant(&glv.lambda))),
        Some(("GLV_BASIS: [(bool, <Fr as PrimeField>::BigInt); 4]", slice(basis, 1)[1..].into())),
        Some(("GROUP_TEST: [Digits; 2]", endomorphism(&glv.group_test(r)))),
    ];
    let of_tests = [
        ("TATE_POWER: Fr", constant(&plan.tate_power)),
        ("KNOWN_ANSWER: &[Fq]", slice(answer.map(constant), 1)),
    ];

    let group = |name,
                 field,
                 [a, b, x, y]: [&[BigUint]; 4],
                 zeta: BigUint,
                 size,
                 cofactor|
     -> Result<String> {
        let mut zeta = vec![zeta];
        zeta.resize(a.len(), BigUint::ZERO);
        let items = [
            ("A: Factor<Base>", factor(a, q)),
            ("B: Base", literal(b)),
            ("X: Base", literal(x)),
            ("Y: Base", literal(y)),
            ("ZETA: Base", literal(&zeta)),
            ("COFACTOR: &[u64]", words(cofactor)),
            ("COFACTOR_INVERSE: Fr", cofactor_inverse(cofactor, r)?),
            ("COFACTOR_MAP: [Digits; 2]", endomorphism(&glv.cofactor_map(size, r, cofactor))),
        ];
        Ok(format!(
            "\npub mod {name} {{\n    use super::*;\n\n    type Base = {field};\n{}}}\n",
            declared("    ", items)
        ))
    };
    let of_g1 = [&curve.a, &curve.b, &point.x, &point.y].map(std::slice::from_ref);
    let of_g2 = [&tower.a2, &tower.b2, &tower.x2, &tower.y2].map(Vec::as_slice);
    // φ has the eigenvalue λ on G1 and 1/λ on G2, so G2 uses its inverse.
    let inverse_beta = glv.beta.modinv(q).expect("it is a root of unity");
    Ok([
        include_str!("files/constants.rs.txt").into(),
        declared("", items.into_iter().flatten()),
        declared("#[cfg(test)]\n", of_tests),
        group("g1", "Fq", of_g1, glv.beta.clone(), q, cofactor)?,
        group("g2", "TwistField", of_g2, inverse_beta, &size, &tower.cofactor2)?,
    ]
    .concat())
}

fn declared(before: &str, items: impl IntoIterator<Item = (&'static str, String)>) -> String {
    items
        .into_iter()
        .map(|(name, value)| format!("{before}pub const {name} = {value};\n"))
        .collect()
}

fn literal(coefficients: &[BigUint]) -> String {
    if let [only] = coefficients {
        constant(only)
    } else {
        format!("crate::{}", element(coefficients))
    }
}

fn factor(coefficients: &[BigUint], q: &BigUint) -> String {
    let small = |i: usize| {
        let c = coefficients.get(i).map_or(Some(0), |c| centered(&c.clone().into(), q).to_i8());
        c.filter(|c| c.unsigned_abs() <= SMALL_FACTOR)
    };
    format!(
        "Factor {{ value: {}, small: {:?} }}",
        literal(coefficients),
        small(0).zip(small(1)).map(<[i8; 2]>::from)
    )
}

fn list(digits: &[i8]) -> String {
    slice(digits.iter().map(i8::to_string), 30)
}

/// Writes a + b·φ in the window that needs the fewest additions, those of its table included.
fn endomorphism(map: &[BigInt]) -> String {
    let additions = |digits: &[Vec<i8>; 2]| {
        let sizes = digits.iter().flatten().map(|digit| usize::from(digit.unsigned_abs()));
        sizes.clone().filter(|size| *size > 0).count() + sizes.max().unwrap_or(0) / 2
    };
    let windows = (2..=7).map(|width| [0, 1].map(|i| signed_digits(&map[i], width)));
    let [a, b] = windows.min_by_key(additions).expect("there are widths");
    format!("[{}, {}]", list(&a), list(&b))
}
