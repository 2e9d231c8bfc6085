//! Running the binary, and reading what it writes.

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub const BINARY: &str = env!("CARGO_BIN_EXE_cpinch");

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The command with arguments parted by spaces, to be run in a folder.
pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(arguments.split_whitespace()).current_dir(folder).stdin(Stdio::null());
    command
}

/// Returns a command that runs until it is stopped. On Unix it obeys signals even if the tests
/// were started with them ignored, and in any case ends after 120 s of CPU time or 400 MB of output.
pub fn endless(folder: &Path, arguments: &str) -> Command {
    endless_after("", folder, arguments)
}

/// Like [`endless`], with shell commands to run first.
pub fn endless_after(prelude: &str, folder: &Path, arguments: &str) -> Command {
    if cfg!(not(unix)) {
        return command(folder, arguments);
    }
    #[cfg(unix)]
    stop_passing_on_ignored_signals();
    let line = format!("{prelude} ulimit -t 120; ulimit -f 400000; exec \"$0\" \"$@\"");
    let mut command = Command::new("sh");
    command.args(["-c", &line, BINARY]).args(arguments.split_whitespace());
    command.current_dir(folder).stdin(Stdio::null());
    command
}

/// A child inherits an ignored signal, but gets the default for one that has a handler. So each
/// signal that a shell survives gets a handler that does nothing.
#[cfg(unix)]
fn stop_passing_on_ignored_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    static DONE: std::sync::Once = std::sync::Once::new();
    DONE.call_once(|| {
        for signal in [SIGHUP, SIGINT, SIGTERM] {
            let shell = Command::new("sh").args(["-c", &format!("kill -{signal} $$")]).status();
            if shell.unwrap().success() {
                signal_hook::flag::register(signal, std::sync::Arc::new(false.into())).unwrap();
            }
        }
    });
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).expect("the output is UTF-8")
}

/// The stdout of a command that must succeed.
pub fn stdout(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", text(&output.stderr));
    text(&output.stdout)
}

pub fn run(arguments: &str) -> String {
    stdout(&mut command(Path::new("."), arguments))
}

pub fn piped(arguments: &str, input: &[u8]) -> Output {
    let mut command = command(Path::new("."), arguments);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap()
}

/// The one line of a command that must end with this status and write no data.
pub fn failure(command: &mut Command, status: i32) -> String {
    let output = command.output().unwrap();
    let message = text(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{command:?}: {message}");
    assert_eq!(
        (text(&output.stdout).as_str(), message.lines().count()),
        ("", 1),
        "{command:?}: {message}"
    );
    message
}

/// A scratch folder to run commands in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, arguments: &str) -> Command {
        command(self.0.path(), arguments)
    }

    pub fn endless(&self, arguments: &str) -> Command {
        endless(&self.path(""), arguments)
    }

    pub fn run(&self, arguments: &str) -> String {
        stdout(&mut self.command(arguments))
    }

    /// Asserts that the command is refused as bad input, in words that include each of `causes`.
    pub fn refuses(&self, arguments: &str, causes: &[&str]) {
        let message = failure(&mut self.command(arguments), 2);
        assert!(causes.iter().all(|cause| message.contains(cause)), "{arguments}: {message}");
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

#[derive(Debug, PartialEq)]
pub struct Row(HashMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    pub fn get<T: std::str::FromStr>(&self, column: &str) -> T {
        self.text(column).parse().unwrap_or_else(|_| panic!("{column} in {self:?}"))
    }

    pub fn without(&self, column: &str) -> Self {
        Self(self.0.clone().into_iter().filter(|(name, _)| name != column).collect())
    }

    /// Several columns, with commas between, as they are named.
    pub fn texts(&self, columns: &str) -> String {
        columns.split(',').map(|column| self.text(column)).collect::<Vec<_>>().join(",")
    }

    /// The options of the job that the row describes.
    pub fn job(&self) -> String {
        let [k, d, rho, a, b] = ["k", "D", "rho", "r_min", "r_max"].map(|column| self.text(column));
        format!("--k {k} --d {d} --rho {rho} --range {a}..{b}")
    }
}

pub fn rows(csv: &str) -> Vec<Row> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(|row| Row(row.unwrap())).collect()
}

pub fn data(path: &str) -> String {
    std::fs::read_to_string(repository("data").join(path)).unwrap()
}

/// The kernels of this CPU, which the refusal of an unknown one lists.
pub fn kernels() -> Vec<String> {
    let message = failure(command(Path::new("."), "paper 1").env("CPINCH_KERNEL", "abacus"), 2);
    message.rsplit(':').next().unwrap().split(',').map(|name| name.trim().to_owned()).collect()
}

pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn between(&mut self, least: u64, most: u64) -> u64 {
        least + self.0.next_u64() % (most - least + 1)
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.between(0, items.len() as u64 - 1) as usize].clone()
    }
}

/// Waits for a running command to get somewhere. The limit only keeps a broken test from hanging.
pub fn wait_until(condition: impl Fn() -> bool) {
    let after_a_pause = |_| {
        std::thread::sleep(std::time::Duration::from_millis(2));
        condition()
    };
    assert!((0..60_000).any(after_a_pause), "the command made no progress");
}

#[cfg(unix)]
pub fn send(child: &std::process::Child, signal: &str) {
    stdout(Command::new("sh").arg("-c").arg(format!("kill -s {signal} {}", child.id())));
}

/// Sends a signal by name, and waits for the end.
#[cfg(unix)]
pub fn signal(child: std::process::Child, name: &str) -> Output {
    send(&child, name);
    child.wait_with_output().unwrap()
}
