//! `estimate` and `fit`.

use crate::support::{Folder, Random, Row, data, rows, run};

const TABLE_1: &str =
    "--k 3..18 --d 1,2,3,5,6,7,10,11,15,19,21,23,31,35,39,43,47,123 --rho 1.8 --range 5..5e5";

fn error(found: &Row, expected: &Row, column: &str) -> f64 {
    (found.get::<f64>(column) / expected.get::<f64>(column) - 1.0).abs()
}

#[test]
fn every_reference_prediction_holds() {
    for expected in rows(&data("reference/heuristics.csv")) {
        let found = &rows(&run(&format!("estimate {}", expected.job())))[0];
        assert_eq!(found.texts("e,w,h"), expected.texts("e,w,h"));
        assert!(
            error(found, &expected, "I") < 1e-9 && error(found, &expected, "I_li") < 1e-9,
            "{found:?}"
        );
        let fit = &rows(&run(&format!("fit {}", expected.job())))[0];
        assert!(error(fit, &expected, "E") < 2e-7 && fit.text("I") == found.text("I"), "{fit:?}");
    }
}

/// The values are PARI/GP's, at 120 digits.
#[test]
fn estimates_reach_past_a_double() {
    let row = &rows(&run("estimate --k 12 --d 3 --rho 8 --range 2^4095..2^4096"))[0];
    assert_eq!(row.texts("L,I,asymptotic"), "0.6045997881,1.787573358e+8623,1.801474351e+8623");
    let row = &rows(&run("estimate --k 5 --d 1 --rho 1.1 --range 2^4000..2^4000+1000"))[0];
    assert_eq!(row.text("I"), "4.633210324e-1088");
}

#[test]
fn the_bateman_horn_route_converges_to_the_first() {
    let errors = [100, 10_000, 10_000_000].map(|bound| {
        let found = rows(&run(&format!(
            "estimate --k 8 --d 1,2,5,14,33 --rho 1.8 --range 5..5e5 --bateman-horn {bound}"
        )));
        found
            .iter()
            .map(|row| (row.get::<f64>("I_BH") / row.get::<f64>("I") - 1.0).abs())
            .fold(0.0, f64::max)
    });
    assert!(
        errors[0] > 3.0 * errors[1] && errors[1] > 3.0 * errors[2] && errors[2] < 2e-4,
        "{errors:?}"
    );
    // C(f_1) for D = 1 is Hardy and Littlewood's constant of n² + 1.
    let found = rows(&run("estimate --k 8 --d 1,3 --rho 1.8 --range 5..5e5 --bateman-horn 1e7"));
    assert!((found[0].get::<f64>("C_f1") - 1.372_813).abs() < 1e-4);
    assert!(found[1].texts("C_f1,C_g,I_BH") == ",," && found[1].text("note").contains("mod 4"));
}

#[test]
fn e_explains_the_papers_discrepancy() {
    let summary = rows(&run(&format!("fit {TABLE_1} --summary")));
    for (row, predicted, z) in [(&summary[0], "46298.2", "8.8"), (&summary[1], "48077.4", "0.5")] {
        assert_eq!(row.texts("cells,observed"), "285,48187");
        assert_eq!(
            [format!("{:.1}", row.get::<f64>("predicted")), format!("{:.1}", row.get::<f64>("z"))],
            [predicted, z]
        );
    }
    assert_eq!(format!("{:.2}", summary[1].get::<f64>("chi2_per_cell")), "0.97");
}

#[test]
fn the_papers_exact_relations_hold_and_scores_follow_their_formulas() {
    let mut random = Random::new(4);
    for _ in 0..4 {
        let (k, d, rho) = (random.between(3, 60), random.between(1, 200), random.between(190, 215));
        for row in rows(&run(&format!(
            "fit --k {k}..{} --d {d}..{} --rho {rho}/100 --range 5..3e4",
            k + 3,
            d + 30
        ))) {
            let (d, [n1, n2, n3, e]) =
                (row.get::<u64>("D"), ["N1", "N2", "N3", "E"].map(|column| row.get::<f64>(column)));
            assert!((d % 4 != 1 || n2 == n1) && (d % 3 != 0 || n3 == n2), "{row:?}");
            assert!((row.get::<f64>("z_E") - (n1 - e) / e.sqrt()).abs() < 1e-4, "{row:?}");
            let share = if d % 4 == 1 { 1.0 } else { 0.5 };
            for (column, n, p) in
                [("z_N2", n2, share), ("z_N3", n3, if d % 3 == 0 { share } else { share / 2.0 })]
            {
                let z = (n - n1 * p) / (n1 * p * (1.0 - p)).sqrt();
                assert!(
                    if z.is_nan() {
                        row.text(column).is_empty()
                    } else {
                        (row.get::<f64>(column) - z).abs() < 1e-4
                    },
                    "{row:?}"
                );
            }
        }
    }
}

#[test]
fn the_barreto_naehrig_family_is_counted_and_marked() {
    let found = rows(&run("fit --k 12 --d 3 --rho 1.1,1.25,1.3 --range 1e4..1e8"));
    assert_eq!(found[0].texts("N1,BN"), "8,7");
    assert_eq!(
        found.iter().map(|row| row.text("note").contains("Barreto-Naehrig")).collect::<Vec<_>>(),
        [true, true, false]
    );
}

#[test]
fn a_cell_without_a_prediction_has_counts_and_a_note() {
    for (job, why) in [
        ("--k 2 --d 3 --rho 2.1", "k >= 3"),
        ("--k 6 --d 3 --rho 1.85", "excluded"),
        ("--k 12 --d 3 --rho 1", "rho > 1"),
    ] {
        let row = &rows(&run(&format!("count {job} --range 2..1000")))[0];
        assert!(
            row.get::<u64>("N1") > 0
                && row.texts("I,I_N2,I_N3,ratio") == ",,,"
                && row.text("note").contains(why),
            "{row:?}"
        );
    }
}

#[test]
fn nothing_to_predict_gives_empty_scores() {
    for range in ["0..0", "0..4", "14..14", "24..28"] {
        let job = format!("--k 12 --d 3 --rho 1.8 --range {range}");
        assert_eq!(rows(&run(&format!("fit {job}")))[0].texts("N1,E,z_E,z_N2,z_N3"), "0,0,,,");
        assert_eq!(
            rows(&run(&format!("fit {job} --summary")))[1].texts("predicted,ratio,z,chi2_per_cell"),
            "0,,,"
        );
        for command in ["count", "table", "estimate", "fit --steps 5"] {
            let found = run(&format!("{command} {job}")).to_lowercase();
            assert!(!found.contains("nan") && !found.contains("inf"), "{found}");
        }
    }
}

#[test]
fn each_step_is_the_fit_up_to_its_bound() {
    let stepped = rows(&run("fit --k 5,12 --d 2,3 --rho 1.7,1.9 --range 100..1e6 --steps 4"));
    assert_eq!(stepped.len(), 32);
    assert_eq!(
        stepped[..4].iter().map(|row| row.text("r_max")).collect::<Vec<_>>(),
        ["1000", "10000", "100000", "1000000"]
    );
    for row in stepped {
        let alone = &rows(&run(&format!("fit {}", row.job())))[0];
        assert!(
            alone.texts("N1,N2,N3,BN,I") == row.texts("N1,N2,N3,BN,I")
                && error(&row, alone, "E") < 2e-7,
            "{row:?}"
        );
    }
}

#[test]
fn plots_are_drawn_beside_the_same_rows() {
    let folder = Folder::new();
    for (job, labels) in [
        ("--k 12 --d 3 --rho 1.8 --range 5..1e6", ["N1/I", "N1/E", "10⁵"]),
        ("--k 8 --d 1 --rho 2 --range 2^70..2^70+1e4", ["N1/I", "2σ", "r − a"]),
        ("--k 8 --d 1 --rho 2 --range 14..14", ["No triples", "k = 8", "D = 1"]),
        (TABLE_1, ["(N1 − I)/√I", "(N1 − E)/√E", "no prediction"]),
    ] {
        assert_eq!(folder.run(&format!("fit {job} --plot fit.svg")), run(&format!("fit {job}")));
        let svg = folder.read("fit.svg");
        assert!(
            svg.starts_with("<svg") && svg.trim_end().ends_with("</svg>") && !svg.contains("NaN")
        );
        assert!(labels.iter().all(|label| svg.contains(label)), "{job}");
    }
}

#[test]
fn c_is_the_reference_alone_in_a_grid_and_step_by_step() {
    for row in rows(&data("reference/cofactor.csv")) {
        let (k, d) = (format!("--k {}", row.text("k")), format!("--d {}", row.text("D")));
        for job in [
            row.job(),
            row.job().replace(&k, "--k 3..12").replace(&d, "--d 1..40"),
            row.job() + " --steps 5",
        ] {
            let found = rows(&run(&format!("fit {job}")))
                .into_iter()
                .rfind(|found| found.texts("k,D") == row.texts("k,D"))
                .unwrap();
            let (c, n1) = (found.get::<f64>("C"), found.get::<f64>("N1"));
            assert!((c / row.get::<f64>("C") - 1.0).abs() < 1e-3, "{job}: {c}");
            assert!((found.get::<f64>("z_C") - (n1 - c) / c.sqrt()).abs() < 1e-3);
        }
    }
}

#[test]
fn c_holds_near_rho_one_where_e_fails() {
    let job = "fit --k 3..11 --d 1..15 --rho 1.2 --range 5..1e7 --summary";
    let summary = rows(&run(&format!("{job} --predictors c,E")));
    assert_eq!(Vec::from_iter(summary.iter().map(|row| row.text("predictor"))), ["E", "C"]);
    assert!(summary[0].get::<f64>("z") < -4.0 && summary[1].get::<f64>("z").abs() < 2.0);
    assert_eq!(
        Vec::from_iter(rows(&run(job)).iter().map(|row| row.text("predictor").to_owned())),
        ["I", "E"]
    );
}
