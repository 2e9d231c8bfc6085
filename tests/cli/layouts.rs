//! `verify` on comments, scripts, fences and other ways in which people keep parameters.

use num_bigint::BigInt;

use crate::support::{Folder, Row, piped, rows, run, text};

fn verify(input: &str) -> Vec<Row> {
    rows(&text(&piped("verify", input.as_bytes()).stdout))
}

fn findings(input: &str, columns: &str) -> String {
    Vec::from_iter(verify(input).iter().map(|row| row.texts(columns))).join(" ")
}

#[test]
fn a_comment_is_a_header_only_where_there_is_no_other() {
    for (input, expected) in [
        ("r t q k\n# r t q checked\n97 7 103 6\n", "false,12"),
        ("r,t,q,k\n\"# r, t, q, checked\",,,\n97,7,103,6\n", "false,12"),
        ("# r t q k\n# r t q checked\n97 7 103 6\n", "false,12"),
        ("r,t,q\n# r divides q + 1 - t\n97,7,103\n", "true,12"),
        ("# r,t,q\n# r divides q + 1 - t\n97,7,103\n", "true,12"),
        ("# r divides q\nCurves of 2026\nr,t,q\n97,7,103\n", "true,12"),
        ("# n = q + 1 - t\ntype f\nq 103\nr 97\nb 5\n", "true,12"),
        ("# q and r\ntype f\nq 103\nr 97\nb 5\n", "true,12"),
        ("# r t q\n97 7 103\nr t q\n97 7 103\n", "true,12 true,12"),
        ("#,r,t,q\n1,97,7,103\n", "true,12"),
        ("q = 103, as published\nr,t,q\n97,7,103\n", "true,12"),
    ] {
        assert_eq!(findings(input, "valid,k"), expected, "{input}");
    }
}

#[test]
fn scripts_tokens_and_fences_hold_the_same_curve() {
    let json = r#"{"q": 103, "r": 97, "b": 5}"#;
    for input in [
        "x = 1  # the seed\nr = 36*x^4 + 36*x**3 + 18*x^2 + 6*x + 1\np = r + 1/3*(18*x^2)\nb = 5\n",
        "\\\\ for gp\nq = 103; /* a; b */ r = (q +\n 1 - 7); b = 10/2;\r\n",
        "q := 0x67;\nr := 194 \\\n // 2\nr = r * 1\nx = 2\ny = 42\nb = 5",
        "title = 'a # b'\n[toy]\nq = \"0x67\"\nr = 97\n",
        "```python\nq = 103\nr = 97\n```\n",
        "type f q 103 r 97 b 5",
        "type\nf q\n103 r 97 # the order\nb\n5",
        &format!("# a curve\n// in JSON\n/* only\n one */ {json}\n# the end"),
        &format!("```json\n{json}\n```\n"),
        &format!("The curve, \"as is\":\n\n```json\n[{json}]\n```\nThat is all.\n"),
        "q,r,t\n206/2,97,(7*1)\n",
    ] {
        assert_eq!(findings(input, "valid,k,t"), "true,12,7", "{input}");
    }
    assert_eq!(
        findings("q = 103\n[good]\nr = 97\n[bad]\nr = 91\n", "valid,name"),
        "true,good false,bad"
    );
    assert_eq!(findings("type f q 103 r 97 b 5 type f q 103 r 97 b 1", "valid"), "true false");
    assert_eq!(
        findings(&format!("```\n{json}\n```\nand\n{{\"q\": 105, \"r\": 97}}"), "valid"),
        "true false"
    );
}

#[test]
fn a_wrong_statement_is_refused_by_its_line() {
    let folder = Folder::new();
    for (statement, cause) in [
        ("print(a, q", "never closed"),
        ("t = 7/2", "not exact"),
        ("t = b1", "b1, which has no value"),
        ("r = 89", "assigned again"),
    ] {
        folder.write("in.sage", format!("q = 103\r\nr = 97\r\n\r\n{statement}\r\n"));
        folder.refuses("verify in.sage", &["line 4", cause]);
    }
}

#[test]
fn two_traces_that_fit_are_given_in_full() {
    let row = &rows(&run("generate --k 6 --d 3 --bits 256 --seed 1"))[0];
    let reason = findings(&format!("r = {}\nq = {}", row.text("r"), row.text("q")), "reason");
    assert!(reason.contains(row.text("t")) && !reason.contains("..."), "{reason}");
}

#[test]
fn hexadecimal_needs_no_mark_and_may_come_in_groups() {
    let row = &rows(&run("generate --k 8 --d 1 --bits 96 --seed 1"))[0];
    let [r, q] = ["r", "q"].map(|column| format!("{:X}", row.get::<BigInt>(column)));
    let grouped = |digits: &str| Vec::from_iter(digits.as_bytes().chunks(8).map(text)).join(" ");
    for (r, q) in [(r.clone(), q.clone()), (grouped(&r), format!("0x{}", grouped(&q)))] {
        let t = row.text("t");
        assert_eq!(findings(&format!("r,q,t\n{r},{q},{t}"), "valid,k"), "true,8");
        assert_eq!(findings(&format!("r = {r}\nq = {q}\nt = {t}"), "valid,k"), "true,8");
    }
}

#[test]
fn a_small_curve_has_its_points_counted() {
    let verdict = &verify("q,a,b\n103,0,5")[0];
    assert!(
        verdict.texts("valid,k,t") == "true,12,7" && verdict.text("note").contains("taken as 97")
    );
    let row = &rows(&run("generate --k 6 --d 10007 --bits 20 --seed 1 --curve"))[0];
    let options =
        format!("verify --q {} --a {} --b {}", row.text("q"), row.text("a"), row.text("b"));
    assert_eq!(rows(&run(&options))[0].texts("valid,t"), format!("true,{}", row.text("t")));
    assert_eq!(findings("q,a,b,t\n103,0,5,8\n2^61-1,1,1,", "valid"), "false false");
}

#[test]
fn q_and_t_give_r_unless_a_column_for_it_is_blank() {
    for input in ["q,t\n103,7", "t;p;name\n7;103;toy", "q = 103\nt = 7", r#"{"q": 103, "t": 7}"#] {
        let verdict = &verify(input)[0];
        assert_eq!(verdict.texts("valid,k"), "true,12", "{input}");
        assert!(verdict.text("note").contains("taken as 97"), "{input}");
    }
    // Here q + 1 − t is the product of two large primes.
    let hard = "q,t\n(2^61-1)*(2^31-1)+60,61";
    for (input, reason) in [
        ("q,t,r\n103,7,", "r is empty"),
        ("q,t,r\n103,7", "r is empty"),
        ("q,t\n103,200", "Hasse"),
        ("q,t\n105,7", "q is not an odd prime"),
        (hard, "cannot factor"),
    ] {
        assert!(verify(input)[0].text("reason").contains(reason), "{input}");
    }
}

/// The curve has 105 = 3·5·7 points. 103 has the order 12 modulo 105, and 6 modulo 7.
#[test]
fn ecgens_degree_is_that_of_the_whole_order() {
    let count = |a: u64, b: u64| {
        1 + (0..103 * 103u64)
            .filter(|n| {
                ((n / 103).pow(2) + 103 * 103 * 104 - (n % 103).pow(3) - a * (n % 103) - b)
                    .is_multiple_of(103)
            })
            .count()
    };
    let b = (1..103).find(|&b| (4 + 27 * b * b) % 103 != 0 && count(1, b) == 105).unwrap();
    for (degree, valid) in [(12, true), (6, true), (24, false), (5, false)] {
        let json = format!(
            r#"[{{"field": {{"p": "103"}}, "a": "1", "b": "{b}", "order": "105", "subgroups": [{{"order": "7"}}], "meta": {{"embedding_degree": "{degree}"}}}}]"#
        );
        assert_eq!(findings(&json, "valid,k"), format!("{valid},6"), "{degree}");
    }
}

#[test]
fn an_edwards_coefficient_is_named_as_the_cause() {
    let d = (1..103).find(|d| (1 + d * 4 * 9) % 103 == 4 + 9).unwrap();
    assert!(
        findings(&format!("q,r,a,d,x,y\n103,97,1,{d},2,3"), "reason")
            .contains("d is the coefficient of an Edwards curve")
    );
    assert!(
        findings("q,r,a,d\n103,97,-1,50", "reason")
            .contains("may be the coefficient of an Edwards curve")
    );
}

/// A list of the cells or records of one of these would take tens of times its size.
#[cfg(target_os = "linux")]
#[test]
fn memory_stays_in_proportion_to_the_input() {
    let (folder, many) = (Folder::new(), |piece: &str| piece.repeat(12_000_000 / piece.len()));
    for (input, status) in [
        (format!("r,t,q\n97,7,103{}", many(",")), 0),
        (format!("r,t,q{}", many(",")), 2),
        (format!("r,t,q\n97,7,{}", many("1 ")), 1),
        (format!("[{}{{}}]", many("{},")), 2),
        (format!("{{{}\"r\": 97}}", many("\"q\":1,")), 1),
        (format!("type f {}", many("q 1 ")), 1),
        (format!("q = 1\n{}", many("z=2^16000;")), 2),
    ] {
        folder.write("in", &input);
        let line =
            format!("ulimit -d 200000; exec {} verify in -j1 >/dev/null", crate::support::BINARY);
        let output = std::process::Command::new("sh")
            .args(["-c", &line])
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert_eq!(
            output.status.code(),
            Some(status),
            "{}: {}",
            &input[..30],
            text(&output.stderr)
        );
    }
}
