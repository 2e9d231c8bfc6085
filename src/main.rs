//! The `cpinch` command. It uses only the library's public API.

mod cli;

fn main() -> std::process::ExitCode {
    // glibc returns freed memory to the system until the program has once freed a larger
    // allocation. So allocate and free 8 MiB at the start. Otherwise the search would take page
    // faults on its short-lived buffers for every block of r.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 23)));
    cli::run()
}
