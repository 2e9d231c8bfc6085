//! Outer curves: an r that is the q of another curve, the margin around a special q, and twists.

use crate::support::{Folder, piped, rows, run, text};

const OUTER: &str = "generate --k 6 --d 3 --over bls12-377";

#[test]
fn each_name_gives_the_base_field_of_its_curve() {
    for (name, q) in [
        (
            "bls12-377",
            "1ae3a4617c510eac63b05c06ca1493b1a22d9f300f5138f1ef3622fba094800170b5d44300000008508c00000000001",
        ),
        (
            "BLS12_381",
            "1a0111ea397fe69a4b1ba7b6434bacd764774b84f38512bf6730d2a0f6b0f6241eabfffeb153ffffb9feffffffffaaab",
        ),
        ("bn254", "30644e72e131a029b85045b68181585d97816a916871ca8d3c208c16d87cfd47"),
        ("pallas", "40000000000000000000000000000000224698fc094cf91b992d30ed00000001"),
        ("vesta", "40000000000000000000000000000000224698fc0994a8dd8c46eb2100000001"),
        ("ed25519", "7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed"),
        ("secp256k1", "fffffffffffffffffffffffffffffffffffffffffffffffffffffffefffffc2f"),
        ("p256", "ffffffff00000001000000000000000000000000ffffffffffffffffffffffff"),
    ] {
        let triple = |r: String| run(&format!("generate --k 6 --d 3 {r}"));
        assert_eq!(triple(format!("--over {name}")), triple(format!("--r 0x{q}")));
    }
    Folder::new().refuses("generate --k 6 --over jubjub", &["'jubjub'", "bn254", "--r"]);
}

#[test]
fn every_refusal_of_a_special_length_names_the_least_that_is_accepted() {
    for (bits, seed) in [(761, 1), (783, 2), (797, 3)] {
        Folder::new().refuses(
            &format!("{OUTER} --security 128 --q-bits {bits} --seed {seed}"),
            &["raise --q-bits to 798"],
        );
    }
    // Most q of 798 bits are still inside the margin.
    let triples = run(&format!("{OUTER} --security 128 --q-bits 798 --seed 1 --limit 4"));
    let verdicts = text(&piped("verify", triples.as_bytes()).stdout);
    assert!(rows(&verdicts).len() == 4 && !verdicts.contains("nearly special"));
}

#[test]
fn a_q_inside_the_margin_gets_a_warning_and_a_note() {
    let output = piped(&format!("{OUTER} --q-bits 790 --seed 1"), b"");
    assert!(text(&output.stderr).contains("nearly special"));
    let verdict = &rows(&text(&piped("verify", &output.stdout).stdout))[0];
    assert_eq!(verdict.texts("valid,special"), "true,false");
    assert!(verdict.text("note").contains("nearly special"));
}

#[test]
fn one_remark_names_the_d_of_a_higher_twist_that_could_be_had() {
    let remarks = |options: &str| {
        let output = piped(&format!("generate --seed 1 {options}"), b"");
        assert!(output.status.success(), "{options}");
        Vec::from_iter(
            text(&output.stderr).lines().filter(|line| line.contains("twist")).map(String::from),
        )
    };
    let [remark] = &remarks("--k 6 --security 128 --short-loop --limit 3")[..] else { panic!() };
    assert!(remark.contains("--d 3") && remark.contains("degree 6"));
    assert!(remarks("--k 8 --bits 64 --rho 1.9 --limit 20")[0].contains("--d 1"));
    for options in ["--k 6 --d 7 --bits 64", "--k 10 --bits 64", "--k 6 --bits 64 --rho 1.9"] {
        assert_eq!(remarks(options), [""; 0], "{options}");
    }
}

#[test]
fn the_first_short_loop_is_the_same_however_many_are_wanted() {
    let request = "generate --k 8 --d 1 --security 100 --short-loop --seed 2";
    assert!(run(&format!("{request} --limit 2")).starts_with(&run(request)));
}
