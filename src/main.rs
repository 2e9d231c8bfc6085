//! The `cpinch` command. It uses only the library's public API.

mod cli;

fn main() -> std::process::ExitCode {
    // glibc returns freed memory to the system until it has seen one larger block freed. Without
    // this one, every block of the sweep would take page faults on its short-lived buffers.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 23)));
    cli::run()
}
