//! `verify` on parameters as they are published: with no trace, and in other tools' layouts.

use num_bigint::BigInt;

use crate::support::{Folder, Row, piped, rows, run, text};

fn verify(options: &str, input: &str) -> Vec<Row> {
    rows(&text(&piped(&format!("verify {options}"), input.as_bytes()).stdout))
}

/// A curve of our own, with its numbers put in the place of `{q}` and the like.
fn filled(options: &str, layout: &str) -> (Row, String) {
    let row = rows(&run(&format!("generate {options} --curve --seed 1"))).remove(0);
    let order = row.get::<BigInt>("r") * row.get::<BigInt>("cofactor");
    let mut filled = layout.replace("{n}", &order.to_string());
    for column in ["k", "D", "r", "t", "q", "cofactor", "a", "b", "x", "y"] {
        filled = filled.replace(&format!("{{{column}}}"), row.text(column));
        filled = filled
            .replace(&format!("{{0x{column}}}"), &format!("{:#x}", row.get::<BigInt>(column)));
    }
    (row, filled)
}

#[test]
fn the_trace_comes_from_whatever_gives_it() {
    for (curve, layout) in [
        ("--k 7 --d 11 --bits 90", "p,r,h\n{q},{r},{cofactor}"),
        ("--k 7 --d 11 --bits 90", "q,r,cofactor,order,t\n{q},{r},{cofactor},{n},{t}"),
        ("--k 7 --d 11 --bits 90", "p,n,h\n{q},{r},{cofactor}"),
        ("--k 7 --d 11 --bits 90", "p,n,h\n{q},{n},{cofactor}"),
        ("--k 7 --d 1000003 --bits 90", "q,r,D\n{q},{r},-{D}"),
        ("--k 7 --d 9991 --bits 90", "q,r\n{q},{r}"),
        ("--k 6 --d 3 --bits 90", "q,r,b\n{q},{r},{b}"),
        ("--k 4 --d 1 --bits 90", "q,r,a,x,y\n{q},{r},{a},{x},{y}"),
        ("--k 12 --d 3 --r 27481", "q,r\n{q},{r}"),
    ] {
        let (row, table) = filled(curve, layout);
        assert_eq!(
            verify("", &table)[0].texts("valid,k,t"),
            format!("true,{}", row.texts("k,t")),
            "{layout}"
        );
    }
    let (row, options) = filled(
        "--k 8 --d 1 --bits 64",
        "--p {q} --r {r} --h {cofactor} --n {n} --a {a} --name mine",
    );
    assert_eq!(
        verify(&options, "")[0].texts("valid,t,name,r_bits"),
        format!("true,{},mine,64", row.text("t"))
    );
}

#[test]
fn a_failure_says_what_would_do() {
    for (curve, layout, causes) in [
        ("--k 7 --d 11 --bits 90", "q,r,t\n{q},{r},-({t})", &["-t would do", "t = {t}"][..]),
        ("--k 2 --d 11 --bits 90", "q,r,t,a,b\n{q},{r},-({t}),{a},{b}", &["points; -t would do"]),
        ("--k 7 --d 11 --bits 90", "q,r,t\n{q},{r},5", &["does not divide", "t = {t}"]),
        ("--k 7 --d 11 --bits 90", "q,r,t,h\n{q},{r},{t},1", &["t and the cofactor disagree"]),
        ("--k 7 --d 11 --bits 90", "q,r,h,cofactor\n{q},{r},{cofactor},1", &["h is given twice"]),
        (
            "--k 7 --d 10007 --bits 90",
            "q,r\n{q},{r}",
            &["no D up to 10000", "give t, a cofactor h or an order n, or D"],
        ),
        ("--k 6 --d 3 --bits 90", "q,r\n{q},{r}", &["the trace may be", "or the curve"]),
    ] {
        let verdict = &verify("", &filled(curve, layout).1)[0];
        let says = |cause: &&str| verdict.text("reason").contains(&filled(curve, cause).1);
        assert!(
            verdict.text("valid") == "false" && causes.iter().all(says),
            "{layout}: {verdict:?}"
        );
    }
}

#[test]
fn each_layout_is_told_by_its_content() {
    let std_curve = r#"{"name": "=mine", "form": "Weierstrass", "field": {"type": "Prime", "p": "{0xq}"},
        "params": {"a": {"raw": "{0xa}"}, "b": {"raw": "{0xb}"}}, "order": "{0xr}", "cofactor": "{0xcofactor}",
        "generator": {"x": {"raw": "{0xx}"}, "y": {"raw": "{0xy}"}}}"#;
    let ecgen = r#"[{"field": {"p": "{0xq}"}, "a": "{0xa}", "b": "{0xb}", "order": "{n}", "subgroups": [{"x": "1", "y": "1",
        "order": "{n}", "cofactor": "1", "points": [{"x": "1", "y": "1", "order": "2"}, {"x": "{x}", "y": "{y}", "order": "{r}"}]}]}]"#;
    let curve = "--k 6 --d 19 --bits 80";
    for (layout, name) in [
        (format!(r#"{{"name": "all", "curves": [{std_curve}]}}"#), "'=mine"),
        (std_curve.into(), "'=mine"),
        (ecgen.into(), ""),
        (r#"{"name": 7, "p": {q}, "r": {r}, "t": {t}, "a": {a}, "b": {b}, "k": null}"#.into(), "7"),
        ("# mine\r\ntype d\r\nq {q}\r\nn {n}\r\nh {cofactor}\r\nr {r}\r\na {a}\r\nb {b}\r\nk 6\r\nsign0 1\r\n".into(), ""),
        (run(&format!("generate {curve} --curve --seed 1 --format json")), ""),
    ] {
        let (row, file) = filled(curve, &layout);
        let found = verify("", &file);
        assert_eq!((found.len(), found[0].texts("valid,k,D,t,name")), (1, format!("true,6,19,{},{name}", row.text("t"))), "{file}");
        let spoilt = file.replace(row.text("b"), "5").replace(&format!("{:#x}", row.get::<BigInt>("b")), "5");
        assert!(verify("", &spoilt)[0].text("reason").contains("points"), "{spoilt}");
    }
    let edwards = filled(curve, &std_curve.replace("Weierstrass", "Edwards")).1;
    assert!(verify("", &edwards)[0].text("reason").contains("form is Edwards"));
}

#[test]
fn pbcs_types_fix_what_the_keys_mean() {
    let files = "type f\nq 103\nr 97\nb 5\nbeta 3\ntype a\nq 59\nh 12\nr 5\ntype a1\np 59\nn 15\nl 4\ntype i\nm 97\n";
    let of_type_e = "type e\nq 701\nr 5\nh 28\na 124\nb 393\n";
    let found = verify("--composite", &format!("{files}{of_type_e}"));
    assert_eq!(
        Vec::from_iter(found.iter().map(|row| row.texts("valid,k,t"))),
        ["true,12,7", "false,2,0", "false,2,0", "false,,", "true,1,2"]
    );
    assert!(
        found[1..3].iter().all(|row| row.text("reason").contains("supersingular"))
            && found[3].text("reason").contains("type i")
    );
    let reason = verify("", files).remove(2).text("reason").to_owned();
    assert!(reason.contains("--composite") && reason.contains("supersingular"));
}

#[test]
fn a_composite_r_and_k_one_must_be_asked_for() {
    let (_, table) = filled("--k 1 --d 3 --r 10007", "r,t,q,k\n{r},{t},{q},1\n{r},{t},{q},");
    assert_eq!(
        Vec::from_iter(verify("", &table).iter().map(|row| row.texts("valid,k"))),
        ["true,1", "false,1"]
    );
    let (_, table) = filled(
        "--k 4 --d 1 --factors 13,17",
        "r,t,q,a,x,y,p1,p2\n{r},{t},{q},{a},{x},{y},13,17\n{r},{t},{q},,,,13,19",
    );
    assert!(verify("", &table)[0].text("reason").contains("--composite"));
    assert_eq!(
        Vec::from_iter(verify("--composite", &table).iter().map(|row| row.texts("valid,reason"))),
        ["true,", "false,r is not p1 times p2"]
    );
    // 29 has order 2 modulo 3 and 5, but 19 has order 1 modulo 3.
    assert_eq!(
        verify("--composite", "r,t,q\n15,5,19")[0].text("reason"),
        "q has different orders modulo the primes of r"
    );
}

#[test]
fn other_files_are_refused_with_the_layouts_that_are_read() {
    let folder = Folder::new();
    for (contents, causes) in [
        ("512\nAA9F\n-3\n966D\n".into(), &["CSV", "std-curves", "ecgen", "PBC"][..]),
        (r#"{"users": []}"#.into(), &["std-curves", "ecgen", "PBC"]),
        ("[".repeat(33) + &"]".repeat(33), &["limit of 32"]),
        ("[{\"r\": 97,\n\"q\": }]".to_owned(), &["line 2"]),
    ] {
        folder.write("in", contents);
        folder.refuses("verify in", causes);
    }
}
