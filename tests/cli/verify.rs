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
        ("97,,103", "t is empty"),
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
        "name, P ,T,R,d\n\"a, b\",0x67,7,0X61,-3\nc,17,+5,\"13\",-43\n,37.0,\u{2212}5,43,\n".into(),
        "```\n| r | t | q |\n| --- | ---: | --- |\n| 97 | 7 | 103 |\n| 13 | 5 | 17 |\n| 43 | -5 | 37 |\n```\n".into(),
    ] {
        let (status, found) = verify(&variant);
        assert_eq!((status, &found), (0, &expected), "{}", String::from_utf8_lossy(&variant));
    }
}

#[test]
fn a_file_that_is_no_table_is_refused() {
    let folder = Folder::new();
    for (contents, cause) in [
        ("", "no header"),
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
