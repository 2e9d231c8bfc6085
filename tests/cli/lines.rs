//! The prediction B, and the final counts, of the three pairs that the paper excludes.

use crate::support::{Folder, Row, data, rows, run};

fn is_close(found: f64, expected: f64, tolerance: f64) -> bool {
    (found - expected).abs() <= tolerance * expected
}

#[test]
fn b_is_that_of_pari_and_its_score_allows_for_pairs() {
    for reference in rows(&data("reference/lines.csv")) {
        let fit = rows(&run(&format!("fit {}", reference.job()))).remove(0);
        let [n1, b] = ["N1", "B"].map(|column| fit.get::<f64>(column));
        assert!(
            n1 == reference.get::<f64>("N1") && is_close(b, reference.get("B"), 0.005),
            "{fit:?}"
        );
        match b {
            0.0 => assert_eq!(fit.text("z_B"), ""),
            _ => assert!((fit.get::<f64>("z_B") - (n1 - b) / (2.0 * b).sqrt()).abs() < 1e-2),
        }
    }
}

#[test]
fn other_cells_have_no_b() {
    for command in ["fit", "estimate"] {
        let grid = rows(&run(&format!("{command} --k 3..6 --d 1,3 --rho 2 --range 5..1e4")));
        let has_b = grid.iter().filter(|row| !row.text("B").is_empty()).map(|row| row.texts("k,D"));
        assert_eq!(Vec::from_iter(has_b), ["3,3", "4,1", "6,3"]);
    }
    assert_eq!(rows(&run("fit --k 6 --d 3 --rho 2 --range 5..1e4 --composite"))[0].text("B"), "");
}

#[test]
fn the_smooth_b_is_near_the_sum_over_the_primes_and_tends_to_i() {
    let b = |command: &str, job: &str| rows(&run(&format!("{command} {job}")))[0].get::<f64>("B");
    for job in ["--k 4 --d 1 --rho 2.1 --range 1e4..2e6", "--k 6 --d 3 --rho 1.92 --range 1e4..1e9"]
    {
        assert!(is_close(b("estimate", job), b("fit", job), 0.005), "{job}");
    }
    // With many lines the triples spread evenly, as they do for k = 12, which also has e = 2.
    let far = rows(&run("estimate --k 6,12 --d 3 --rho 2.2 --range 2^255..2^256"));
    assert!(is_close(far[0].get("B"), far[1].get("I_li"), 1e-4));
    assert_eq!(b("estimate", "--k 6 --d 3 --rho 1.9 --range 2^4000..2^4096"), 0.0);
}

#[test]
fn steps_shards_and_summaries_give_the_same_b() {
    let (folder, job) = (Folder::new(), "fit --k 4,6 --d 1,3 --rho 1.9,2 --range 5..1e6");
    for shard in 1..=3 {
        folder.run(&format!("{job} --steps 3 --shard {shard}/3 --checkpoint {shard}.json"));
    }
    let stepped = run(&format!("{job} --steps 3"));
    assert_eq!(folder.run("merge 1.json 2.json 3.json"), stepped);
    let b = |row: &Row| row.text("B").parse().unwrap_or(0.0);
    let whole = rows(&run(job));
    for (last_step, whole) in rows(&stepped).iter().skip(2).step_by(3).zip(&whole) {
        assert!(is_close(b(last_step), b(whole), 1e-3));
    }
    let summary = rows(&run(&format!("{job} --summary --predictors b"))).remove(0);
    assert!(
        summary.text("cells") == "4"
            && is_close(
                summary.get("predicted"),
                whole.iter().filter(|row| row.text("rho") == "2").map(b).sum(),
                1e-4
            )
    );
}

#[test]
fn the_plots_show_b() {
    let folder = Folder::new();
    for (cells, label) in [("--k 6 --d 3", "N1/B"), ("--k 5,6 --d 3", "(N1 − B)/√(2B)")] {
        folder.run(&format!("fit {cells} --rho 2 --range 5..1e5 --plot fit.svg"));
        assert!(folder.read("fit.svg").contains(label));
    }
}

#[test]
fn a_job_of_such_cells_stops_at_its_last_r() {
    let (folder, cells) = (Folder::new(), "--k 3,6 --d 3 --rho 1.8,1.9");
    // Another k makes the sweep cover its whole range.
    let swept = rows(&run("count --k 3,6,7 --d 3 --rho 1.8,1.9 --range 5..1e7"));
    let stopped = folder.run(&format!("count {cells} --range 5..1e18"));
    for (stopped, swept) in rows(&stopped).iter().zip(&swept) {
        assert_eq!(stopped.texts("N1,N2,N3"), swept.texts("N1,N2,N3"));
        assert!(
            stopped
                .text("note")
                .ends_with("the count is final: no prime r above 1048576 has a triple")
        );
    }
    assert!(!run(&format!("count {cells} --range 5..1e6")).contains("final"));
    for shard in 1..=2 {
        folder.run(&format!(
            "count {cells} --range 5..1e18 --shard {shard}/2 --checkpoint {shard}.json"
        ));
    }
    assert_eq!(folder.run("merge 1.json 2.json"), stopped);
    assert_eq!(rows(&run("list --k 6 --d 3 --rho 1.8 --range 5..2^2000")).len(), 42);
    assert_eq!(rows(&run("fit --k 6 --d 3 --rho 1.8 --range 1e9..1e30"))[0].texts("N1,B"), "0,0");
    folder.refuses(
        "generate --k 6 --d 3 --rho 1.8 --bits 64",
        &["no prime r above 1024 has a triple"],
    );
}
