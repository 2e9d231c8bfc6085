//! `verify`: known curves, each way to fail, and files as people save them.

use num_bigint::BigInt;

use crate::support::{Folder, Row, piped, rows, run, text};

const FINDINGS: &str = "valid,k,D,pairing_friendly_curve,pairing_friendly_field";

/// The status and the rows.
fn verify(input: impl AsRef<[u8]>) -> (i32, Vec<Row>) {
    let output = piped("verify", input.as_ref());
    (output.status.code().unwrap(), rows(&text(&output.stdout)))
}

fn at(x: &BigInt, coefficients: &[i64]) -> BigInt {
    coefficients.iter().fold(BigInt::ZERO, |sum, c| sum * x + c)
}

#[test]
fn bn254_and_bls12_381_are_valid() {
    let x = BigInt::from(4_965_661_367_192_848_881u64);
    let [r, t, q] = [&[36, 36, 18, 6, 1][..], &[6, 0, 1], &[36, 36, 24, 6, 1]]
        .map(|polynomial| at(&x, polynomial));
    let bn = &rows(&run(&format!("verify --r {r} --t {t} --q {q} --a 0 --b 3 --x 1 --y 2")))[0];
    assert_eq!(bn.texts(FINDINGS), "true,12,3,true,false");

    let x = -BigInt::from(0xd201_0000_0001_0000u64);
    let (r, t) = (at(&x, &[1, 0, -1, 0, 1]), at(&x, &[1, 1]));
    let q = at(&x, &[1, -2, 1]) * &r / 3 + &x;
    let bls = &rows(&run(&format!("verify --r {r} --t {t} --q {q} --k 12 --d -3 --a 0 --b 4")))[0];
    assert_eq!(bls.texts(FINDINGS), "true,12,3,true,false");
    assert_eq!(format!("{:.3}", bls.get::<f64>("rho")), "1.494");
    assert_eq!(
        verify(format!("r,t,q,a,b\n{r},{t},{q},0,5")).1[0].text("reason"),
        "the curve does not have q + 1 - t points"
    );
}

#[test]
fn each_failure_has_its_first_reason() {
    let cases = [
        ("97,7,103,12,3,0,5,2,42", ""),
        ("97,7,103,,-12,-103,108,2,-42", ""),
        ("91,7,103,5,2", "r is not prime"),
        ("-97,7,103", "r is not prime"),
        ("97,7,105", "q is not an odd prime"),
        ("97,-90,103", "Hasse"),
        ("13,0,103", "supersingular"),
        ("89,7,103", "does not divide"),
        ("7,1,7", "r = q"),
        ("3,2,7", "degree is 1"),
        ("3,3,5,6,-11", "degree is 2 and not 6"),
        ("97,7,103,12,7", "not D times a square"),
        ("97,7,103,12,0", "not D times a square"),
        ("97,7,103,12,3,0,0", "singular"),
        ("97,7,103,12,3,0,1", "q + 1 - t points"),
        ("97,7,103,12,3,0,5,2,43", "not on the curve"),
        ("13,-4,7", "does not divide"),
        ("3,-4,11,,,,,1,1", "a is empty"),
        ("97,,103", ""),
        (",7,103", "r is empty"),
        ("97,=1+1,103", "not a number"),
        ("97,7,1.23457E+17", "q: 1.23457E+17 was rounded by a spreadsheet"),
        ("123456789012345000,7,103", "rounded by a spreadsheet"),
        ("97,7,103,12,3,0,5,2,42,9", "more cells"),
    ];
    let (status, verdicts) =
        verify(format!("r,t,q,k,D,a,b,x,y\n{}", cases.map(|case| case.0).join("\n")));
    assert_eq!((status, verdicts.len()), (1, cases.len()));
    for ((number, verdict), (row, reason)) in (1..).zip(&verdicts).zip(cases) {
        assert_eq!(verdict.texts("row,valid"), format!("{number},{}", reason.is_empty()), "{row}");
        assert!(verdict.text("reason").contains(reason), "{row}: {verdict:?}");
    }
}

/// The option would go unchecked, while the rows passed.
#[test]
fn a_file_is_refused_beside_an_option_of_a_claim() {
    let folder = Folder::new();
    folder.write("rows.csv", "r,t,q\n97,7,103\n");
    for option in ["--t 8", "--a 1", "--b 1", "--k 6", "--j 5", "--name toy"] {
        for command in ["verify", "pairing"] {
            folder.refuses(&format!("{command} {option} rows.csv"), &["cannot be used with"]);
        }
    }
}

#[test]
fn a_point_of_another_order_fails() {
    let row = &rows(&run("list --k 4 --d 1 --rho 2.5 --range 13..13 --curve"))[0];
    let (_, verdicts) = verify(format!("r,t,q,a,b,x,y\n{},0,0", row.texts("r,t,q,a,b")));
    assert_eq!(verdicts[0].text("reason"), "the point does not have order r");
}

#[test]
fn what_cannot_be_found_is_said() {
    let row = &rows(&run("generate --k 6 --d 9999999999973 --bits 200 --seed 1"))[0];
    let (status, verdicts) =
        verify(format!("r,t,q,D\n{0},\n{0},{1}", row.texts("r,t,q"), row.text("D")));
    assert_eq!(
        (status, verdicts[0].texts("k,D"), verdicts[1].text("D")),
        (0, "6,".into(), "9999999999973")
    );
    assert!(verdicts[0].text("note").contains("cannot find D"));
    // secp256k1 is a valid curve, and no pairing-friendly one.
    let (q, t) = ("2^256-2^32-977", "432420386565659656852420866390673177327");
    let secp = &rows(&run(&format!("verify --q {q} --t {t} --r {q}+1-{t}")))[0];
    assert!(secp.texts(FINDINGS) == "true,,3,false," && secp.text("note").contains("above 10000"));
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let plain = "k,D,r,t,q\n12,3,97,7,103\n6,43,13,5,17\n6,123,43,-5,37\n";
    let (status, expected) = verify(plain);
    assert_eq!((status, expected.len()), (0, 3));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for variant in [
        format!("\u{feff}{plain}").into_bytes(),
        utf16(&format!("\u{feff}{}", plain.replace(',', "\t")), u16::to_le_bytes),
        utf16(plain, u16::to_be_bytes),
        plain.replace(',', ";").replace('\n', "\r\n").into(),
        plain.replace('\n', "\r").into(),
        plain.replace(',', "   ").into(),
        plain.replace('\n', "\n\n,,,,\n").into(),
        [b"Courbes trouv\xe9es: r, t, q \"2026\n\nsep=,\n", plain.as_bytes()].concat(),
        plain.replace("7,103\n", "7,103\n# more\nk,D,r,t,q\n").into(),
        "remark, P ,T,R,d\n\"a, b\",0x67,7,0X61,-3\nc,17,+5,\"13\",-43\n,37.0,\u{2212}5,43,\n".into(),
        "```\n| r | t | q |\n| --- | ---: | --- |\n| 97 | 7 | 103 |\n| 13 | 5 | 17 |\n| 43 | -5 | 37 |\n```\n".into(),
    ] {
        let (status, found) = verify(&variant);
 // One variant has a further column, which is listed as unchecked.
 let [found, expected] = [&found, &expected].map(|rows| Vec::from_iter(rows.iter().map(|row| row.without("unchecked"))));
        assert_eq!((status, &found), (0, &expected), "{}", String::from_utf8_lossy(&variant));
    }
}

#[test]
fn a_file_that_is_no_table_is_refused() {
    let folder = Folder::new();
    for (contents, cause) in [
        ("", "the input is empty"),
        (" \n", "the input is empty"),
        ("97,7,103\n", "no header"),
        ("r,t,q,Q\n", "two columns"),
        ("PK\x03\x04", "workbook"),
    ] {
        folder.write("in.csv", contents);
        folder.refuses("verify in.csv", &["in.csv", cause]);
    }
    folder.refuses("verify absent.csv", &["absent.csv"]);
    folder.refuses("verify --r 97 --t 7", &["--q"]);
    folder.refuses("verify --r 97 --t 7 --q 1.23457E+17", &["rounded"]);
}

/// Its group is Z/66 × Z/66, so 4422 = 67·66 kills every point.
#[test]
fn an_order_that_kills_every_point_is_not_taken_for_the_true_one() {
    let (_, verdicts) = verify("r,t,q,a,b\n67,-64,4357,1,0");
    assert_eq!(verdicts[0].texts("valid,reason"), "false,the curve does not have q + 1 - t points");
}

#[test]
fn an_order_is_proven_where_it_can_be_and_else_is_called_evidence() {
    for options in [
        "--k 8 --d 1 --bits 100 --q-bits 400",
        "--k 5 --d 479 --bits 100 --q-bits 400",
        "--k 1 --d 2 --r 5 --q-bits 18",
    ] {
        let (status, verdicts) =
            verify(run(&format!("generate {options} --curve --seed 1 --limit 3")));
        assert!(
            status == 0 && verdicts.iter().all(|verdict| verdict.text("note").is_empty()),
            "{verdicts:?}"
        );
    }
    // y² = x³ − 11x + 14 has the order of y² = x³ − x or its twist, and a j of no maximal order.
    let curves = rows(&run("generate --k 8 --d 1 --bits 100 --q-bits 400 --seed 3 --limit 12"));
    let lines = curves.iter().map(|row| format!("{},-11,14\n", row.texts("r,t,q")));
    let (_, verdicts) = verify(format!("r,t,q,a,b\n{}", String::from_iter(lines)));
    assert!(verdicts.iter().any(
        |verdict| verdict.text("valid") == "true" && verdict.text("note").contains("evidence")
    ));
}

#[test]
fn no_line_vanishes_into_a_quote() {
    for (table, valid) in [
        ("r,t,q,remark\n97,7,103,\"first\n97,7,105,second\n", "true,false"),
        ("r,t,q,note\n97,7,103,\"\n97,7,105,\"\n97,7,103,\"\n", "true,false,true"),
        ("name,r,t,q\n\",97,7,103\n\",97,7,105\n", "true,false"),
        ("r,t,q,note\n97,7,103,\"6 inch\n97,7,105,6 inch\"\n", "true,false"),
        ("r,t,q\n# so-called,\"good\n97,7,105\n# end\"\n", "false"),
        (
            "r,t,q,note\n97,7,103,\"two lines, and\nsome \"\"quotes\"\", in 1 cell\"\n97,7,105,\n",
            "true,false",
        ),
    ] {
        let (status, verdicts) = verify(table);
        assert_eq!(
            (status, Vec::from_iter(verdicts.iter().map(|row| row.text("valid"))).join(",")),
            (1, valid.into()),
            "{table}"
        );
    }
    let folder = Folder::new();
    folder.write("in.csv", "A title\r\n97,7,105\r\nr,t,q\r\n97,7,103\r\n");
    folder.refuses("verify in.csv", &["line 2"]);
}

/// For secp256k1, r − 1 = 2^6·3·149·631 times three large primes, and PARI/GP gives k = (r − 1)/6.
#[test]
fn a_claimed_k_of_any_size_is_tested() {
    let (q, t) = ("2^256-2^32-977", "432420386565659656852420866390673177327");
    let r: BigInt =
        (BigInt::from(1) << 256) - (BigInt::from(1) << 32) - 976 - t.parse::<BigInt>().unwrap();
    let table = [6, 3, 12].map(|divisor| format!("{r},{t},{q},{}\n", (&r - 1) / divisor));
    let (_, verdicts) = verify(format!("r,t,q,k\n{}", table.concat()));
    assert!(
        verdicts[0].text("valid") == "true"
            && verdicts[0].text("note").contains("not proven to be the least")
    );
    assert!(
        verdicts[1].text("reason").contains("divides k/2")
            && verdicts[2].text("reason").contains("q^k is not 1")
    );
}

#[test]
fn a_long_table_comes_out_whole_and_in_order_in_any_format() {
    let folder = Folder::new();
    folder.run("list --k 3..8 --d 1..7 --rho 1.9 --range 5..1e5 -o in.csv");
    let (listed, verdicts) =
        (rows(&folder.read("in.csv")), rows(&folder.run("verify in.csv --threads 3")));
    assert!(listed.len() > 5000 && listed.len() == verdicts.len());
    assert!(
        (1..)
            .zip(&verdicts)
            .zip(&listed)
            .all(|((number, verdict), row)| verdict.texts("row,k,D,t")
                == format!("{number},{}", row.texts("k,D,t")))
    );
    let json: Vec<serde_json::Value> =
        serde_json::from_str(&folder.run("verify in.csv --format json")).unwrap();
    assert_eq!(json.len(), listed.len());
}

#[test]
fn a_name_in_a_code_page_is_read_with_a_warning_and_a_stray_byte_spoils_no_other() {
    for (names, expected, warns) in [
        (&b"Caf\xe9,"[..], "Café", true),
        (&["Дути Габузу,".as_bytes(), b"\xe9"].concat(), "Дути Габузу", false),
    ] {
        let output = piped("verify", &[b"r,t,q,name,remark\n97,7,103,", names].concat());
        assert_eq!(rows(&text(&output.stdout))[0].text("name"), expected);
        assert_eq!(text(&output.stderr).contains("Windows-1252"), warns);
    }
}

/// With q ≡ 1 modulo 8 and many small primes, the least x all give points of one side.
#[test]
fn of_the_twists_of_a_curve_just_one_has_the_claimed_order() {
    let (_, verdicts) = verify("k,r,t,q,a\n1,5555065069,2,987479933421926671801,1");
    assert_eq!(verdicts[0].text("valid"), "false");
    assert!(verdicts[0].text("reason").ends_with("t = -44440520550"));
    for (d, column, twists) in [(1, "a", 4u32), (3, "b", 6)] {
        let mut table = format!("k,r,t,q,{column}\n");
        for row in rows(&run(&format!("generate --k 1 --d {d} --bits 33 --seed 1 --limit 150"))) {
            let (q, mut classes) = (row.get::<BigInt>("q"), std::collections::BTreeSet::new());
            let is_new = |c: &u32| classes.insert(BigInt::from(*c).modpow(&(&q / twists), &q));
            for c in (1..).filter(is_new).take(twists as usize) {
                table += &format!("{},{c}\n", row.texts("k,r,t,q"));
            }
        }
        for verdicts in verify(table).1.chunks(twists as usize) {
            let valid =
                Vec::from_iter(verdicts.iter().filter(|verdict| verdict.text("valid") == "true"));
            assert!(valid.len() == 1 && valid[0].text("note").is_empty(), "{verdicts:?}");
        }
    }
}

#[test]
fn a_wrong_k_gets_no_advice_on_the_trace() {
    let row = &rows(&run("generate --k 6 --d 10007 --bits 1024 --seed 1"))[0];
    let (_, verdicts) = verify(format!("k,r,t,q\n12,{}", row.texts("r,t,q")));
    assert_eq!(verdicts[0].text("reason"), "the embedding degree is 6 and not 12");
}
