//! Every value of an input is checked, or is named as unchecked. The curve is y² = x³ + 5 over F_103, which
//! has 97 points, among them (2, 42).

use crate::support::{Folder, Row, piped, rows, run, text};

/// The rows of `verify` for an input, its exit status, and its stderr.
fn verified(input: &str) -> (Vec<Row>, i32, String) {
    let output = piped("verify", input.as_bytes());
    (rows(&text(&output.stdout)), output.status.code().unwrap(), text(&output.stderr))
}

/// The column `unchecked` of an input that must hold one valid curve. There is one warning just if it is not empty.
fn unchecked(input: &str) -> String {
    let (rows, status, stderr) = verified(input);
    assert_eq!((status, rows.len()), (0, 1), "{input}: {stderr}{rows:?}");
    let names = rows[0].text("unchecked");
    assert_eq!(stderr.lines().count(), usize::from(!names.is_empty()), "{input}: {stderr}");
    assert!(stderr.contains(names), "{input}: {stderr}");
    names.into()
}

fn reason(input: &str) -> String {
    let (rows, status, stderr) = verified(input);
    assert_eq!(status, 1, "{input}: {stderr}{rows:?}");
    rows[0].text("reason").into()
}

fn refusal(input: &str) -> String {
    let (rows, status, stderr) = verified(input);
    assert_eq!((status, rows.len(), stderr.lines().count()), (2, 0, 1), "{input}: {stderr}");
    stderr
}

/// The same names and values as assignments, C macros, a table and JSON.
fn in_every_layout(values: &[(&str, &str)]) -> [String; 4] {
    let each = |line: &dyn Fn(&str, &str) -> String| {
        Vec::from_iter(values.iter().map(|(name, value)| line(name, value)))
    };
    [
        each(&|name, value| format!("{name} = {value}")).join("\n"),
        each(&|name, value| format!("#define {name} {value} // the {name}")).join("\n"),
        [
            each(&|name, _| name.into()).join(","),
            each(&|_, value| format!("\"{value}\"")).join(","),
        ]
        .join("\n"),
        format!("{{{}}}", each(&|name, value| format!("\"{name}\": \"{value}\"")).join(", ")),
    ]
}

#[test]
fn a_synonym_is_checked_in_every_layout_and_any_letter_case() {
    let base = [("PRIME", "103"), ("Order_R", "97"), ("a4", "0"), ("A6", "5")];
    for (name, right, wrong) in [
        ("tr", "7", "11"),
        ("TRACE", "7", "-7"),
        ("embedding_degree", "12", "6"),
        ("curve_order", "97", "99"),
        ("ec_order", "97", "194"),
        ("cofactor_g1", "1", "4"),
        ("cm_discriminant", "-3", "7"),
    ] {
        for input in in_every_layout(&[&base[..], &[(name, right)]].concat()) {
            assert_eq!(unchecked(&input), "");
        }
        for input in in_every_layout(&[&base[..], &[(name, wrong)]].concat()) {
            assert_ne!(reason(&input), "");
        }
    }
    for [x, y] in [["Gx", "Gy"], ["g1_x", "G1_Y"]] {
        for input in in_every_layout(&[&base[..], &[(x, "2"), (y, "43")]].concat()) {
            assert_eq!(reason(&input), "the point is not on the curve");
        }
    }
}

#[test]
fn unknown_names_synonyms_beside_primary_names_and_a_lone_x_are_listed() {
    let values = [
        ("q", "103"),
        ("r", "97"),
        ("t", "7"),
        ("b", "5"),
        ("tr", "11"),
        ("c", "4"),
        ("x", "1"),
        ("p", "5"),
    ];
    for input in in_every_layout(&values) {
        assert_eq!(unchecked(&input), "tr, c, x, p");
    }
    assert_eq!(unchecked("r,q,\n97,103,5"), "column 3");
    assert_eq!(unchecked(r#"{"q": 103, "r": 97, "G2": {"z": [1, 2]}, "empty": null}"#), "G2.z");
    assert_eq!(unchecked("type f\nq 103\nr 97\nb 5\nexp1 3\nt 1\n"), "exp1, t");
}

#[test]
fn pairing_warns_too() {
    for format in ["csv", "sage", "pbc"] {
        let output = piped(&format!("pairing --format {format}"), b"q = 103; r = 97; b = 5; c = 4");
        assert!(
            output.status.success()
                && text(&output.stderr).contains("not checked, and may be wrong: c;")
        );
    }
}

#[test]
fn our_own_output_draws_no_warning_and_its_u_and_rho_are_checked() {
    for command in [
        "generate --k 8 --bits 64 --seed 1 --limit 3",
        "list --k 6 --d 7 --rho 2 --range 50..999 --limit 3",
    ] {
        for options in ["", "--curve", "--curve --hex"] {
            for format in ["csv", "json", "text", "gp", "sage", "csv --decimal-comma"] {
                let (rows, status, stderr) =
                    verified(&run(&format!("{command} {options} --format {format}")));
                assert_eq!(
                    (rows.len(), status, &*stderr),
                    (3, 0, ""),
                    "{command} {options} {format}"
                );
            }
        }
    }
    assert_eq!(unchecked(&run("pairing --q 103 --r 97 --b 5")), "");
    assert!(reason("k,D,r,t,u,q\n12,3,97,7,13,103").starts_with("u is wrong"));
    assert!(reason("k,D,r,t,u,q,rho\n12,3,97,7,11,103,1.5").starts_with("rho is wrong"));
    assert_eq!(unchecked("k,D,r,t,u,q,rho\n12,3,97,7,11,103,1.013E+00"), "");
    // Without all of our columns, u may be the parameter of a family.
    assert_eq!(unchecked("r,q,u\n97,103,1"), "u");
}

#[test]
fn scripts_are_read_as_people_write_them() {
    for script in [
        "p = ZZ(103); r = Integer('97'); b = Mod(5, p)",
        "p = 103\nF = GF(p)\nE = EllipticCurve(F, [0, 5])\nG = E(2, 42)\nr = 97",
        "E = EllipticCurve(GF(103), [0, 0, 0, 0, 5]); P = E(2, 42)",
        "p = 103; E = ellinit([0, 5], p); P = [2, 42]; r = 97",
        "q, r = 103, 97\na = c = 0\nb = c + 5\ngenerator = (2, 42)",
    ] {
        assert_eq!(unchecked(script), "");
        if script.contains("42") {
            assert_eq!(reason(&script.replace("42", "43")), "the point is not on the curve");
        }
    }
    assert!(
        reason("q = 103; r = 97; b = 5; E = ellinit([0, 6], q)").contains("other coefficients")
    );
    assert!(reason("q = 103; r = 97; b = Mod(5, 101)").contains("modulo another number"));
    assert_eq!(
        unchecked("q = 103; r = 97; E = ellinit([0, 5], q); H = E(2, 42); T = ellinit([0, 6], q)"),
        "H, T"
    );
}

#[test]
fn a_right_hand_side_that_is_not_evaluated_refuses_only_if_it_is_needed() {
    let script = "p = 103; r = 97; E = EllipticCurve(GF(p), [0, 5])\nt = E.trace_of_frobenius()\nQ = twist.gens()[0]\nz = t + 1";
    assert_eq!(unchecked(script), "t, Q, z");
    assert!(
        refusal("z = sqrt(9)\nq = z + 100\nr = 97")
            .contains("line 1: q needs z: 'sqrt(9)' uses sqrt()")
    );
    assert!(refusal("q = 103\nr = next_prime(96)").contains("line 2"));
    assert!(refusal("q = 103; r = 97; b = 5; a = pick()").contains("pick()"));
    assert!(refusal("q = 103; r = 97; w = f(1,\nt = 11").contains("never closed"));
}

#[test]
fn an_element_of_the_tower_may_be_a_list_or_a_polynomial() {
    let row = rows(&run("pairing --q 103 --r 97 --b 5")).remove(0);
    let [x, y] = ["x2", "y2"].map(|name| row.text(name).split_once(' ').unwrap());
    let polynomial = |(c0, c1)| format!("{c1}*i + {c0}");
    let list = |(c0, c1)| format!("[{c0}, {c1}]");
    for element in [&polynomial as &dyn Fn(_) -> String, &list] {
        let with = |x2: &str| {
            in_every_layout(&[
                ("q", "103"),
                ("r", "97"),
                ("b", "5"),
                ("x2", x2),
                ("y2", &element(y)),
            ])
        };
        with(&element(x)).iter().for_each(|input| assert_eq!(unchecked(input), ""));
        with(&element((x.0, "0")))
            .iter()
            .for_each(|input| assert!(reason(input).contains("not on the twist")));
    }
    let script = format!(
        "q = 103; r = 97; b = 5\nK.<i> = GF(q^2, modulus=[1, 0, 1])\nG2 = ({}, {})",
        polynomial(x),
        polynomial(y)
    );
    assert_eq!(unchecked(&script), "K");
}

#[test]
fn the_true_cause_is_named() {
    let found = rows(&run("generate --k 8 --d 1 --bits 80 --seed 1 --curve")).remove(0);
    let [r, h, curve] = ["r", "cofactor", "q,a,b"].map(|columns| found.texts(columns));
    let (rows, ..) = verified(&format!("p,a,b,n\n{curve},{r}"));
    assert!(
        rows[0]
            .text("note")
            .contains("n is prime and is taken as r; it is not the number of points")
    );
    let blamed = reason(&format!("p,a,b,r,h\n{curve},{r},{h}1"));
    assert!(
        blamed.starts_with("the cofactor h is wrong")
            && blamed.ends_with(&format!("fits is h = {h}")),
        "{blamed}"
    );
    let too_large = reason(&format!("p,a,b\n{curve}"));
    assert!(
        too_large.contains("too large to count") && too_large.contains("ellcard(ellinit(["),
        "{too_large}"
    );
}

#[test]
fn an_option_takes_the_spellings_of_a_file() {
    let folder = Folder::new();
    for r in ["8,122,501", "0x7bf085", "7BF085", "8.122.501", "ZZ(8122501)", "(8122501)"] {
        let output = folder.command("verify --q 8125351 --r").arg(r).output().unwrap();
        assert_eq!(rows(&text(&output.stdout))[0].text("r_bits"), "23", "{r}");
    }
    folder.refuses("verify --q 103 --r 1.234", &["whole"]);
    folder.refuses("verify --q 2^16448+1 --r 97", &["limit is 16448 bits"]);
}

#[test]
fn an_extension_that_promises_another_format_draws_a_warning() {
    let folder = Folder::new();
    for (name, warns) in [
        ("a.xlsx", true),
        ("a.py", true),
        ("a.csv", false),
        ("a.out", false),
        ("a.py --format sage", false),
    ] {
        let output = folder
            .command(&format!("list --k 12 --d 3 --rho 1.1 --range 50..99 -o {name}"))
            .output()
            .unwrap();
        assert_eq!(
            (output.status.success(), text(&output.stderr).contains("holds CSV")),
            (true, warns),
            "{name}"
        );
    }
}
