//! Formats, destinations, and the same bytes however a job is run.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Folder, kernels, rows, run, stdout, text};

const GRID: &str = "table --k 3,12 --d 2,3 --rho 1.8 --range 5..5e5";
const COUNT: &str = "count --k 12 --d 3 --rho 9/5 --range 5..5e5";
const LIST: &str = "list --k 12 --d 3 --rho 1.1 --range 50..1e4";

#[test]
fn count_has_its_columns() {
    let row = "12,3,1.8,5,500000,1230,623,623,1132.139276,566.0696379,566.0696379,1.086438768,\n";
    assert_eq!(run(COUNT), format!("k,D,rho,r_min,r_max,N1,N2,N3,I,I_N2,I_N3,ratio,note\n{row}"));
    assert_eq!(run(&format!("{COUNT} --no-header --delimiter |")), row.replace(',', "|"));
    assert_eq!(run(&format!("{COUNT} --no-header --format tsv")), row.replace(',', "\t"));
    assert_eq!(
        run(&format!("{COUNT} --no-header --decimal-comma")),
        row.replace(',', ";").replace('.', ",")
    );
    assert_eq!(rows(&run(&format!("{COUNT} --decimal-comma --delimiter ,")))[0].text("rho"), "1,8");
}

#[test]
fn a_grid_in_each_format_has_its_cells_with_e_2_in_bold() {
    for (format, expected) in [
        ("text", "D       2     3\nI1    189   566\nk=3   184\nk=12  182  1230\nAvg   183   615\n"),
        (
            "markdown",
            "| D | 2 | 3 |\n| --- | ---: | ---: |\n| I1 | 189 | 566 |\n| k=3 | 184 |  |\n| k=12 | 182 | **1230** |\n| Avg | 183 | 615 |\n",
        ),
        (
            "latex",
            "\\begin{tabular}{lrr}\n\\hline\nD & 2 & 3 \\\\\n\\hline\nI1 & 189 & 566 \\\\\nk=3 & 184 &  \\\\\n\
             k=12 & 182 & \\textbf{1230} \\\\\nAvg & 183 & 615 \\\\\n\\hline\n\\end{tabular}\n",
        ),
    ] {
        assert_eq!(run(&format!("{GRID} --format {format}")), expected);
    }
}

#[test]
fn json_keeps_long_numbers_as_strings() {
    let parsed = |command: &str| {
        serde_json::from_str::<Value>(&run(&format!("{command} --format json"))).unwrap()
    };
    let first = json!({"k": 12, "D": 3, "r": "97", "t": "7", "u": "11", "q": "103", "cofactor": "1", "rho": 1.013119519});
    assert_eq!(parsed(LIST)[0], first);
    assert_eq!(parsed(LIST).as_array().unwrap().len(), rows(&run(LIST)).len());
    assert_eq!(parsed(&format!("{LIST} --limit 0")), json!([]));
    let count = &parsed(COUNT)[0];
    assert_eq!(
        (&count["r_max"], &count["N1"], &count["note"]),
        (&json!("500000"), &json!(1230), &Value::Null)
    );
    assert!(parsed("estimate --k 12 --d 3 --rho 2 --range 5..2^4096")[0]["I"].is_string());
}

#[test]
fn hex_covers_every_long_column() {
    let expected = "k,D,r,t,u,q,cofactor,rho,a,b,x,y\n12,3,0x61,0x7,0xb,0x67,0x1,1.013119519,0x0,0x5,0x2,0x2a\n";
    assert_eq!(run(&format!("{LIST} --limit 1 --hex --curve")), expected);
}

#[test]
fn a_file_takes_its_format_from_its_extension() {
    let folder = Folder::new();
    for (name, format) in [
        ("a.csv", "csv"),
        ("a.TSV", "tsv"),
        ("a.json", "json"),
        ("a.md", "markdown"),
        ("a.tex", "latex"),
        ("a.txt", "text"),
        ("a", "csv"),
    ] {
        for command in [GRID, LIST] {
            assert_eq!(folder.run(&format!("{command} -o {name}")), "");
            assert_eq!(folder.read(name), run(&format!("{command} --format {format}")));
        }
    }
    assert_eq!(folder.names().len(), 7);
}

#[test]
fn the_bytes_do_not_depend_on_threads_or_kernel() {
    let folder = Folder::new();
    for command in [
        "fit --k 3..12 --d 1..7 --rho 1.6,1.7 --range 5..3e6 --steps 3",
        "list --k 5,8 --d 3,5 --rho 2.2 --range 5..5e4",
        "generate --k 6 --d 7 --bits 40 --rho 1.8 --seed 5 --limit 20",
    ] {
        let expected = run(&format!("{command} --threads 1"));
        for (kernel, threads) in kernels().iter().flat_map(|kernel| [(kernel, 2), (kernel, 7)]) {
            let found = stdout(
                folder
                    .command(&format!("{command} --threads {threads}"))
                    .env("CPINCH_KERNEL", kernel),
            );
            assert!(found == expected, "{command} on {threads} threads of {kernel}");
        }
    }
}

#[test]
fn a_closed_pipe_ends_a_long_list_quietly() {
    let folder = Folder::new();
    let mut command = folder.command("list --k 8 --d 5 --rho 2.5 --range 5..1e9");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(3).count(), 3);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), text(&output.stderr).as_str()), (Some(0), ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::new();
    for command in [COUNT, LIST, "man", "--help"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        assert!(
            crate::support::failure(folder.command(command).stdout(full), 1).contains("No space")
        );
    }
}

#[cfg(unix)]
#[test]
fn a_stopped_list_leaves_the_old_file() {
    let folder = Folder::new();
    folder.write("out.csv", "old");
    let mut command = folder.endless("list --k 8 --d 5 --rho 2.5 --range 5..1e9 -o out.csv");
    let child = command.stderr(Stdio::null()).spawn().unwrap();
    let drafts = || folder.names().into_iter().filter(|name| name != "out.csv");
    crate::support::wait_until(|| {
        drafts().any(|name| folder.path(&name).metadata().is_ok_and(|file| file.len() > 0))
    });
    assert_eq!(
        std::os::unix::process::ExitStatusExt::signal(&crate::support::signal(child, "INT").status),
        Some(2)
    );
    assert_eq!((drafts().count(), folder.read("out.csv").as_str()), (0, "old"));
}

#[test]
fn a_file_name_stays_text() {
    let folder = Folder::new();
    folder.run(&format!("{COUNT} --checkpoint =a_b&c.json"));
    for (format, shown) in [
        ("csv", "\n'=a_b&c.json,"),
        ("latex", "\n=a\\_b\\&c.json &"),
        ("markdown", "| =a_b\\&c.json |"),
    ] {
        assert!(
            folder.run(&format!("status =a_b&c.json --format {format}")).contains(shown),
            "{format}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_file_is_written_as_a_shell_would() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (folder, job) = (Folder::new(), "count --k 12 --d 3 --rho 1.8 --range 5..500");
    for (link, target) in
        [("a", "b"), ("b", "c"), ("c", "end.csv"), ("loop", "loop"), ("out", "/dev/stdout")]
    {
        symlink(target, folder.path(link)).unwrap();
    }
    folder.run(&format!("{job} -o a"));
    assert!(folder.read("end.csv") == run(job) && folder.path("b").is_symlink());
    folder.refuses(&format!("{job} -o loop"), &["cannot write loop"]);

    let line = format!(
        "{{ echo first; \"$0\" {job} -o /dev/stdout; \"$0\" {job} -o out; echo last; }} >all"
    );
    crate::support::stdout(
        std::process::Command::new("sh")
            .args(["-c", &line, crate::support::BINARY])
            .current_dir(folder.path("")),
    );
    assert_eq!(folder.read("all"), format!("first\n{0}{0}last\n", run(job)));

    // Root may write any file.
    std::fs::set_permissions(folder.path("all"), PermissionsExt::from_mode(0o444)).unwrap();
    let may_write = std::fs::File::options().write(true).open(folder.path("all")).is_ok();
    assert_eq!(
        folder.command(&format!("{job} -o all")).output().unwrap().status.success(),
        may_write
    );
    assert_eq!(folder.read("all") == run(job), may_write);
}

#[test]
fn hyphens_stay_apart_in_latex_and_markdown_is_a_table_without_names() {
    assert!(run("verify --r 97 --q 103 --name a---b --format latex").contains("a-{}-{}-b"));
    let table = run("table --k 12 --d 3 --rho 1.8 --range 5..5e5 --format markdown --no-header");
    assert!(table.starts_with("|  |  |\n| --- | ---: |\n| I1 | 566 |\n"), "{table}");
}

#[test]
fn a_missing_folder_is_named() {
    let causes = ["the folder gone does not exist"];
    Folder::new().refuses(&format!("{COUNT} -o gone/out.csv"), &causes);
    Folder::new().refuses(&format!("{COUNT} --checkpoint gone/c.json"), &causes);
}
