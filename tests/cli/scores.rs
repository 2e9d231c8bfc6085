//! What keeps `fit`'s scores from misleading.

use crate::support::{Folder, Row, rows, run};

fn first(arguments: &str) -> Row {
    rows(&run(&format!("fit {arguments}"))).remove(0)
}

#[test]
fn a_summary_counts_each_triple_once() {
    let summary =
        |rho| first(&format!("-k 8 -d 1 --rho {rho} --range 5..1e6 --summary --predictors C"));
    let (nested, widest) = (summary("1.791..1.8:0.001"), summary("1.8"));
    assert_eq!(nested.texts("cells,observed"), "10,1270");
    assert!((nested.get::<f64>("z") - widest.get::<f64>("z")).abs() < 0.01);
}

#[test]
fn a_note_says_from_which_r_the_model_holds() {
    // The largest |D*| is 4·7999, and 2540 is the least r with r^1.5 ≥ 16·7999.
    for predictor in ["I", "E", "C"] {
        let grid = format!("-k 5..12 -d 4001..8000 --rho 1.5 --summary --predictors {predictor}");
        assert!(first(&format!("{grid} --range 5..100")).text("note").ends_with("from r = 2540"));
        assert_eq!(first(&format!("{grid} --range 2540..2e4")).text("note"), "");
    }
    // Here the model fails among the primes that C integrates over, and does not sum.
    let grid = "-k 5..30 -d 1000001..1001000 --rho 1.3 --range 5..1e6 --summary";
    assert!(first(&format!("{grid} --predictors E")).text("note").contains("does not hold"));

    let cell = "-k 5 -d 1000003 --rho 3";
    assert!(first(&format!("{cell} --range 5..170")).text("note").contains("from r = 159;"));
    assert_eq!(first(&format!("{cell} --range 5..2e4")).text("note"), "");
}

#[test]
fn a_summary_keeps_the_remark_on_the_family() {
    let summary = first("-k 11,12 -d 3 --rho 1.1,1.5 --range 1e4..1e6 --summary");
    assert!(summary.text("note").contains("Barreto-Naehrig"));
}

#[test]
fn a_small_prediction_gets_an_exact_tail_and_a_note() {
    let cell = first("-k 5 -d 542 --rho 1.05 --range 1e3..1e7");
    let tail = -2.0 * (-cell.get::<f64>("C")).exp_m1();
    assert_eq!(cell.text("N1"), "1");
    assert!((cell.get::<f64>("p") / tail - 1.0).abs() < 1e-3);
    assert!(cell.text("note").contains("under 5"));
}

#[test]
fn one_rare_triple_rules_neither_chi2_nor_a_heat_map() {
    let (folder, grid) = (Folder::new(), "fit -k 5,7..11 -d 1..600 --rho 1.05 --range 1e3..1e7");
    let summary = &rows(&folder.run(&format!("{grid} --summary --predictors C --plot z.svg")))[0];
    assert!(summary.text("chi2_per_cell").parse().is_ok_and(|chi2: f64| chi2 < 3.0));
    let plot = folder.read("z.svg");
    assert!(plot.contains("exact tail") && !plot.contains("≥6"));

    let cells = rows(&run(grid));
    let tails = cells.iter().filter_map(|cell| Some((cell.text("p").parse::<f64>().ok()?, cell)));
    let (p, worst) = tails.clone().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    assert_eq!(summary.texts("worst_k,worst_D,worst_rho"), worst.texts("k,D,rho"));
    let corrected = (p * tails.count() as f64).min(1.0);
    assert!((summary.get::<f64>("p") / corrected - 1.0).abs() < 1e-2);
}
