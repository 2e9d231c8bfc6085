//! The threads and the kernel that a call may use. Neither changes its result.

use crate::arith::kernel::Kernel;
use crate::error::{Result, excerpt, refuse};

const KERNEL_VARIABLE: &str = "CPINCH_KERNEL";

#[derive(Clone, Copy, Debug)]
pub(crate) struct Machine {
    pub threads: usize,
    pub kernel: Kernel,
}

impl Machine {
    pub(super) const LEAST: Self = Self { threads: 1, kernel: Kernel::SCALAR };

    /// As many threads as rayon would use, and the chosen kernel.
    pub fn detect() -> Result<Self> {
        let of_pool = rayon::current_thread_index().map(|_| rayon::current_num_threads());
        let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|n| n.parse().ok());
        let threads = asked.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
        Ok(Self { threads: of_pool.unwrap_or(threads), kernel: chosen_kernel()? })
    }
}

/// The kernel that `CPINCH_KERNEL` names, or else the fastest that this CPU supports.
fn chosen_kernel() -> Result<Kernel> {
    let wanted = std::env::var_os(KERNEL_VARIABLE).unwrap_or_default();
    let available = Kernel::available();
    let is_wanted =
        |kernel: &&Kernel| wanted.is_empty() || wanted.eq_ignore_ascii_case(kernel.name());
    match available.iter().find(is_wanted) {
        Some(kernel) => Ok(*kernel),
        None => refuse!(
            System: "{KERNEL_VARIABLE}={} is not a kernel of this CPU; unset it or use one of: {}",
            excerpt(wanted.display()),
            available.iter().map(|kernel| kernel.name()).collect::<Vec<_>>().join(", ")
        ),
    }
}
