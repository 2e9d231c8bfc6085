//! The paper's tables and the counts of PARI/GP, on every kernel of this CPU.

use crate::support::{Folder, data, kernels, rows, run, stdout};

#[test]
fn all_seven_tables_are_the_papers_but_for_its_erratum() {
    for kernel in kernels() {
        let folder = Folder::new();
        stdout(folder.command("paper --out-dir tables").env("CPINCH_KERNEL", &kernel));
        for number in 1..=7 {
            let printed = data(&format!("paper/table{number}.csv"));
            let corrected =
                if number == 1 { printed.replace("197,97,201", "197,92,201") } else { printed };
            assert_eq!(folder.read(&format!("tables/table{number}.csv")), corrected, "{kernel}");
        }
    }
}

#[test]
fn the_check_reports_the_erratum_alone() {
    let verdicts = rows(&run("paper --check"));
    assert_eq!(
        verdicts.iter().map(|row| row.texts("errata,differences")).collect::<Vec<_>>().join(" "),
        "1,0 0,0 0,0 0,0 0,0 0,0 0,0"
    );
    assert!(verdicts[0].text("note").contains("Avg at D = 15 is printed as 97 and is 92"));
}

#[test]
fn table_writes_both_layouts() {
    let ds = "13,14,17,22,30,33,51,55,59,67,71,79,83,87,91,95,111,219";
    assert_eq!(
        run(&format!("table -k 3..18 -D {ds} --rho 2 --range 5..1e5 --stat n2")),
        data("paper/table5.csv")
    );
    assert_eq!(
        run("table -k 12 -d -3 --rho 1.1..1.55:0.05 --range 1e4..=1e8"),
        data("paper/table7.csv")
    );
    assert_eq!(run("paper 7"), data("paper/table7.csv"));
    let stacked = run("table -k 3,12 -d 3 --rho 1,1.8 --range 5..5e5");
    assert_eq!(
        stacked,
        "rho,D,3\n1,I1,\n1,k=3,\n1,k=12,1\n1,Avg,1\n1.8,I1,566\n1.8,k=3,\n1.8,k=12,1230\n1.8,Avg,615\n"
    );
}

fn check_counts(file: &str, kernel: &str) {
    let folder = Folder::new();
    for row in rows(&data(file)) {
        let found =
            stdout(folder.command(&format!("count {}", row.job())).env("CPINCH_KERNEL", kernel));
        assert_eq!(
            rows(&found)[0].texts("N1,N2,N3"),
            row.texts("N1,N2,N3"),
            "{} on {kernel}",
            row.job()
        );
    }
}

#[test]
fn every_reference_count_holds() {
    kernels().iter().for_each(|kernel| check_counts("reference/counts.csv", kernel));
}

#[test]
fn every_reference_count_past_2_to_the_64_holds() {
    kernels().iter().for_each(|kernel| check_counts("reference/counts-wide.csv", kernel));
}

#[test]
fn the_long_sparse_counts_hold() {
    for (job, n1) in [("--k 12 --d 3 --rho 1.5", "781"), ("--k 7 --d 2 --rho 1.7", "4647")] {
        assert_eq!(rows(&run(&format!("count {job} --range 1e6..1e9")))[0].text("N1"), n1);
    }
}
