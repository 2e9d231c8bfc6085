//! Files in many notations, in which every number is accounted for.

use cpinch::import::read;

use crate::support::{piped, rows, run, text};

/// Each describes the curve y² = x³ + 5 over F_103, with r = 97.
const VALID: &[&str] = &[
    "clear;\np := 103; r := 97;\nassert IsPrime(p);\nE := EllipticCurve([GF(p) | 0, 5]);\nassert (p^12 - 1) mod r eq 0;",
    "package c\n\nvar (\n\tp, _ = new(big.Int).SetString(\"67\", 16) // the field's size\n\tOrder *big.Int = mustInt(\"97\")\n)\nconst b = 5 // coefficient",
    "pub const MODULUS: U256 = U256::from(103u64);\npub const R: u32 = 97;\nconst LIMBS: [u64; 2] = [1, 2];",
    "pragma solidity ^0.8.0;\nlibrary L {\n  uint256 constant FIELD_MODULUS = 0x67;\n  uint256 constant GROUP_ORDER = uint256(97);\n}",
    "#include <gmp.h>\n#define KA 3\n#define K KA * 4U\n# define b later\nstatic const char *p = \"103\";\nunsigned long r = 97UL;",
    "q: int = 103\nr = 97\nk = 0b00001100\nt = 8 + -1\nb = Mod(1/62, 103)\nif k > 3:\n    print(q, 2)\nL.append((q, r, 1))",
    "params = {\"q\": 103, \"r\": 97,\n  \"b\": 5}",
    "p = 103\nq = 97\nE: y^2 = x^3 + 0*x + 5",
    "p = 103\nq = 97\nb = 5\nz = Mod(3, 101)^7",
    "[[curve]]\nname = \"toy\"\nb = 5\n[curve.field]\np = 103\n[curve.subgroup]\norder = \"97\"\n[curve.g1]\nx = 2\ny = 42",
    "t = 8\n[one]\nq = 103\nr = 97\nt = 7",
    "q = 103; r = 97; E = EllipticCurve(GF(q), [0, 5]); P = E(2, 42); S = E(2, -42); x, y, w = 2, 42, 3",
    "{\"toy\": {\"base\": \"0x67\", \"scalar\": 97, \"b\": 5, \"more\": [1, {\"z\": 2}]}}",
    "{\"field\": {\"p\": 103}, \"subgroup\": {\"order\": 97}}",
    "{\"field\":{\"p\":\"0x67\"},\"a\":\"0x0\",\"b\":\"0x5\",\"order\":\"0x61\",\"subgroups\":[{\"x\":\"0x2\",\"y\":\"0x2a\",\"order\":\"0x61\",\"cofactor\":\"0x1\",\"points\":[{\"x\":\"0x2\",\"y\":\"0x2a\",\"order\":\"0x61\"}]}]}",
    "{\"version\": 3, \"curves\": [{\"q\": 103, \"r\": 97}]}",
    "package c\nconst p = 103 // odd-sized prime\nconst r = 97 // order, prime\nconst b = 5 // y = x + b",
    "let p = BigUint::from_str(\"103\").expect(\"valid\");\nconst R: [u64; 2] = [97, 0];\nconst COFACTOR: &[u64] = &[1];\nconst COEFF_A: Fq = Fq::ZERO;\nconst COEFF_B: Fq = MontFp!(\"5\");",
    "static const int p = 103, r = 97, b = 5;",
    "curve = Curve(p=103, r=97,\n  b=5)\nG1 = (FQ(2), FQ(42))",
    "p := 206 div 2; r := 97; F := GF(p); E := EllipticCurve([F!0, F!5]); P := E![2, 42];",
    "#[modulus = \"103\"]\npub struct FqConfig;\n#[modulus = \"97\"]\npub struct FrConfig;\nconst COEFF_B: Fq = MontFp!(\"5\");",
    "Table 3\nq,r,t,u,rho,size\n103,97,7,11,1.013,7",
];

/// All that a user is told of a text.
fn told(text: &str) -> String {
    let entries = read(text).map(|entries| {
        Vec::from_iter(
            entries.into_iter().map(|mut entry| (entry.verify(), entry.name, entry.unchecked)),
        )
    });
    format!("{entries:?}")
}

fn is_a_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

#[test]
fn each_notation_is_read() {
    for file in VALID {
        let [entry] = &mut read(file).unwrap()[..] else { panic!("{file}") };
        let verdict = entry.verify();
        assert_eq!((verdict.failure, verdict.k), (None, Some(12u8.into())), "{file}");
    }
}

#[test]
fn a_value_that_is_computed_is_not_read_as_its_operand() {
    for line in ["k = BigInt::from(12).double()", "k = factorial_int(12)", "k = 12 // cfg.get(7)"] {
        let told = told(&format!("q = 103\nr = 97\n{line}"));
        assert!(told.contains("\"k\"") || told.starts_with("Err"), "{line}: {told}");
    }
    let mut entries = read("package c\nconst q = 103\nconst r = 97\nconst k = 24 // 2").unwrap();
    assert!(!entries[0].verify().is_valid());
}

/// A changed number must change what is told, unless its line, or a name on it, was already named.
#[test]
fn no_number_passes_in_silence() {
    let written = ["csv", "json", "gp", "sage"].map(|format| {
        run(&format!("generate --k 6 --d 7 --bits 40 --seed 1 --curve --format {format}"))
    });
    let pbc = text(&piped("pairing --format pbc", written[0].as_bytes()).stdout);
    for file in VALID.iter().copied().chain(written.iter().chain([&pbc]).map(String::as_str)) {
        let (before, mut entry) = (told(file), read(file).unwrap().remove(0));
        entry.verify();
        for (at, _) in file
            .match_indices(|c: char| c.is_ascii_digit())
            .filter(|(at, _)| !file[..*at].ends_with(is_a_letter))
        {
            let end = file[at..].find(|c| !is_a_letter(c)).map_or(file.len(), |len| at + len);
            let last = at + file[at..end].rfind(|c: char| c.is_ascii_digit()).unwrap();
            let changed = [
                &file[..last],
                if &file[last..=last] == "1" { "2" } else { "1" },
                &file[last + 1..],
            ]
            .concat();
            let number = file[..at].matches('\n').count();
            let line = file.lines().nth(number).unwrap();
            // The names of a table's cells are in its header.
            let context = if file.contains("q,r,") || file.contains("u,q,") { file } else { line };
            let is_named = |name: &String| {
                *name == format!("line {}", number + 1)
                    || context.split(|c| !is_a_letter(c)).any(|word| {
                        name.split(['.', ' ']).any(|part| part == word) && !word.is_empty()
                    })
            };
            assert!(
                line.starts_with("# ")
                    || told(&changed) != before
                    || entry.unchecked.names().iter().any(is_named),
                "{changed}"
            );
        }
    }
}

#[test]
fn a_false_value_fails_or_is_named() {
    for (rest, words) in [
        ("L.append({\"q\": q, \"r\": r, \"k\": 6})", "line 3"),
        ("listput(L, [q, r, 6])", "line 3"),
        ("#define KA 2\n#define KB 3\n#define K KA * KB", "12 and not 6"),
        ("/* unclosed\nk = 6", "12 and not 6"),
        ("k = 12\nk += 1", "12 and not 13"),
        ("x = 2; y = 42; E = EllipticCurve(GF(q), [0, 5]); P = E(x, y + 1)", "not on its curve"),
        (
            "b = 5; x = 2; y = 42; G2_X_RE = 29; G2_X_IM = 86; G2_Y_RE = 47; G2_Y_IM = 88",
            "other order",
        ),
        ("b = 5; pairing = [35, 83, 45, 66, 89, 78, 8, 85, 95, 67, 2, 25]", "arkworks' order"),
        (
            "b = 5; pairing = [35, 83, -8, -85, 45, 66, -95, -67, 89, 78, -2, -25]",
            "to the power -1",
        ),
    ] {
        let row = rows(&text(&piped("verify", format!("q=103\nr=97\n{rest}").as_bytes()).stdout))
            .remove(0);
        assert!(row.texts("reason,unchecked").contains(words), "{rest}");
    }
    assert!(told("t = 8\n[one]\nq = 103\nr = 97\nt = 7").contains("names: [\"t\"]"));
    assert!(told("p = 103; q = 97; b = 5").contains("p as the field's size q and q as"));
    // These primes make a cycle of MNT curves.
    assert!(told("p = 401; q = 421").contains("two readings fit"));
}
