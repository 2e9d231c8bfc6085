//! Benchmarks of cpinch against other programs and across its own options. They print the tables of
//! docs/performance.md.
//!
//! `cargo bench --bench peers` runs everything except the slowest PARI/GP job, which `-- --all`
//! adds. Any other argument after `--` selects the sections whose names contain it. If
//! `CPINCH_OTHER` is the path of another build of cpinch, the section `other` compares the two
//! builds.

mod draws;
mod gp;
mod itself;
mod jobs;
mod programs;
mod random;
mod run;
mod table;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let filters: Vec<&String> =
        arguments.iter().filter(|argument| !argument.starts_with('-')).collect();
    let all = arguments.iter().any(|argument| argument == "--all");
    let sections: [(&str, &dyn Fn()); 13] = [
        ("random", &random::random_jobs),
        ("gp-narrow", &|| gp::below_64_bits(all)),
        ("gp-wide", &gp::above_64_bits),
        ("gp-every-d", &gp::every_d),
        ("gp-cm", &gp::class_numbers),
        ("gp-pairing", &gp::pairings),
        ("primesieve", &programs::beside_primesieve),
        ("other", &programs::beside_another_build),
        ("threads", &itself::threads),
        ("commands", &itself::commands),
        ("requests", &itself::requests),
        ("memory", &itself::memory),
        ("reach", &itself::reach),
    ];
    for (name, section) in sections {
        if filters.is_empty() || filters.iter().any(|filter| name.contains(*filter)) {
            println!("\n## {name}\n");
            section();
        }
    }
}
