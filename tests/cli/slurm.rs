//! `contrib/slurm-array.sh`, against stand-ins for Slurm that run each job as it is submitted.
//! The script needs bash 4.2, and macOS has 3.2.
#![cfg(target_os = "linux")]

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::{BINARY, Folder, failure, repository, run, stdout};

const JOB: &str = "fit --k 12 --d 3 --rho 1.6 --range 5..1e7";
const SBATCH: &str = r#"#!/usr/bin/env bash
script=$(cat)
tasks=0
while (($#)); do [[ $1 != --array ]] || tasks=$2; shift; done
echo "$tasks" >>../submitted
for range in ${tasks//,/ }; do
    ((${range#*-} < 4)) || exit 1
    for ((i = ${range%-*}; i <= ${range#*-}; i++)); do SLURM_ARRAY_TASK_ID=$i bash -c "$script" >&2; done
done
echo 7
"#;

fn cluster() -> Folder {
    let folder = Folder::new();
    for (name, script) in [
        ("sbatch", SBATCH),
        ("squeue", "#!/bin/sh\n"),
        ("scontrol", "#!/bin/sh\necho 'MaxArraySize   = 4'\n"),
    ] {
        folder.write(name, script);
        std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    folder
}

fn submit(folder: &Folder, arguments: &str) -> Command {
    let (mut command, path) = (
        Command::new("bash"),
        format!("{}:{}", folder.path("").display(), std::env::var("PATH").unwrap()),
    );
    command.arg(repository("contrib/slurm-array.sh")).arg("run").args(arguments.split_whitespace());
    command.current_dir(folder.path("")).env("PATH", path).env("CPINCH", BINARY);
    command
}

#[test]
fn arrays_keep_below_the_limit_and_the_merge_gets_the_output_options() {
    let (folder, shown) = (cluster(), "--summary --predictors=C --format json");
    stdout(&mut submit(&folder, &format!("7 {JOB} {shown} --plot fit.svg")));
    assert_eq!(folder.read("run/result.json"), run(&format!("{JOB} {shown}")));
    assert!(folder.read("run/fit.svg").contains("N1/C"));
    std::fs::remove_file(folder.path("run/shard-5.json")).unwrap();
    stdout(&mut submit(&folder, &format!("7 {JOB} --summary -oagain.md")));
    assert_eq!(folder.read("run/again.md"), run(&format!("{JOB} --summary --format markdown")));
    assert_eq!(folder.read("submitted"), "1-3\n1-3\n1\n0\n2\n0\n");
}

#[test]
fn nothing_is_queued_for_a_bad_job_or_a_folder_of_another() {
    let folder = cluster();
    assert!(
        failure(&mut submit(&folder, &format!("3 {}", JOB.replace("--d 3", "--d 4"))), 2)
            .contains("square-free")
    );
    assert!(!folder.path("run").exists());
    stdout(&mut submit(&folder, &format!("3 {JOB}")));
    let submitted = folder.read("submitted");
    for (arguments, cause) in [
        (format!("3 {}", JOB.replace("1.6", "1.7")), "--rho is 1.6, not 1.7"),
        (format!("2 {JOB}"), "--shard is 1/3, not 1/2"),
        (format!("3 {JOB} --plot fit.png"), "SVG"),
        (format!("3 {JOB} --shard 1/3"), "--shard"),
    ] {
        assert!(failure(&mut submit(&folder, &arguments), 2).contains(cause), "{arguments}");
    }
    assert_eq!(folder.read("submitted"), submitted);
}

#[test]
fn a_queue_that_cannot_be_read_is_not_taken_for_an_empty_one() {
    let folder = cluster();
    folder.write("squeue", "#!/bin/sh\nexit 1\n");
    assert!(failure(&mut submit(&folder, &format!("3 {JOB}")), 2).contains("squeue failed"));
    assert!(!folder.path("submitted").exists() && !folder.path("run").exists());
}

#[test]
fn arrays_keep_to_max_array_tasks() {
    let folder = cluster();
    let config = "MaxArraySize = 4\nSchedulerParameters = bf_continue,max_array_tasks=2,defer";
    folder.write("scontrol", format!("#!/bin/sh\necho '{config}'\n"));
    stdout(&mut submit(&folder, &format!("5 {JOB}")));
    assert_eq!(folder.read("submitted"), "1-2\n1-2\n1\n0\n");
    assert_eq!(folder.read("run/result.csv"), run(JOB));
}
