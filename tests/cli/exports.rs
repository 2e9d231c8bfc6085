//! Tests the files that `pairing` exports. The arkworks modules are compiled and run by `tests/arkworks.sh`.

use crate::support::{Folder, piped, rows, run, text};

/// Returns stdout and stderr of an export that must succeed.
fn exported_with_remarks(format: &str, input: &str) -> (String, String) {
    let output = piped(&format!("pairing --format {format}"), input.as_bytes());
    assert!(output.status.success(), "{}", text(&output.stderr));
    (text(&output.stdout), text(&output.stderr))
}

fn exported(format: &str, input: &str) -> String {
    exported_with_remarks(format, input).0
}

fn verdict(input: &str) -> String {
    rows(&text(&piped("verify", input.as_bytes()).stdout))[0].texts("valid,reason,note")
}

#[test]
fn pbc_files_verify_and_each_key_of_their_towers_is_checked() {
    let generated = |options| run(&format!("generate {options} --bits 64 --seed 1"));
    for (curve, kind, keys) in [
        (generated("--k 6 --d 3"), "d", ["coeff0", "nqr", "nk", "hk"].as_slice()),
        (generated("--k 10 --d 7"), "d", &["nqr", "nk", "hk"]),
        (generated("--k 2 --d 1"), "d", &["nqr"]),
        // This curve has a twist of type D, which the export must convert to type M.
        ("r,q,b\n97,103,5\n".into(), "f", &["beta", "alpha1"]),
    ] {
        let file = exported("pbc", &curve);
        assert!(file.starts_with(&format!("type {kind}\n")));
        assert_eq!((verdict(&file).as_str(), &exported("pbc", &file)), ("true,,", &file));
        for key in keys {
            let spoil = |line: &str| {
                if line.starts_with(&format!("{key} ")) {
                    format!("{key} 0\n")
                } else {
                    format!("{line}\n")
                }
            };
            let found = verdict(&String::from_iter(file.lines().map(spoil)));
            assert!(found.starts_with("false") && found.contains(key), "{key}: {found}");
        }
        assert_eq!(verdict(&format!("{file}exp1 5\n")), "true,,not checked: exp1");
    }
}

#[test]
fn what_a_format_cannot_hold_is_refused_and_nothing_is_written() {
    let folder = Folder::new();
    let no_binomial = rows(&run("list --k 4 --d 7 --rho 2 --range 1000..9000"))
        .into_iter()
        .find(|row| row.get::<u64>("q") % 4 == 3);
    folder.write("none.csv", format!("r,t,q\n{}\n", no_binomial.unwrap().texts("r,t,q")));
    folder.write("twelve.csv", run("generate --k 12 --d 3 --bits 40 --seed 1"));
    folder.write("two.csv", run("generate --k 6 --bits 40 --seed 1 --limit 2"));
    folder.refuses("pairing none.csv -o c.rs", &["q = 1 mod 4", "--d 1"]);
    folder.refuses("pairing none.csv -o c.param", &["k = 4", "2 mod 4"]);
    folder.refuses("pairing twelve.csv -o c.rs", &["cpinch can export only k = 4 and 6"]);
    folder.refuses("pairing twelve.csv -o c.param", &["prime order"]);
    folder.refuses("pairing two.csv -o c.rs", &["one curve"]);
    folder.refuses("pairing two.csv -o two.csv", &["overwritten"]);
    folder.refuses("generate --k 6 --bits 40 --format pbc", &["cpinch pairing"]);
    assert_eq!(folder.names(), ["none.csv", "twelve.csv", "two.csv"]);
}

#[test]
fn an_arkworks_module_comes_with_a_remark_on_its_speed() {
    let curve = run("generate --k 6 --d 3 --bits 40 --seed 1 --pairing-friendly-field");
    let (module, remarks) = exported_with_remarks("arkworks", &curve);
    assert!(module.contains("ATE_IS_LOOP_COUNT_NEG: bool = false"));
    assert!(remarks.contains("--crate") && remarks.contains("2-adicity 1"), "{remarks}");
}

#[test]
fn a_pbc_file_gets_a_remark_exactly_when_it_is_too_long_for_charm() {
    let curve = run("generate --k 6 --d 3 --bits 160 --q-bits 420 --seed 1");
    let triple = rows(&curve)[0].texts("r,t,q");
    let named = |length| format!("name,r,t,q\n{},{triple}\n", "a".repeat(length));
    let longest_name = 2048 + 1 - exported("pbc", &named(1)).len();
    let (file, remarks) = exported_with_remarks("pbc", &named(longest_name));
    assert_eq!((file.len(), remarks.as_str()), (2048, ""));
    let (_, remarks) = exported_with_remarks("pbc", &named(longest_name + 1));
    assert!(remarks.contains("2049 bytes") && remarks.contains("Charm"), "{remarks}");
}

/// With PARI/GP 2.15, the script for the large curve overflows a stack of 8 MB and runs in 16 MB.
#[test]
fn a_gp_script_starts_with_the_stack_size_if_the_default_may_overflow() {
    let small = run("generate --k 6 --d 7 --bits 64 --seed 1");
    let large = run("generate --k 6 --d 7 --bits 1024 --q-bits 2060 --seed 1");
    let both = format!("{small}{large}");
    let (script, remarks) = exported_with_remarks("gp", &both);
    assert!(
        script.starts_with("\\\\ Run this script with gp -s 32M,") && remarks.contains("gp -s 32M")
    );
    assert_eq!(script.matches("gp -s").count(), 1);
    for (format, input) in [("gp", &small), ("sage", &large)] {
        let (script, remarks) = exported_with_remarks(format, input);
        assert!(!script.contains("gp -s") && remarks.is_empty(), "{format}");
    }
}

#[test]
fn a_name_stays_in_its_comment() {
    let row =
        rows(&run("generate --k 6 --d 7 --bits 40 --seed 1 --pairing-friendly-field")).remove(0);
    let [r, t, q] = ["r", "t", "q"].map(|column| row.text(column));
    let named =
        |name: &str| serde_json::json!({ "name": name, "r": r, "t": t, "q": q }).to_string();
    for (format, mark) in [("gp", "\\\\"), ("sage", "#"), ("pbc", "#"), ("arkworks", "//")] {
        let plain = exported(format, &named("mine"));
        assert!(plain.contains(&format!("\n{mark} Name: mine\n")), "{format}");
        let shown = "é<U+000A>quit<U+000D><U+2028><U+002A>/ <U+0022>@k@<U+007B><U+005C>";
        assert_eq!(
            exported(format, &named("é\nquit\r\u{2028}*/ \"@k@{\\")),
            plain.replace("Name: mine", &format!("Name: {shown}"))
        );
    }
}
