//! The cheapest rows of the tables in `data/results`, computed again.

use crate::support::{Folder, data, repository, rows, run};

const GRID: &str = "--k 3..30 --d 1..15";

#[test]
fn the_first_rows_of_each_table_are_what_fit_gives() {
    for (file, job) in [
        ("boxall-1.7.csv", "--k 29,30 --d 15 --rho 1.7 --range 1e6..85698768".into()),
        ("boxall-1.5.csv", "--k 29,30 --d 15 --rho 1.5 --range 1e6..2e8".into()),
        ("boxall-1.7-to-1e11.csv", format!("{GRID} --rho 1.7 --range 1e6..1e7")),
        (
            "table7-to-1e13.csv",
            "--k 12 --d 3 --rho 1.1..1.55:0.05 --range 1e4..1e8 --steps 4".into(),
        ),
    ] {
        let kept = rows(&data(&format!("results/{file}")));
        for row in rows(&run(&format!("fit {job}"))) {
            let kept = kept.iter().find(|kept| kept.job() == row.job()).unwrap();
            assert_eq!(
                kept.texts("N1,N2,N3,BN,I,note,family"),
                row.texts("N1,N2,N3,BN,I,note,family"),
                "{}",
                row.job()
            );
            for (column, tolerance) in
                [("E", 1e-6), ("C", 1e-3)].into_iter().filter(|_| !row.text("I").is_empty())
            {
                assert!(
                    (kept.get::<f64>(column) / row.get::<f64>(column) - 1.0).abs() < tolerance,
                    "{column} of {}",
                    row.job()
                );
            }
        }
    }
}

#[test]
fn the_long_tables_and_the_plot_are_those_of_their_checkpoints() {
    let folder = Folder::new();
    for name in ["table7-to-1e13", "boxall-1.7-to-1e11"] {
        folder.write("run.json", data(&format!("results/{name}.json")));
        assert!(
            folder.run("merge run.json --plot run.svg") == data(&format!("results/{name}.csv")),
            "{name}"
        );
    }
    assert!(
        folder.read("run.svg") == std::fs::read_to_string(repository("docs/boxall.svg")).unwrap()
    );
}

#[test]
fn a_table_of_the_paper_can_be_carried_further() {
    let table = run("table --k 12 --d 3 --rho 1.1..1.55:0.05 --range 1e4..2e8");
    assert_eq!(run("paper 7 --range 1e4..2e8"), table);
    assert_ne!(run("paper 7"), table);
}

#[test]
fn the_table_over_every_d_is_what_fit_gives() {
    let kept = data("results/every-d.csv");
    for bounds in ["--max-cofactor 1", "--rho 1.1 --max-cofactor 20"] {
        let fresh = run(&format!("fit --k 3,4,6 --d all {bounds} --range 1e3..1e10"));
        assert!(fresh.lines().all(|line| kept.lines().any(|kept| kept == line)), "{bounds}");
    }
}
