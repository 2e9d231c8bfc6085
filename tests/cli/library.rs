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
