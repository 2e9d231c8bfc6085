//! Golden values of what `src/search/frozen/` fixes. The fixtures are never to be changed: a failure
//! here means that users' seeds or shards would move.

use crate::support::{Folder, Row, repository, rows, run};

fn fixture(name: &str) -> Vec<Row> {
    rows(&std::fs::read_to_string(repository("tests/fixtures").join(name)).unwrap())
}

#[test]
fn each_seed_gives_the_bytes_that_it_has_always_given() {
    for row in fixture("frozen-seeds.csv") {
        let written = run(&format!("generate {}", row.text("options")));
        let checksum = format!("{:08x}", crc32fast::hash(written.as_bytes()));
        assert_eq!(checksum, row.text("crc32"), "{}", row.text("options"));
    }
}

#[test]
fn a_fresh_shard_has_the_blocks_that_it_has_always_had() {
    for row in fixture("frozen-blocks.csv") {
        let folder = Folder::new();
        folder.run(&format!("{} --shard 1/1000000000 --checkpoint c.json", row.text("job")));
        let stored: serde_json::Value = serde_json::from_str(&folder.read("c.json")).unwrap();
        assert_eq!(stored["block_width"], row.get::<u64>("block_width"), "{}", row.text("job"));
    }
}
