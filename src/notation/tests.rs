use super::*;

#[test]
fn every_spelling_is_exact() {
    for (text, value) in [
        ("500000", 500_000i128),
        ("5e5", 500_000),
        ("1.5E+6", 1_500_000),
        ("500_000", 500_000),
        ("5*10^5", 500_000),
        (" 2^32 + 1e6 ", (1 << 32) + 1_000_000),
        ("0x10000", 65_536),
        ("0x1e+1", 31),
        ("2^64-1", u64::MAX.into()),
        ("2**(3+1)", 16),
        ("2^3^2", 512),
        ("-2^2", -4),
        ("9.007199254740993e15", 9_007_199_254_740_993),
        ("120e-1", 12),
        ("1/3*(7-1)^2+1", 13),
        ("(1/3)*6", 2),
        ("-12//4*2", -6),
    ] {
        assert_eq!(integer(text), Ok(value.into()), "{text}");
    }
}

#[test]
fn refusals_name_their_cause() {
    let deep = "(".repeat(10_000);
    for (text, cause) in [
        ("", "not a number"),
        ("1 2", "not a number"),
        ("5e", "not a number"),
        ("é", "not a number"),
        (&deep, "not a number"),
        ("1.5", "whole"),
        ("7/2", "not exact"),
        ("1/2+1/2", "not exact"),
        ("7//2*2", "not exact"),
        ("0/0", "not exact"),
        ("1/(1/0)", "not exact"),
        ("1e-999999999", "whole"),
        ("500,000", "comma"),
        ("1e999999999", "too large"),
        ("2^2^99", "too large"),
        ("3^16000", "too large"),
    ] {
        assert!(integer(text).unwrap_err().to_string().contains(cause), "{text}");
    }
}

fn evaluated(text: &str) -> Result<Value> {
    let names = |name: &str| match name {
        "q" => Some(Value::Integer(103.into())),
        "E" => evaluate("ellinit([0, 5], 103)", &|_| None).ok(),
        _ => None,
    };
    evaluate(text, &names)
}

#[test]
fn the_notations_of_sage_and_gp_give_the_same_values() {
    for spellings in [
        &["97", "ZZ(97)", "Integer('0x61')", "int(\"61\", 16)", "lift(Mod(-6, q))", "97UL"][..],
        &["Mod(52, q)", "GF(q)(52)", "GF(q, proof=False)(1)/2", "Mod(2, q)^(-1)", "1/Mod(2, 103)"],
        &["[2, 42]", "(2, 42)", "2, 42", "[2, 6*7,]"],
        &["Mod([2, 42], q)", "[2, 42]*Mod(1, q)", "[GF(q)(2), Mod(42, q)]"],
        &["E", "EllipticCurve(GF(q), [0, 0, 0, 0, 5])", "EllipticCurve([Mod(0, q), 5])"],
        &["E(2, 42)", "E([2, 42])", "E((2, 42))", "E(2, Mod(42, q), 1)"],
        &["v^2 + 2*v + 1", "(v + 1)**2", "(2 + 4*v)/2 + v*v"],
    ] {
        let first = evaluated(spellings[0]).unwrap();
        for text in spellings {
            assert_eq!(evaluated(text).as_ref(), Ok(&first), "{text}");
        }
    }
}

#[test]
fn what_is_not_evaluated_has_its_cause() {
    use crate::Cause::*;
    for (text, cause) in [
        ("E.order()", UnknownNotation),
        ("next_prime(q)", UnknownNotation),
        ("2*E(2, 42)", UnknownNotation),
        ("EllipticCurve(GF(q), [1, 0, 0, 0, 5])", UnknownNotation),
        ("GF(q^2, 'v', modulus=v^2+1)", UnknownNotation),
        ("Mod(1, 0)", UnknownNotation),
        ("v + w", UnknownName),
        ("v^65", UnknownName),
        ("1/v", UnknownName),
        ("E(Mod(2, 7), 42)", Malformed),
        ("Mod(1, 4)/2", Malformed),
        (&format!("[{}]", "1,".repeat(300)), OutOfRange),
    ] {
        assert_eq!(evaluated(text).unwrap_err().cause(), cause, "{text}");
    }
}
