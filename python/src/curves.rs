//! The native side of the Python functions `triples`, `generate`, `verify` and `pairing`, and of
//! exporting a pairing.

use cpinch::{
    Claim, Discriminant, EmbeddingDegree, ListOptions, Pairing, Parameters, Request, Runner,
    Search, Setting, Shard, Subgroup, TowerClaim, Triple,
};

use crate::errors::{Result, data_of, worded};
use crate::rows::{Row, Value, row};
use crate::{options::Options, task::Outbox};

fn triple_row(Parameters { triple, factors, curve, point, ate_loop, .. }: &Parameters) -> Row {
    let Triple { k, d, r, t, u, q, .. } = triple;
    let mut row = row! { k: k.get(), d: d.get(), r: r, t: t, u: u, q: q, cofactor: triple.cofactor(), rho: triple.rho() };
    row.extend(
        curve
            .iter()
            .zip(point)
            .flat_map(|(curve, point)| row! { a: &curve.a, b: &curve.b, x: &point.x, y: &point.y }),
    );
    row.extend(factors.iter().flat_map(|[p1, p2]| row! { p1: p1, p2: p2 }));
    row.extend(ate_loop.iter().flat_map(|ate_loop| row! { ate_loop: ate_loop }));
    row
}

pub fn triples(options: &Options, runner: &Runner, outbox: &Outbox) -> Result<()> {
    let mut wanted = ListOptions::default();
    wanted.limit =
        options.integer("limit")?.map(|limit| ListOptions::checked_limit(&limit)).transpose()?;
    wanted.shard = options.optional("shard", str::parse)?.unwrap_or(Shard::WHOLE);
    (wanted.friendly_field, wanted.curve) =
        (options.has("pairing_friendly_field"), options.has("curve"));
    wanted.lazy = true;
    let search = Search::list(options.job()?, wanted)?;
    outbox.accepted();
    Ok(search.for_each(runner, |parameters| outbox.row(triple_row(parameters)))?)
}

pub fn generate(options: &Options, runner: &Runner, outbox: &Outbox) -> Result<()> {
    let factors = options.integer("p1")?.zip(options.integer("p2")?).map(<[_; 2]>::from);
    let (bits, r) = (options.integer("bits")?, options.integer("r")?);
    let subgroup = Subgroup::from_options(
        bits.as_ref(),
        r.as_ref(),
        factors.as_ref(),
        options.has("composite"),
    )?;
    let subgroup = options.optional("over", Subgroup::over)?.unwrap_or(subgroup);
    let degrees = options.required("k", EmbeddingDegree::list_or_one)?;
    let mut request = Request::new(degrees[0], subgroup);
    request.degrees = degrees;
    request.rho = options.optional("rho", str::parse)?.unwrap_or(request.rho);
    let remarks;
    (request.discriminants, remarks) = options.optional("d", Discriminant::list_of_fields)?.unzip();
    remarks.into_iter().flatten().for_each(|remark| outbox.remark(remark, true));
    for setting in [
        Setting::QBits,
        Setting::Security,
        Setting::RTwoAdicity,
        Setting::QTwoAdicity,
        Setting::Limit,
        Setting::Seed,
    ] {
        if let Some(value) = options.integer(setting.name())? {
            request.apply(&cpinch::Change::new(setting, value))?;
        }
    }
    request.friendly_field = options.has("pairing_friendly_field");
    (request.curve, request.short_loop) = (options.has("curve"), options.has("short_loop"));
    let search = Search::generate(&request, runner)?;
    Ok(search.for_each(runner, |parameters| {
        outbox.row([triple_row(parameters), row! { seed: search.seed() }].concat())
    })?)
}

fn claim(options: &Options) -> Result<Claim> {
    let pair = |first, second| -> Result<_> {
        Ok(options.integer(first)?.zip(options.integer(second)?).map(<[_; 2]>::from))
    };
    let mut claim = Claim::default();
    claim.q = options.required("q", cpinch::notation::integer)?;
    (claim.r, claim.t, claim.cofactor) =
        (options.integer("r")?, options.integer("t")?, options.integer("h")?);
    (claim.n, claim.k, claim.d) =
        (options.integer("n")?, options.integer("k")?, options.integer("d")?);
    (claim.curve, claim.point, claim.factors) =
        (pair("a", "b")?, pair("x", "y")?, pair("p1", "p2")?);
    (claim.j, claim.ate_loop, claim.composite) =
        (options.integer("j")?, options.integer("ate_loop")?, options.has("composite"));
    let mut tower = TowerClaim::default();
    (tower.modulus, tower.xi) = (options.integers("modulus")?, options.integers("xi")?);
    (tower.twist_degree, tower.twist_type) =
        (options.integer("twist_degree")?, options.optional("twist_type", str::parse)?);
    (tower.a2, tower.b2) = (options.integers("a2")?, options.integers("b2")?);
    (tower.x2, tower.y2) = (options.integers("x2")?, options.integers("y2")?);
    tower.cofactor2 = options.optional("cofactor2", cpinch::notation::long_integer)?;
    (tower.pairing, tower.ate) = (options.integers("pairing")?, options.integers("ate")?);
    tower.with_ate = options.has("with_ate");
    claim.tower = (tower != TowerClaim::default()).then(|| Box::new(tower));
    Ok(claim)
}

pub fn verify(options: &Options, runner: &Runner, outbox: &Outbox) -> Result<()> {
    let claim = claim(options)?;
    let verdict = runner.verify(&claim)?;
    let mut row = row! {
        valid: verdict.is_valid(), k: verdict.k, d: verdict.d, rho: verdict.rho,
        pairing_friendly_curve: verdict.friendly_curve, pairing_friendly_field: verdict.friendly_field,
        reason: verdict.error.as_ref().map(|error| worded(error.message())), notes: Value::from_iter(verdict.notes),
        r: verdict.r.as_ref(), t: verdict.t.as_ref(), u: verdict.u,
        r_bits: verdict.r.as_ref().map(|r| r.bits()), q_bits: claim.q.bits(),
        security: verdict.security, security_if_special: verdict.security_if_special,
        special: verdict.special, form: verdict.form, seed: verdict.seed.as_ref(),
    };
    row.extend(
        verdict
            .error
            .iter()
            .flat_map(data_of)
            .filter(|(name, _)| ["cause", "keyword"].contains(name)),
    );
    outbox.rows([row]);
    Ok(())
}

pub fn pairing(options: &Options, runner: &Runner, outbox: &Outbox) -> Result<()> {
    let Pairing { k, r, t, curve, point, cofactor, tower, verdict, .. } =
        runner.pairing(&claim(options)?)?;
    outbox.rows([row! {
        k: k, d: verdict.d, r: r, t: &t, q: curve.q, a: curve.a, b: curve.b, x: point.x, y: point.y, cofactor: cofactor,
        modulus: &tower.modulus, xi: &tower.xi, twist_degree: tower.twist_degree, twist_type: format!("{:?}", tower.twist_type),
        a2: &tower.a2, b2: &tower.b2, x2: &tower.x2, y2: &tower.y2, cofactor2: &tower.cofactor2, pairing: &tower.pairing,
        ate_loop: tower.ate_loop.as_ref(), ate: tower.ate.as_ref(), security: verdict.security, notes: Value::from_iter(verdict.notes),
    }]);
    Ok(())
}

pub fn export(options: &Options, runner: &Runner, outbox: &Outbox) -> Result<()> {
    let target = options.required("format", str::parse::<cpinch::export::Target>)?;
    let target = if options.has("hex") { target.in_hexadecimal()? } else { target };
    let file = runner.export(&runner.pairing(&claim(options)?)?, target, options.text("name"))?;
    file.remarks.iter().for_each(|remark| outbox.remark(worded(remark), remark.is_warning()));
    outbox.rows([row! { text: file.text }]);
    Ok(())
}
