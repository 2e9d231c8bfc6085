//! Shards add up to the whole, and nothing else does.

use crate::support::{Folder, repository, rows, run};

const JOB: &str = "--k 5,12 --d 2,3 --rho 1.5,1.7 --range 5..3e6";

/// Runs every shard, and gives their names in reverse order.
fn shards(folder: &Folder, command: &str, count: usize) -> String {
    for index in 1..=count {
        let printed =
            folder.run(&format!("{command} --shard {index}/{count} --checkpoint {index}.json"));
        assert_eq!(printed.is_empty(), count > 1);
    }
    (1..=count).rev().map(|index| format!("{index}.json ")).collect()
}

#[test]
fn merged_shards_give_the_unsharded_bytes() {
    for (command, count) in [
        ("count", 1),
        ("count", 2),
        ("table --stat n3", 7),
        ("fit --summary", 2),
        ("fit --steps 4", 7),
        ("fit", 1000),
    ] {
        let (folder, command) = (Folder::new(), format!("{command} {JOB}"));
        let files = shards(&folder, &command, count);
        for format in ["csv", "latex"] {
            assert_eq!(
                folder.run(&format!("merge {files} --format {format}")),
                run(&format!("{command} --format {format}")),
                "{command}"
            );
        }
        let statuses = rows(&folder.run(&format!("status {files}")));
        assert!(statuses.iter().all(|row| row.texts("state,percent") == "finished,100.0"));
        // A thousand shards are more than there are blocks.
        assert_eq!(statuses.iter().any(|row| row.text("blocks") == "0"), count == 1000);
        assert_eq!(run(statuses[0].text("job")), run(&command));
    }
}

#[test]
fn merge_can_present_the_shards_otherwise() {
    let (table, fit) = (Folder::new(), Folder::new());
    let files = shards(&table, &format!("table {JOB}"), 2);
    assert_eq!(
        table.run(&format!("merge {files} --stat n2")),
        run(&format!("table {JOB} --stat n2"))
    );
    table.refuses(&format!("merge {files} --summary"), &["shards of table"]);
    table.refuses(&format!("merge {files} -o 1.json"), &["named twice"]);
    shards(&fit, &format!("fit {JOB}"), 2);
    assert_eq!(
        fit.run(&format!("merge {files} --summary --plot a.svg")),
        fit.run(&format!("fit {JOB} --summary --plot b.svg"))
    );
    assert_eq!(fit.read("a.svg"), fit.read("b.svg"));
}

#[test]
fn merge_names_every_faulty_shard() {
    let folder = Folder::new();
    shards(&folder, &format!("count {JOB}"), 3);
    folder.run(&format!("count {} --shard 3/3 --checkpoint other.json", JOB.replace("3e6", "2e6")));
    folder.run(&format!("count {JOB} --shard 3/4 --checkpoint quarter.json"));
    folder.write("copy.json", folder.read("2.json"));
    folder.write("cut.json", &folder.read("3.json")[..100]);
    folder.refuses("merge 1.json 3.json", &["missing", "2/3"]);
    folder.refuses("merge 1.json 2.json copy.json 3.json", &["repeated", "2.json and copy.json"]);
    folder.refuses(
        "merge other.json 1.json 2.json",
        &["foreign", "other.json (--range", "missing", "3/3"],
    );
    folder
        .refuses("merge 1.json 2.json 3.json quarter.json", &["foreign", "quarter.json (--shard"]);
    folder.refuses(
        "merge 1.json 2.json cut.json absent.json",
        &["cut.json", "damaged", "absent.json", "3/3"],
    );
    for name in ["v1-shard-1.json", "v1-shard-2.json"] {
        folder.write(name, std::fs::read(repository("tests/fixtures").join(name)).unwrap());
    }
    folder
        .refuses("merge v1-shard-1.json v1-shard-2.json", &["unfinished", "2/2 (v1-shard-2.json)"]);
}

#[test]
fn the_shards_of_a_list_hold_each_row_once() {
    let list = "list --k 8 --d 5 --rho 2.2 --range 5..1e5 --no-header";
    let sorted = |text: &str| {
        let mut lines: Vec<String> = text.lines().map(String::from).collect();
        lines.sort();
        lines
    };
    let parts: Vec<String> =
        (1..=3).map(|index| run(&format!("{list} --shard {index}/3"))).collect();
    assert!(parts.iter().all(|part| !part.is_empty()));
    assert_eq!(sorted(&parts.concat()), sorted(&run(list)));
}
