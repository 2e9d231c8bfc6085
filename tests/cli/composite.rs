//! `--composite` on the commands that sweep.

use num_modular::ModularPow;

use crate::support::{Folder, Random, data, kernels, repository, rows, run, stdout};

#[test]
fn the_reference_counts_and_e_hold() {
    for (row, kernel) in rows(&data("reference/composite.csv")).iter().zip(kernels().iter().cycle())
    {
        let of = |command| {
            rows(&stdout(
                Folder::new()
                    .command(&format!("{command} --composite {}", row.job()))
                    .env("CPINCH_KERNEL", kernel),
            ))
            .remove(0)
        };
        let (count, fit) = (of("count"), of("fit"));
        assert_eq!(
            [count.texts("N1,N2,N3"), fit.texts("N1,N2,N3")],
            [row.texts("N1,N2,N3"), row.texts("N1,N2,N3")]
        );
        assert!((fit.get::<f64>("E") / row.get::<f64>("E") - 1.0).abs() < 1e-6, "{fit:?}");
        assert_eq!(
            (count.texts("I,I_N2,I_N3,ratio"), fit.texts("I,z_I,C,z_C,BN")),
            (",,,".into(), ",,,,".into())
        );
        assert!(count.text("note").contains("composite") && fit.text("note").contains("composite"));
    }
    let table = run("table --composite --k 12 --d 3 --rho 1.8 --range 5..5e5");
    assert_eq!(table, "D,3\nI1,\nk=12,2674\nAvg,1337\n");
}

/// r, k, D, t, u, p1 and p2: run over t and u, and try each pair of primes of q + 1 − t.
fn from_the_definition(ks: &[u64], d: u64, tenths: u32, end: u64) -> Vec<[i64; 7]> {
    let fits = |q: u64, r: u64| {
        num_bigint::BigUint::from(q).pow(10) <= num_bigint::BigUint::from(r).pow(tenths)
    };
    let (bound, mut triples) =
        (4 * ((end as f64).powf(f64::from(tenths) / 10.0) as u64 + 1), Vec::new());
    let primes = Vec::from_iter((3..=end / 3).filter(|&p| primal::is_prime(p)));
    for t in -(bound.isqrt() as i64)..=bound.isqrt() as i64 {
        for (u, norm) in (1..)
            .map(|u: u64| (u, (t * t) as u64 + d * u * u))
            .take_while(|&(_, norm)| norm <= bound)
        {
            let q = norm / 4;
            if norm % 8 != 4 || !primal::is_prime(q) || t % q as i64 == 0 {
                continue;
            }
            let order = |p: u64| (1..=12).find(|&n| q.powm(n, &p) == 1).filter(|k| ks.contains(k));
            let own = Vec::from_iter(
                primes
                    .iter()
                    .filter(|&&p| (q as i64 + 1 - t) % p as i64 == 0)
                    .filter_map(|&p| Some((p, order(p)?))),
            );
            for (&(p1, k), &(p2, other)) in own.iter().flat_map(|a| own.iter().map(move |b| (a, b)))
            {
                if p1 < p2 && k == other && p1 * p2 <= end && fits(q, p1 * p2) {
                    triples.push([
                        (p1 * p2) as i64,
                        k as i64,
                        d as i64,
                        t,
                        u as i64,
                        p1 as i64,
                        p2 as i64,
                    ]);
                }
            }
        }
    }
    triples
}

#[test]
fn the_list_equals_the_definition() {
    let (mut random, mut total) = (Random::new(7), 0);
    for _ in 0..24 {
        let ks =
            random.pick(&[&[2][..], &[3], &[4], &[6], &[2, 3, 4, 5], &[3, 6, 12], &[4, 8, 10]]);
        let (ds, tenths) = (
            random.pick(&[&[1][..], &[2], &[3], &[7], &[11], &[1, 3, 5]]),
            random.between(13, 26) as u32,
        );
        let end = 4e5f64.powf(10.0 / f64::from(tenths)) as u64;
        let mut plain =
            Vec::from_iter(ds.iter().flat_map(|&d| from_the_definition(ks, d, tenths, end)));
        plain.sort();
        let joined = |values: &[u64]| Vec::from_iter(values.iter().map(u64::to_string)).join(",");
        let job = format!(
            "list --composite --k {} --d {} --rho {tenths}/10 --range 0..{end}",
            joined(ks),
            joined(ds)
        );
        let listed = rows(&run(&job));
        assert_eq!(
            Vec::from_iter(listed.iter().map(|row| {
                ["r", "k", "D", "t", "u", "p1", "p2"].map(|column| row.get::<i64>(column))
            })),
            plain,
            "{job}"
        );
        total += plain.len();
    }
    assert!(total > 500, "only {total} triples were compared");
}

#[test]
fn a_window_just_below_the_limit_has_valid_rows() {
    let job = "list --composite --k 4,6 --d 1,7 --rho 2.05 --range 2^64-3000..2^64-1";
    let verdicts = crate::support::piped("verify --composite", run(job).as_bytes());
    assert!(verdicts.status.success() && verdicts.stdout.split(|&byte| byte == b'\n').count() > 20);
    Folder::new().refuses(&job.replace("2^64-1", "2^64"), &["below 2^64"]);
}

/// The fixture is half done, and is never to be changed.
#[test]
fn checkpoints_are_version_2_and_shards_merge() {
    let (folder, job) =
        (Folder::new(), "fit --composite --k 4,6 --d 1,7 --rho 1.7 --range 5..4e6 --steps 2");
    for shard in 1..=2 {
        folder.run(&format!("{job} --shard {shard}/2 --checkpoint {shard}.json"));
    }
    assert_eq!(folder.run("merge 2.json 1.json"), run(job));
    assert!(
        folder.read("1.json").contains("\"version\": 2")
            && folder.run("status 1.json").contains("--composite")
    );
    folder.refuses(
        &format!("{} --shard 1/2 --checkpoint 1.json", job.replace("--composite", "")),
        &["--composite is given, not absent"],
    );

    folder
        .write("old.json", std::fs::read(repository("tests/fixtures/v2-half-done.json")).unwrap());
    assert_eq!(rows(&folder.run("status old.json"))[0].text("state"), "unfinished");
    assert_eq!(folder.run(&format!("{job} --checkpoint old.json")), run(job));
}
