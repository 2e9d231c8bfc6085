//! Jobs over every D, and the bounds on D and on the cofactor.

use crate::support::{Folder, data, piped, rows, run, text};

#[test]
fn the_counts_and_the_prediction_are_those_of_pari() {
    for expected in rows(&data("reference/anyd.csv")) {
        let [k, rho, first, last] = ["k", "rho", "r_min", "r_max"].map(|name| expected.text(name));
        let mut job = format!("--k {k} --d all --rho {rho} --range {first}..{last}");
        for (column, flag) in [("D_max", "max-d"), ("cofactor_max", "max-cofactor")] {
            if !expected.text(column).is_empty() {
                job += &format!(" --{flag} {}", expected.text(column));
            }
        }
        let fit = rows(&run(&format!("fit {job}"))).remove(0);
        assert_eq!(fit.texts("N1,N2,N3,D_max"), expected.texts("N1,N2,N3,D_max"), "{job}");
        if expected.get::<u32>("N1") < 10_000 {
            assert_eq!(
                run(&format!("list {job}")).lines().count() - 1,
                expected.get::<usize>("N1")
            );
        }
        if !expected.text("A").is_empty() {
            let [a, variance] = ["A", "variance"].map(|name| expected.get::<f64>(name));
            assert!((fit.get::<f64>("A") / a - 1.0).abs() < 1e-3, "{job}");
            assert!(
                (rows(&run(&format!("estimate {job}")))[0].get::<f64>("A") / a - 1.0).abs() < 1e-3
            );
            match fit.text("z_A").parse::<f64>() {
                Ok(z) => assert!(
                    (z - (fit.get::<f64>("N1") - a) / variance.sqrt()).abs() < 0.02,
                    "{job}"
                ),
                Err(_) => assert!(["3", "4", "6"].contains(&&*k.to_string()), "{job}"),
            }
        }
    }
}

#[test]
fn a_list_is_in_order_and_passes_verify() {
    let listed = run("list --k 4,5,12 --d all --rho 1.6 --range 5..500 --curve");
    let keys = rows(&listed)
        .into_iter()
        .map(|row| ["r", "k", "D", "t", "u"].map(|name| row.get::<i64>(name)));
    assert!(keys.is_sorted_by(|a, b| a < b));
    assert!(piped("verify", listed.as_bytes()).status.success());
    let output = piped("list --k 6 --d all --max-cofactor 1 --range 1e9..1.1e9 --curve", b"");
    let left_out =
        rows(&text(&output.stdout)).iter().filter(|row| row.text("a").is_empty()).count();
    assert!(left_out > 0 && text(&output.stderr).contains(&format!("of {left_out} rows")));
}

#[test]
fn a_bound_on_the_cofactor_filters_any_list() {
    for job in [
        "--k 8,12 --d 1..30 --range 5..3e4",
        "--k 6 --d 3 --range 5..1e3",
        "--k 4 --d 2..30 --range 5..3e4 --composite",
    ] {
        let all = rows(&run(&format!("list {job} --rho 2")));
        let small = all.iter().filter(|row| row.get::<u64>("cofactor") <= 40);
        let small = Vec::from_iter(small.map(|row| row.texts("k,D,r,t,q")));
        let bounded = |rho| rows(&run(&format!("list {job} --max-cofactor 40 {rho}")));
        assert!(
            !small.is_empty()
                && bounded("--rho 2").iter().map(|row| row.texts("k,D,r,t,q")).eq(small)
        );
        assert!(
            bounded("")
                .iter()
                .map(|row| row.texts("r,t,q"))
                .eq(bounded("--rho 4").iter().map(|row| row.texts("r,t,q")))
        );
    }
}

#[test]
fn c_sums_over_the_allowed_cofactors_only() {
    let job = "fit --k 5..12 --d 5..200 --range 1e3..1e6 --summary --predictors C";
    let c = |bounds| rows(&run(&format!("{job} {bounds}"))).remove(0);
    let [free, loose] = ["--rho 1.4", "--rho 1.4 --max-cofactor 1e9"]
        .map(|bounds| c(bounds).get::<f64>("predicted"));
    assert!((free / loose - 1.0).abs() < 0.01);
    assert!(c("--max-cofactor 30").get::<f64>("z").abs() < 3.0);
    let row = rows(&run("fit --k 8 --d 1 --max-cofactor 100 --range 5..1e5")).remove(0);
    assert!(row.texts("rho,I,E,A") == ",,," && !row.text("C").is_empty());
}

#[test]
fn the_marked_triples_are_those_that_fit_counts() {
    let job = "--k 12 --d 3 --rho 1.5 --range 5..1e7";
    let listed = rows(&run(&format!("list {job} --family")));
    let marked = listed.iter().filter(|row| row.text("family") == "BN").count();
    assert_eq!(marked, rows(&run(&format!("fit {job}")))[0].get::<usize>("family"));
    assert!(listed.iter().any(|row| row.text("family") == "BLS12"));
    let prime_order =
        rows(&run("list --k 3,4,6 --d all --max-cofactor 1 --range 1e3..1e7 --family"));
    assert!(prime_order.iter().all(|row| row.text("family") == format!("MNT{}", row.text("k"))));
}

#[test]
fn shards_merge_to_the_whole_in_the_least_format_that_holds_them() {
    let folder = Folder::new();
    for (job, version) in [
        ("fit --k 5,8 --d all --rho 1.2,1.4 --range 5..1e5", 3),
        ("count --k 6 --d all --max-d 1e6,1e30 --max-cofactor 4 --range 5..1e12", 3),
        ("count --k 12 --d all --max-d 3,10 --rho 2 --range 5..1e6", 3),
        ("count --k 6 --d 1..100 --rho 1.1 --range 5..1e9", 1),
    ] {
        for shard in 1..=3 {
            folder.run(&format!("{job} --shard {shard}/3 --checkpoint {shard}.json --quiet"));
        }
        assert_eq!(folder.run("merge 1.json 2.json 3.json"), run(job));
        assert!(folder.read("1.json").contains(&format!("\"version\": {version}")));
        let status = rows(&folder.run("status 1.json")).remove(0);
        assert_eq!(run(status.text("job")), run(job));
        (1..=3)
            .for_each(|shard| std::fs::remove_file(folder.path(&format!("{shard}.json"))).unwrap());
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    let folder = Folder::new();
    for (command, cause) in [
        ("list --k 8 --d all --rho 1.5 --range 5..1e13", "r up to 1000000000000;"),
        ("count --k 8 --d all --max-d 1e6 --rho 2 --range 5..1e10", "up to 1e18"),
        ("count --k 8 --d 3 --max-d 99 --rho 2 --range 5..99", "--d all"),
        ("count --k 8 --d all,3 --rho 2 --range 5..99", "alone"),
        ("count --k 8 --d all --rho 2 --range 5..99 --composite", "a list of D"),
        ("count --k 8 --d all --rho 2 --range 5..1e12", "century"),
        ("count --k 8 --d 1 --max-cofactor 0 --range 5..99", "--max-cofactor"),
        ("list --k 8 --d all --max-d 9,99 --rho 2 --range 5..99", "one --max-d"),
        ("list --k 8 --d 1 --rho 2 --range 5..99 --family --format gp", "--family"),
        ("generate --k 8 --d all --bits 64", "1..1000"),
    ] {
        folder.refuses(command, &[cause]);
    }
}

#[test]
fn a_note_says_what_the_numbers_do_not() {
    for (command, words) in [
        ("fit --k 12 --d 3 --max-cofactor 1 --range 5..1e6", "Barreto-Naehrig"),
        ("fit --k 6 --d all --rho 1.2 --range 5..1e5 --summary", "no cell has a score"),
        (
            "estimate --k 12 --d all --rho 1.5 --range 5..100 --bateman-horn 10",
            "Bateman-Horn needs",
        ),
    ] {
        assert!(rows(&run(command))[0].text("note").contains(words), "{command}");
    }
}
