//! The native side of the Python functions `triples`, `generate` and `pairing`, and of
//! exporting a pairing.

use cpinch::{
    Discriminant, EmbeddingDegree, ListOptions, Pairing, Parameters, Request, Runner, Search,
    Setting, Shard, Subgroup, Triple,
};

use crate::errors::{Result, worded};
use crate::rows::{Row, Value, row};
use crate::{checking::claim, options::Options, task::Outbox};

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
    let wants_family = options.has("family");
    Ok(search.for_each(runner, |parameters| {
        let mut row = triple_row(parameters);
        if let Some(member) = wants_family.then(|| parameters.triple.family()).flatten() {
            row.extend(row! { family: member.family, seed: &member.seed });
        }
        outbox.row(row)
    })?)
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

pub fn package(options: &Options, runner: &Runner, outbox: &Outbox) -> Result<()> {
    let mut names = cpinch::export::PackageOptions::new(options.text("crate").unwrap_or_default());
    [names.scalar_field, names.curve_name] =
        ["scalar_field", "name"].map(|keyword| options.text(keyword).map(String::from));
    names.check()?;
    let package = runner.package(&runner.pairing(&claim(options)?)?, &names)?;
    package.remarks.iter().for_each(|remark| outbox.remark(worded(remark), remark.is_warning()));
    outbox.rows(package.files.into_iter().map(|(path, text)| row! { path: path, text: text }));
    Ok(())
}
