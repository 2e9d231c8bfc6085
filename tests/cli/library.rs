//! The library as a guest in another program.

use std::ops::ControlFlow;

use cpinch::{BigInt, BigUint, Job};
use rayon::prelude::*;

fn job(rho: &str, range: &str) -> Job {
    Job::new(
        ["12".parse().unwrap()],
        ["3".parse().unwrap()],
        [rho.parse().unwrap()],
        range.parse().unwrap(),
    )
    .unwrap()
}

fn first(job: &Job, limit: u64) -> Vec<(BigUint, BigInt)> {
    let mut found = Vec::new();
    let visit = |triple: &cpinch::Triple| {
        found.push((triple.q.clone(), triple.t.clone()));
        ControlFlow::Continue(())
    };
    cpinch::for_each_triple(job, Some(limit), visit).unwrap();
    found
}

/// Every thread of the pool is a caller, so none is free to work for another.
#[test]
fn it_works_within_a_pool_of_any_size() {
    let (sparse, endless) = (job("1.5", "1e4..1e8"), job("8", "1e3..1e9"));
    let expected = (355, first(&sparse, 300), first(&endless, 5000));
    for threads in [1, 2, 5] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let search = |_| {
            (cpinch::count(&sparse).unwrap()[0].1.n1, first(&sparse, 300), first(&endless, 5000))
        };
        assert!(pool.install(|| search(0) == expected
            && (0..6).into_par_iter().map(search).all(|found| found == expected)));
    }
}

/// A thread that a pool's thread starts inherits its name, so the count of that name would grow.
#[cfg(target_os = "linux")]
#[test]
fn within_a_pool_it_starts_no_threads() {
    let is_ours = |task: &std::fs::DirEntry| {
        std::fs::read_to_string(task.path().join("comm")).is_ok_and(|name| name == "host\n")
    };
    let (pool, mut most) = (
        rayon::ThreadPoolBuilder::new()
            .num_threads(2)
            .thread_name(|_| "host".into())
            .build()
            .unwrap(),
        0,
    );
    let visit = |_: &cpinch::Triple| {
        most = std::fs::read_dir("/proc/self/task")
            .unwrap()
            .flatten()
            .filter(is_ours)
            .count()
            .max(most);
        ControlFlow::Continue(())
    };
    pool.install(|| cpinch::for_each_triple(&job("1.5", "1e4..1e8"), Some(100), visit)).unwrap();
    assert_eq!(most, 2);
}

#[test]
fn the_command_and_the_library_make_the_same_curve() {
    use cpinch::{Request, Subgroup};

    let mut request = Request::new("6".parse().unwrap(), Subgroup::CompositeBits(96));
    request.seed = Some(7);
    let found = cpinch::generate(&request).unwrap().parameters.remove(0);
    let row = &crate::support::rows(&crate::support::run(
        "generate --k 6 --composite --bits 96 --seed 7 --curve",
    ))[0];
    let (curve, point) = (found.curve.as_ref().unwrap(), found.point.as_ref().unwrap());
    let [p1, p2] = found.factors.as_ref().unwrap();
    assert_eq!(
        row.texts("q,b,x,p1,p2"),
        format!("{},{},{},{p1},{p2}", found.triple.q, curve.b, point.x)
    );
    assert!(!format!("{:?}", found.triple).contains(&p1.to_string()));
    assert!(cpinch::verify(&(&found).into()).is_valid());
}

#[test]
fn each_refusal_has_its_kind_and_names_no_flag() {
    use cpinch::{EmbeddingDegree, ErrorKind, Request, Subgroup};

    let changes: [(fn(&mut Request), _); 8] = [
        (|request| request.subgroup = Subgroup::Prime(91u8.into()), ErrorKind::Invalid),
        (|request| request.subgroup = Subgroup::ForSecurity, ErrorKind::Invalid),
        (|request| request.degrees.clear(), ErrorKind::Invalid),
        (|request| request.subgroup = Subgroup::Bits(0), ErrorKind::PastLimit),
        (|request| request.q_bits = Some(1 << 40), ErrorKind::PastLimit),
        (
            |request| request.discriminants = Some(vec!["9999999999973".parse().unwrap()]),
            ErrorKind::PastLimit,
        ),
        (|request| request.rho = "1.2".parse().unwrap(), ErrorKind::Infeasible),
        (
            |request| {
                (request.subgroup, request.rho) =
                    (Subgroup::Prime(97u8.into()), "0.5".parse().unwrap())
            },
            ErrorKind::NotFound,
        ),
    ];
    for (change, kind) in changes {
        let mut request = Request::new("8".parse().unwrap(), Subgroup::Bits(200));
        change(&mut request);
        let error = cpinch::generate(&request).unwrap_err();
        assert!(error.kind() == kind && !error.to_string().contains("--"), "{error:?}");
    }
    let rho = "2".parse().unwrap();
    assert!(
        Job::new([EmbeddingDegree::ONE], ["3".parse().unwrap()], [rho], "5..9".parse().unwrap())
            .is_err()
    );
}

#[test]
fn a_number_past_the_limit_fails_its_claim_and_names_the_limit() {
    let huge: cpinch::BigInt = (cpinch::BigInt::from(1) << 19_937) - 1;
    for claim in [cpinch::Claim::new(97, huge.clone()), cpinch::Claim::new(huge.clone(), 103)] {
        let error = cpinch::verify(&claim).error.unwrap();
        assert_eq!(
            (error.kind(), error.limit().unwrap().to_string()),
            (cpinch::ErrorKind::PastLimit, "16448".into())
        );
        assert_eq!(cpinch::pairing(&claim).unwrap_err(), error);
    }
    assert!(cpinch::is_prime(&huge).is_err());
}

#[test]
fn debug_shows_neither_the_factors_nor_the_seed_that_draws_them() {
    let mut request =
        cpinch::Request::new("4".parse().unwrap(), cpinch::Subgroup::CompositeBits(80));
    request.seed = Some(987_654_321);
    let generated = cpinch::generate(&request).unwrap();
    let factors = generated.parameters[0].factors.clone().unwrap();
    let claim = cpinch::Claim::from(&generated.parameters[0]);
    let given =
        cpinch::Request::new("4".parse().unwrap(), cpinch::Subgroup::Factors(factors.clone()));
    let shown = format!("{request:?} {generated:?} {claim:?} {given:?}");
    for secret in [factors[0].to_string(), factors[1].to_string(), "987654321".into()] {
        assert!(!shown.contains(&secret), "{shown}");
    }
}

#[test]
fn a_pairing_is_cancelled_while_it_is_under_way() {
    // To its end, this pairing would take many minutes.
    let mut request = cpinch::Request::new("61".parse().unwrap(), cpinch::Subgroup::Bits(1024));
    (request.discriminants, request.seed) = (Some(vec!["7".parse().unwrap()]), Some(1));
    let claim = cpinch::Claim::from(&cpinch::generate(&request).unwrap().parameters[0]);
    let (sender, outcome) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let runner =
            cpinch::Runner::new().unwrap().on_progress(|progress| match progress.activity() {
                Some(_) => ControlFlow::Break(()),
                None => ControlFlow::Continue(()),
            });
        sender.send(runner.pairing(&claim).unwrap_err().kind())
    });
    let patience = std::time::Duration::from_secs(60);
    assert_eq!(outcome.recv_timeout(patience), Ok(cpinch::ErrorKind::Cancelled));
}

#[test]
fn only_a_lazy_search_accepts_a_range_that_it_could_never_finish() {
    let (k, d, rho) = ("6".parse().unwrap(), "7".parse().unwrap(), "2".parse().unwrap());
    let job = Job::new([k], [d], [rho], "2^127..2^128".parse().unwrap()).unwrap();
    let first_three = |options| {
        let mut found = Vec::new();
        cpinch::Search::list(job.clone(), options)?.for_each(&cpinch::Runner::new()?, |row| {
            found.push(row.triple.clone());
            match found.len() {
                3 => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            }
        })?;
        Ok::<_, cpinch::Error>(found)
    };
    let [all, mut lazy, mut limited] = [cpinch::ListOptions::default(); 3];
    (lazy.lazy, limited.limit) = (true, Some(3));
    assert!(first_three(all).is_err());
    assert_eq!(first_three(lazy).unwrap(), first_three(limited).unwrap());
}
