//! Times seeded random jobs against PARI/GP, and against another build of cpinch if `CPINCH_OTHER`
//! names one. `CPINCH_SEED` draws other jobs.

use crate::draws::{Job, SplitMix};
use crate::run::{Program, median};
use crate::table::{heading, time, times};

const JOBS: usize = 64;
const JOBS_WITH_MANY_D: usize = 24;
/// A job's range is widened until PARI/GP needs this many seconds.
const PEER_SECONDS: f64 = 1.0;
/// Each build of cpinch is timed by the fastest of this many alternating runs.
const RUNS: usize = 7;

/// The other programs' times over this build's, for one job.
struct Ratios {
    job: Job,
    peer: f64,
    other_build: Option<f64>,
}

pub fn random_jobs() {
    if !Program::gp("baseline", "").works() {
        return println!("PARI/GP is missing: install Debian's pari-gp, or Homebrew's pari.");
    }
    let seed = std::env::var("CPINCH_SEED").map_or(1, |seed| seed.parse().expect("a number"));
    let mut random = SplitMix(seed);
    heading("job | PARI/GP | cpinch | ratio | the other build's ratio to this one");
    let mut all = Vec::from_iter((0..JOBS).map(|i| measure(Job::draw(&mut random, i % 2 == 1))));
    all.extend((0..JOBS_WITH_MANY_D).map(|i| measure(Job::draw_many_d(&mut random, i % 3 > 0))));

    println!();
    heading("jobs | number | least | median | greatest | the other build: geometric mean | least");
    summarise("all", &all, |_| true);
    summarise("many D", &all, |job| job.has_many_d);
    summarise("one D, ρ < 2", &all, |job| !job.has_many_d && job.rho < 2000);
    summarise("one D, ρ < 2, r below 2^50", &all, |job| {
        !job.has_many_d && job.rho < 2000 && job.bits <= 50
    });
    summarise("ρ ≥ 2", &all, |job| job.rho >= 2000);
    summarise("ρ ≥ 2, r of 160 bits or more", &all, |job| job.rho >= 2000 && job.bits >= 160);
}

/// Widens the job's range until PARI/GP is slow enough, and returns the width, PARI/GP's seconds
/// and its counts.
fn run_peer(job: &Job) -> (u64, f64, String) {
    let mut width = 1000;
    loop {
        let outputs = job.peers(width).into_iter().map(|peer| peer.output());
        let (seconds, counts) = outputs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a peer suits");
        if seconds > PEER_SECONDS {
            return (width, seconds, counts);
        }
        width = (width as f64 * (1.4 * PEER_SECONDS / seconds).min(10.0)) as u64;
    }
}

/// Times one job and prints its row. Panics unless every program gives the same counts.
fn measure(job: Job) -> Ratios {
    let (width, peer_seconds, counts) = run_peer(&job);
    let options = job.options(width);
    let arguments = format!("count {options} --no-header");
    let other = std::env::var("CPINCH_OTHER").ok().map(|path| Program::build(&path, 1, &arguments));
    let other = other.filter(|_| !job.has_many_d);
    let builds = Vec::from_iter([Program::cpinch(1, &arguments)].into_iter().chain(other));
    let mut least = vec![f64::MAX; builds.len()];
    for _ in 0..RUNS {
        for (least, build) in least.iter_mut().zip(&builds) {
            let (seconds, row) = build.output();
            let cell = |line: &str, column| line.split(',').nth(column)?.parse::<u64>().ok();
            let total = |column| row.lines().filter_map(|line| cell(line, column)).sum::<u64>();
            let own_counts = [5, 6, 7].map(|column| total(column).to_string()).join(",");
            assert_eq!(own_counts, counts.trim(), "the counts differ for {options}");
            *least = least.min(seconds);
        }
    }
    let (peer, other_build) = (peer_seconds / least[0], least.get(1).map(|other| other / least[0]));
    println!(
        "| `{options}` | {} | {} | {} | {} |",
        time(peer_seconds),
        time(least[0]),
        times(peer),
        other_build.map(times).unwrap_or_default()
    );
    Ratios { job, peer, other_build }
}

/// Prints the row of the summary for the jobs that `includes` selects.
fn summarise(name: &str, all: &[Ratios], includes: fn(&Job) -> bool) {
    let group = all.iter().filter(|ratios| includes(&ratios.job));
    let peer = Vec::from_iter(group.clone().map(|ratios| ratios.peer));
    let other = Vec::from_iter(group.filter_map(|ratios| ratios.other_build));
    let least = |ratios: &[f64]| ratios.iter().copied().reduce(f64::min);
    let Some(least_peer) = least(&peer) else { return };
    let mean_logarithm = other.iter().map(|ratio| ratio.ln()).sum::<f64>() / other.len() as f64;
    println!(
        "| {name} | {} | {} | {} | {} | {} |",
        peer.len(),
        times(least_peer),
        times(median(peer.iter().copied())),
        times(peer.iter().copied().fold(0.0, f64::max)),
        least(&other).map_or(" | ".into(), |least| {
            format!("{} | {}", times(mean_logarithm.exp()), times(least))
        })
    );
}
