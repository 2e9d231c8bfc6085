//! `pairing`, and what `verify` makes of its columns.

use std::collections::BTreeSet;

use cpinch::BigUint;

use crate::support::{Row, data, piped, rows, run, text};

const BN254: &str = "--r 21888242871839275222246405745257275088548364400416034343698204186575808495617 --q 21888242871839275222246405745257275088696311157297823662689037894645226208583 --b 3";

fn output(arguments: &str, input: &str) -> (i32, String, String) {
    let output = piped(arguments, input.as_bytes());
    (output.status.code().unwrap(), text(&output.stdout), text(&output.stderr))
}

fn verdict(input: &str) -> Row {
    rows(&output("verify", input).1).remove(0)
}

/// The reference's rows were accepted by `check` of `benches/gp/pairing.gp`.
#[test]
fn every_twist_gives_the_row_that_gp_accepts() {
    let known = data("reference/pairings.csv");
    let triples = String::from_iter(rows(&known).iter().map(|row| row.texts("r,t,q") + "\n"));
    assert_eq!(output("pairing", &format!("r,t,q\n{triples}")), (0, known.clone(), "".into()));
    assert_eq!(output("pairing --threads 1", &known).1, known);

    let twists =
        BTreeSet::from_iter(rows(&known).iter().map(|row| row.texts("twist_degree,twist_type")));
    assert!(twists.iter().eq(["1,M", "2,M", "3,D", "3,M", "4,D", "4,M", "6,D", "6,M"]));
    let terms = |row: &Row| row.text("modulus").split(' ').filter(|c| *c != "0").count();
    assert!(rows(&known).iter().any(|row| terms(row) > 2), "some q has no binomial");

    for format in ["csv --hex", "json", "markdown", "csv --delimiter ;"] {
        let written = output(&format!("pairing --format {format}"), &known).1;
        let (status, verdicts, _) = output("verify", &written);
        assert!(
            status == 0 && rows(&verdicts).iter().all(|row| row.text("note").is_empty()),
            "{format}"
        );
    }
    let json: serde_json::Value =
        serde_json::from_str(&run("pairing --p 103 --r 97 --b 5 --format json")).unwrap();
    assert_eq!(json[0]["modulus"], serde_json::json!(["1", "0", "1"]));
}

#[test]
fn published_curves_get_their_published_towers() {
    let bls = |x: &str, b: u8| {
        format!("x = {x}\nr = x^4 - x^2 + 1\nq = (x - 1)^2 * r / 3 + x\nb = {b}\n")
    };
    let bn = |x: &str, b: u8| {
        format!("x = {x}\nr = 36*x^4 + 36*x^3 + 18*x^2 + 6*x + 1\nq = r + 6*x^2\nb = {b}\n")
    };
    for (curve, tower) in [
        (bn("4965661367192848881", 3), "1 0 1,9 1,D"),
        (bn("0x600000000058F98A", 5), "2 0 1,0 1,M"),
        (bls("-0xd201000000010000", 4), "1 0 1,1 1,M"),
        (bls("0x8508c00000000001", 1), "5 0 1,0 1,D"),
    ] {
        assert_eq!(rows(&output("pairing", &curve).1)[0].texts("modulus,xi,twist_type"), tower);
    }
}

#[test]
fn a_given_tower_is_kept_and_each_spoilt_column_fails() {
    let given = rows(&output("pairing", "r,q,b,modulus,xi\n97,103,5,2 0 1,2 1\n").1).remove(0);
    assert_eq!(given.texts("modulus,xi"), "2 0 1,2 1");

    let whole = run(&format!("pairing {BN254}"));
    let (header, row) = whole.trim().split_once('\n').unwrap();
    assert_eq!(verdict(&whole).texts("valid,note"), "true,");
    for (column, spoilt, cause) in [
        ("modulus", "-4 0 1", "reducible"),
        ("modulus", "1 1", "not monic of degree 2"),
        ("xi", "4 0", "reducible"),
        ("xi", "9 one", "xi:"),
        ("twist_degree", "2", "degree 6"),
        ("twist_type", "M", "type D"),
        ("a2", "1 0", "a2"),
        ("b2", "3 0", "b2"),
        ("x2", "1 2", "not on the twist"),
        ("y2", "", "give both"),
        ("cofactor2", "5", "cofactor2"),
        ("pairing", "1", "pairing"),
    ] {
        let cells = header
            .split(',')
            .zip(row.split(','))
            .map(|(name, cell)| if name == column { spoilt } else { cell });
        let file = format!("{header}\n{}\n", Vec::from_iter(cells).join(","));
        assert!(verdict(&file).text("reason").contains(cause), "{column}: {:?}", verdict(&file));
        let (status, _, complaint) = output("pairing", &file);
        assert!(status == 1 && complaint.contains(cause), "{column}: {complaint}");
    }
}

#[test]
fn a_row_without_a_pairing_is_named_and_the_others_are_written() {
    let toys = run("list --k 4 --d 7 --rho 3.5 --range 5..30");
    let (status, written, complaints) = output("pairing", &toys);
    let left_out = complaints.lines().filter(|line| line.contains("r divides cofactor2")).count();
    assert!(status == 1 && left_out > 0, "{complaints}");
    assert_eq!(rows(&written).len() + left_out, rows(&toys).len());
    assert!(
        rows(&written)
            .iter()
            .all(|row| row.get::<BigUint>("cofactor2") % row.get::<u64>("r") != BigUint::ZERO)
    );

    let far = rows(&run("generate --k 65 --d 3 --bits 30 --seed 1")).remove(0).texts("r,t,q");
    let (status, written, complaints) =
        output("pairing", &format!("name,r,t,q\nfar,{far}\ngood,97,7,103\nbad,97,7,105\n"));
    assert_eq!((status, rows(&written).len(), rows(&written)[0].text("name")), (1, 1, "good"));
    assert!(
        complaints.contains("row 1 (far): k is 65") && complaints.contains("row 3 (bad): q is not"),
        "{complaints}"
    );
}

#[test]
fn the_factors_of_a_composite_r_are_not_copied() {
    let curve = run("generate --k 6 --d 7 --composite --bits 100 --seed 1 --curve");
    assert_eq!(output("pairing", &curve).0, 1);
    for format in ["csv", "json", "gp", "sage", "pbc"] {
        let (status, written, _) =
            output(&format!("pairing --composite --format {format}"), &curve);
        assert!(
            status == 0 && ["p1", "p2"].iter().all(|p| !written.contains(rows(&curve)[0].text(p))),
            "{format}"
        );
    }
}

/// q and t are those of the MNT curve that the MIRACL library publishes. Its class number is 2,088.
#[test]
fn a_published_curve_is_rebuilt_from_its_q_and_t() {
    let (q, t) = ("718544477618004404495096007419616204271860736771", "1038179520327292242595734");
    let completed = run(&format!("pairing --q {q} --t {t}"));
    assert_eq!(rows(&completed)[0].texts("k,D,cofactor"), "6,21429898,2");
    assert_eq!(verdict(&completed).texts("valid,t"), format!("true,{t}"));
}

#[test]
fn a_given_j_stands_for_the_curve() {
    // j = −3375 is the one root for D = 7.
    let triple = rows(&run("generate --k 6 --d 7 --bits 64 --seed 1")).remove(0).texts("r,t,q");
    assert_eq!(
        output("pairing", &format!("r,t,q,j\n{triple},-3375\n")),
        output("pairing", &format!("r,t,q\n{triple}\n"))
    );
    assert_eq!(verdict(&format!("r,t,q,j\n{triple},-3374\n")).text("valid"), "false");

    let (status, _, complaint) =
        output("pairing", &run("generate --k 6 --d 999999999959 --bits 64 --seed 1"));
    assert!(
        status == 1 && ["2500", "polclass", " j"].iter().all(|word| complaint.contains(word)),
        "{complaint}"
    );
}
