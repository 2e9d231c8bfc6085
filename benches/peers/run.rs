//! Timing whole processes.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// A command to time, with its standard input.
pub struct Program {
    command_line: Vec<String>,
    input: String,
    kernel: Option<&'static str>,
}

impl Program {
    fn new(program: &str, arguments: &str) -> Self {
        let command_line =
            [program].into_iter().chain(arguments.split_whitespace()).map(String::from);
        Self { command_line: command_line.collect(), input: String::new(), kernel: None }
    }

    pub fn cpinch(threads: u32, arguments: &str) -> Self {
        Self::build(env!("CARGO_BIN_EXE_cpinch"), threads, arguments)
    }

    /// Creates a command for the cpinch binary at `path`.
    pub fn build(path: &str, threads: u32, arguments: &str) -> Self {
        Self::new(path, &format!("{arguments} --threads {threads} --quiet"))
    }

    pub fn primesieve(threads: u32, arguments: &str) -> Self {
        Self::new("primesieve", &format!("{arguments} -q -t{threads}"))
    }

    /// Creates a PARI/GP command that loads scripts from `benches/gp` and then evaluates `line`.
    pub fn gp(script: &str, line: &str) -> Self {
        let read = |name| {
            format!("read({:?});\n", format!("{}/benches/gp/{name}.gp", env!("CARGO_MANIFEST_DIR")))
        };
        Self {
            input: String::from_iter(script.split(' ').map(read)) + line + "\n",
            ..Self::new("gp", "-qf -s 1G --default nbthreads=1")
        }
    }

    pub fn on_kernel(self, kernel: &'static str) -> Self {
        Self { kernel: Some(kernel), ..self }
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.command_line[0]);
        command
            .args(&self.command_line[1..])
            .envs(self.kernel.map(|kernel| ("CPINCH_KERNEL", kernel)));
        command.stdin(Stdio::piped()).stdout(Stdio::null());
        command
    }

    /// Runs the program, and returns whether it could be started and exited successfully.
    pub fn works(&self) -> bool {
        self.command()
            .stdin(Stdio::null())
            .stderr(Stdio::null())
            .status()
            .is_ok_and(|status| status.success())
    }

    fn timed(&self, stdout: Stdio) -> (f64, String) {
        let started = Instant::now();
        let mut child = self
            .command()
            .stdout(stdout)
            .stderr(Stdio::piped())
            .spawn()
            .expect("the program starts");
        child
            .stdin
            .take()
            .expect("it is piped")
            .write_all(self.input.as_bytes())
            .expect("the program reads");
        let output = child.wait_with_output().expect("the program ends");
        assert!(
            output.status.success(),
            "{:?}: {}",
            self.command_line,
            String::from_utf8_lossy(&output.stderr)
        );
        (started.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stdout).into())
    }

    /// Runs the program, and returns the elapsed seconds and its standard output.
    pub fn output(&self) -> (f64, String) {
        self.timed(Stdio::piped())
    }

    pub fn seconds(&self) -> f64 {
        self.timed(Stdio::null()).0
    }

    /// Runs the program, and returns its peak resident memory in MB, or `None` if `/proc` does not
    /// report it.
    pub fn megabytes(&self) -> Option<f64> {
        let (mut child, mut peak) = (self.command().spawn().expect("the program starts"), None);
        while child.try_wait().expect("the program can be asked").is_none() {
            let status =
                std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
            peak = line
                .and_then(|line| line.trim_end_matches("kB").trim().parse::<f64>().ok())
                .or(peak);
            std::thread::sleep(Duration::from_millis(5));
        }
        peak.map(|kilobytes| kilobytes / 1024.0)
    }
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    f64::midpoint(values[(values.len() - 1) / 2], values[values.len() / 2])
}

/// Returns the median times of `a` and `b` in seconds, and the median of their ratios. The runs
/// alternate, so that drift in the machine's speed affects both equally.
pub fn paired(a: &Program, b: &Program, runs: usize) -> [f64; 3] {
    let pairs: Vec<_> = (0..runs).map(|_| (a.seconds(), b.seconds())).collect();
    [|(a, _)| a, |(_, b)| b, |(a, b)| a / b]
        .map(|pick: fn((f64, f64)) -> f64| median(pairs.iter().copied().map(pick)))
}

/// Alternates between `a` and `b` for at least four seconds, and returns their minimum times and
/// the ratio of these. Noise only adds time, so the minimum is more stable than the median for
/// comparing similar builds.
pub fn least(a: &Program, b: &Program) -> [f64; 3] {
    let (started, mut runs, mut least) = (Instant::now(), 0, [f64::MAX; 2]);
    while runs < 4 || started.elapsed() < Duration::from_secs(4) {
        (least, runs) = ([least[0].min(a.seconds()), least[1].min(b.seconds())], runs + 1);
    }
    [least[0], least[1], least[0] / least[1]]
}
