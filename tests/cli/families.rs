//! Tests the detection of a special q in `verify` and `generate`, and the Barreto-Naehrig family in `fit`.

use num_bigint::BigInt;

use crate::support::{Folder, Row, data, failure, piped, rows, run, text};

/// The q of BLS12-377, whose parameter is 0x8508c00000000001.
const INNER_FIELD: &str =
    "0x8508c00000000000^2*(0x8508c00000000001^4-0x8508c00000000001^2+1)/3+0x8508c00000000001";

fn verify(input: &str) -> Vec<Row> {
    rows(&text(&piped("verify", input.as_bytes()).stdout))
}

#[test]
fn a_curve_of_a_family_gets_its_form_its_parameter_and_the_lower_estimate() {
    for (x, formulas, expected) in [
        ("4965661367192848881", "r = 36*x^4+36*x^3+18*x^2+6*x+1; q = r+6*x^2", "BN,102"),
        ("-15132376222941642752", "r = x^4-x^2+1; q = (x-1)^2*r/3+x; t = x+1", "BLS12,122"),
        ("-3218079743", "r = x^8-x^4+1; q = (x-1)^2*r/3+x; t = x+1", "BLS24,126"),
        (
            "-17052993535",
            "r = (x^8+48*x^4+625)/61250; q = (x^10+2*x^9+5*x^8+48*x^6+152*x^5+240*x^4+625*x^2+2398*x+3125)/980; t = (2*x^5+41*x+35)/35",
            "KSS16,128",
        ),
    ] {
        let verdict = &verify(&format!("x = {x}; {formulas}"))[0];
        assert_eq!(
            verdict.texts("valid,special,seed,form,security"),
            format!("true,true,{x},{expected}")
        );
    }
    let plain = &verify(&run("generate --k 6 --security 128 --seed 1"))[0];
    assert_eq!(plain.texts("special,form,seed,security"), "false,,,128");
}

/// The curves are BLS9-607, BW13-P310 (Clarisse, Duquesne and Sanders), whose parameter has only 12 bits,
/// and SG18-P638 (from the presets of the RELIC library).
#[test]
fn a_curve_of_a_family_outside_the_table_is_special() {
    for (curve, expected) in [
        (
            "x = 75557863725914323428406; r = (x^6+x^3+1)/3; q = (x-1)^2*r+x; t = x+1",
            "root of unity,9,75557863725914323428406,132",
        ),
        (
            "r = 214308536073499611791347244564448891485414130299542820997821295614787605549950801; q = 1749234309176102157657582860550885176950582224007184238236721873530271444092780387026731606667",
            "cyclotomic 39,13,2224,116",
        ),
        (
            "r = 0x6d45960e65595e64ae55954202c604a99543e572a870006483a877dc004a61be5000000d793ffffffff7000000000001; q = 0x3df26f025f3c041567a9e2d0df0e0f74e74d7252bf71e5300f06f4142b874648c40c2d448f3ddfb4da5fdf97a06cd4846ce743402ae2256d9236bae2400dc1a2d280d90d7972fe88fff6fffd00000001",
            "root of unity,18,9241386435364323328,182",
        ),
    ] {
        assert_eq!(
            verify(curve)[0].texts("valid,special,form,k,seed,security"),
            format!("true,true,{expected}")
        );
    }
}

#[test]
fn random_curves_are_not_special() {
    for options in ["--k 3 --bits 64", "--k 12 --d 3 --bits 128", "--k 35 --bits 20 --q-bits 140"] {
        let verdicts = verify(&run(&format!("generate {options} --seed 1 --limit 30")));
        assert!(verdicts.len() == 30 && verdicts.iter().all(|row| row.text("special") == "false"));
    }
}

/// For this r, the digits of q exceed the square root of the parameter from about 784 bits on.
#[test]
fn generate_lengthens_a_special_q_well_past_the_bound_of_the_test() {
    let request = format!("generate --k 6 --d 3 --seed 1 --r {INNER_FIELD}");
    let just_past_the_cube_root = verify(&run(&format!("{request} --q-bits 772")));
    assert_eq!(just_past_the_cube_root[0].texts("special,security"), "true,123");
    let chosen = verify(&run(&format!("{request} --security 128")));
    assert_eq!(chosen[0].texts("special,q_bits,security"), "false,800,139");
}

#[test]
fn generate_allows_for_a_parameter_that_only_a_root_of_unity_reveals() {
    // The r of BLS9-607 has 455 bits. Its least q is the family's, which has only 132 bits of security.
    let r = "(75557863725914323428406^6+75557863725914323428406^3+1)/3";
    let request = format!("generate --k 9 --d 3 --seed 1 --r {r}");
    assert!(text(&piped(&request, b"").stderr).contains("q is special (root of unity"));
    let chosen = verify(&run(&format!("{request} --security 165")));
    assert!(chosen[0].get::<u64>("security") >= 165);
}

#[test]
fn no_special_estimate_is_above_the_general_one() {
    let verdicts = verify(&run("list --k 2..12 --d 1..7 --rho 2 --range 5..200"));
    assert!(
        verdicts.len() > 100
            && verdicts
                .iter()
                .all(|row| row.get::<u64>("security") >= row.get("security_if_special"))
    );
}

#[test]
fn generate_meets_a_level_as_verify_judges_it_or_else_remarks() {
    let request = format!("generate --k 6 --d 3 --seed 1 --r {INNER_FIELD}");
    let least = piped(&request, b"");
    assert!(
        text(&least.stderr)
            .contains("q is special (over BLS12, with the seed 9586122913090633729)")
    );
    assert_eq!(verify(&text(&least.stdout))[0].texts("special,form"), "true,over BLS12");
    for level in [120, 135] {
        let verdicts = verify(&run(&format!("{request} --security {level} --limit 3")));
        assert!(
            verdicts.len() == 3 && verdicts.iter().all(|row| row.get::<u64>("security") >= level)
        );
    }
    Folder::new().refuses(
        &format!("{request} --security 135 --q-bits 764"),
        &["is special", "raise --q-bits to"],
    );
}

#[test]
fn a_hopeless_search_for_a_bn_curve_suggests_a_parameter() {
    let message =
        failure(&mut Folder::new().command("generate --k 12 --d 3 --bits 81 --rho 1.01"), 2);
    let script = message.split('\'').nth(1).unwrap();
    assert!(message.contains("Barreto-Naehrig"));
    assert_eq!(verify(script)[0].texts("valid,k,r_bits,q_bits"), "true,12,81,81");
}

#[test]
fn family_counts_the_listed_triples_whose_t_and_q_come_from_a_parameter() {
    let is_of_family = |row: &&Row| {
        let (t, q) = (row.get::<BigInt>("t"), row.get::<BigInt>("q"));
        let x: BigInt = BigInt::from((t.magnitude() / 6u8).sqrt());
        let field = |x: BigInt| (((36 * &x + 36) * &x + 24) * &x + 6) * &x + 1;
        t == 6 * &x * &x + 1 && (q == field(-&x) || q == field(x))
    };
    for row in rows(&run("fit --k 12 --d 3 --rho 1.0,1.1,1.5,2.1 --range 5..2e5 --steps 2")) {
        let listed = rows(&run(&format!("list {}", row.job())));
        assert_eq!(
            row.get::<usize>("family"),
            listed.iter().filter(is_of_family).count(),
            "{}",
            row.job()
        );
    }
}

#[test]
fn family_is_empty_outside_its_pair_and_where_it_would_take_long() {
    let found = rows(&run("fit --k 12 --d 2,3 --rho 1.1,1.9 --range 1e15..1e15+1e4"));
    let shown = |row: &Row| (row.text("family").is_empty(), row.text("note").contains("too long"));
    assert_eq!(
        Vec::from_iter(found.iter().map(shown)),
        [(true, false), (true, false), (false, false), (true, true)]
    );
    let folder = Folder::new();
    folder.run("fit --k 12 --d 3 --rho 1.3 --range 1e4..1e8 --plot a.svg");
    assert!(folder.read("a.svg").contains("(N1 − family)/C"));
}

/// The expected counts come from a PARI/GP script that factors the curve order for every parameter.
#[test]
fn the_family_explains_table_7_to_its_end() {
    let mut last = rows(&data("results/table7-to-1e13.csv"));
    last.retain(|row| row.text("r_max") == "10000000000000");
    assert_eq!([0, 3, 4, 6, 9].map(|i| last[i].get::<u64>("family")), [62, 133, 185, 367, 897]);
    assert!(last.len() == 10 && last.iter().all(|row| row.get::<f64>("z_family").abs() < 2.55));
}
