//! cpinch beside its peers and beside itself: the tables of docs/performance.md.
//!
//! `cargo bench --bench peers` runs all but the slowest baseline, which `-- --all` adds. Any other
//! word after `--` picks the sections whose names hold it. With `CPINCH_OTHER` set to the path of
//! another build, the section `other` compares the two.

mod gp;
mod itself;
mod jobs;
mod programs;
mod run;
mod table;

fn main() {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let filters: Vec<&String> = words.iter().filter(|word| !word.starts_with('-')).collect();
    let all = words.iter().any(|word| word == "--all");
    let sections: [(&str, &dyn Fn()); 11] = [
        ("gp-narrow", &|| gp::below_a_word(all)),
        ("gp-wide", &gp::past_a_word),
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
