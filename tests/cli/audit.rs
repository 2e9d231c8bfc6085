//! `audit`, and `verify --glv`.

use cpinch::BigInt;

use crate::support::{Row, piped, rows, run, text};

const SECP256K1: &str = "--p 2^256-2^32-977 --b 7 --n 2^256-0x14551231950b75fc4402da1732fc9bebf";

fn audited(input: &str) -> Vec<Row> {
    let found = rows(&text(&piped("audit", input.as_bytes()).stdout));
    for row in &found {
        let parts = row
            .text("factors")
            .split(' ')
            .chain([row.text("unfactored")])
            .filter(|part| !part.is_empty());
        let product: BigInt = parts.map(|part| cpinch::notation::integer(part).unwrap()).product();
        assert_eq!(product, row.get::<BigInt>("cofactor"));
    }
    found
}

#[test]
fn the_published_factors_are_found() {
    let bls = audited("x = -0xd201000000010000; r = x^4 - x^2 + 1; q = (x - 1)^2*r/3 + x; b = 4");
    assert_eq!(bls[0].texts("group,factors,secure"), "G1,3 11^2 10177^2 859267^2 52437899^2,false");
    assert!(bls[3].text("factors").starts_with("4513") && bls[3].text("secure") == "false");
    let bn =
        audited("x = 4965661367192848881; r = 36*x^4 + 36*x^3 + 18*x^2 + 6*x + 1; q = r + 6*x^2");
    assert_eq!(bn[0].texts("factors,small_bits,secure"), ",1,true");
    assert!(bn[2].text("factors").starts_with("10069 5864401 1875725156269 "));
    let pallas = audited(
        "p = 2^254 + 45560315531419706090280762371685220353; r = 2^254 + 45560315531506369815346746415080538113; b = 5",
    );
    assert_eq!((pallas.len(), &*pallas[1].texts("secure,rho_bits")), (2, ",88"));
    let twist = &rows(&run(&format!("audit {SECP256K1}")))[1];
    assert!(
        twist.text("factors").starts_with("3^2 13^2 3319 22639 ")
            && twist.text("rho_bits") == "110"
    );
}

#[test]
fn what_is_unfactored_is_never_safe_and_no_secret_is_printed() {
    for k in [1, 4] {
        let curve = run(&format!("generate --k {k} --composite --bits 64 --seed 1"));
        let output = text(&piped("audit --composite", curve.as_bytes()).stdout);
        for row in rows(&output) {
            let factors = Vec::from_iter(row.text("factors").split([' ', '^']));
            assert!(["p1", "p2"].iter().all(|name| !factors.contains(&rows(&curve)[0].text(name))));
            assert!(row.text("unfactored").is_empty() || row.text("secure") != "true");
        }
        assert_eq!(rows(&output).len(), if k == 1 { 2 } else { 4 });
    }
    assert_eq!(piped("audit --q 103 --r 97 --t 8", b"").status.code(), Some(1));
}

#[test]
fn the_glv_constants_fit_together() {
    let row = rows(&run(&format!("verify --glv {SECP256K1}"))).remove(0);
    let hex = |name| format!("{:x}", row.get::<BigInt>(name));
    assert!(
        hex("beta").starts_with("7ae96a2b657c0710")
            && hex("lambda").starts_with("5363ad4cc05c30e0")
    );
    let curves = run("generate --k 8 --d 1 --bits 64 --seed 1 --limit 3");
    for (row, curve) in
        rows(&text(&piped("verify --glv", curves.as_bytes()).stdout)).iter().zip(rows(&curves))
    {
        let basis =
            Vec::from_iter(row.text("basis").split(' ').map(|n| n.parse::<BigInt>().unwrap()));
        let r = curve.get::<BigInt>("r");
        assert_eq!(&basis[0] * &basis[3] - &basis[1] * &basis[2], r);
        assert_eq!((&basis[0] + &basis[1] * row.get::<BigInt>("lambda")) % r, BigInt::ZERO);
    }
    let other = rows(&run("verify --glv --q 5 --r 3 --t 3")).remove(0);
    assert!(other.texts("valid,beta") == "true," && other.text("note").contains("j = 0 or 1728"));
}
