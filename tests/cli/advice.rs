//! A refusal names only changes that the user can make, and that remove its cause.

use std::ops::ControlFlow;

use cpinch::{Cause, Discriminant, Error, Request, Runner, Search, Setting, Subgroup};

use crate::support::{Folder, Random, failure, rows, run, text};

/// Runs a request up to its first triple. A search that is expected to be long counts as accepted.
fn outcome(request: &Request) -> Result<(), Error> {
    let runner = Runner::new()?.on_progress(|progress| match progress.expected_seconds() {
        Some(seconds) if seconds > 0.3 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    let searched =
        Search::generate(request, &runner)?.for_each(&runner, |_| ControlFlow::Break(()));
    searched.or_else(|error| if error.cause() == Cause::Cancelled { Ok(()) } else { Err(error) })
}

fn random_request(random: &mut Random) -> Request {
    let bits = random.pick(&[4, 8, 16, 24, 32, 64, 128]);
    let subgroup = random.pick(&[
        Subgroup::Bits(bits),
        Subgroup::Bits(bits),
        Subgroup::ForSecurity,
        Subgroup::Prime(1_000_000_009u32.into()),
        Subgroup::CompositeBits(bits),
    ]);
    let mut request = Request::new(
        random.pick(&["2", "3", "4", "6", "8", "12", "18"]).parse().unwrap(),
        subgroup,
    );
    let mut sometimes =
        |least, most| (random.between(0, 2) == 0).then(|| random.between(least, most));
    request.security =
        sometimes(10, 70).or((request.subgroup == Subgroup::ForSecurity).then_some(40));
    request.discriminants =
        sometimes(0, 4).map(|i| vec![Discriminant::new([1, 2, 3, 7, 15][i as usize]).unwrap()]);
    request.rho =
        sometimes(10, 24).map_or(request.rho, |tenths| cpinch::Rho::new(tenths, 10).unwrap());
    request.q_bits = sometimes(4, 3 * u64::from(bits));
    request.r_two_adicity = sometimes(2, 34).unwrap_or(0) as u32;
    request.q_two_adicity = sometimes(2, 40).unwrap_or(0) as u32;
    request.friendly_field = sometimes(0, 1) == Some(1);
    request.limit = sometimes(2, 9).unwrap_or(1);
    (request.curve, request.seed) = (false, Some(random.between(0, 99)));
    request
}

#[test]
fn following_the_remedy_of_a_random_request_removes_its_cause() {
    let (mut random, mut followed) = (Random::new(25), 0);
    for _ in 0..80 {
        let request = random_request(&mut random);
        let Err(error) = outcome(&request) else { continue };
        assert!(!error.remedy().is_empty(), "{request:?}: {error}");
        let mut mended = request.clone();
        error.remedy().iter().for_each(|change| mended.apply(change).unwrap());
        // A request may have a second fault of another kind. But advice on lengths and bounds must work outright.
        let is_about_lengths = matches!(
            error.cause(),
            Cause::NonePredicted | Cause::NoneFound | Cause::TooSlow | Cause::Insecure
        );
        if let Err(next) = outcome(&mended) {
            let is_the_same = (next.cause(), next.setting()) == (error.cause(), error.setting());
            assert!(!is_about_lengths && !is_the_same, "{request:?}: {error}, and then {next}");
        }
        followed += 1;
    }
    assert!(followed > 30, "only {followed} were refused");
}

/// Makes the changes that a refusal's words advise.
fn followed(arguments: &str, refusal: &str) -> String {
    let mut words = Vec::from_iter(arguments.split(' '));
    let advice = Vec::from_iter(refusal.split("; ").nth(1).unwrap().trim_end().split([' ', ',']));
    for (i, verb) in advice
        .iter()
        .enumerate()
        .filter(|(_, verb)| ["raise", "lower", "set", "drop"].contains(verb))
    {
        if let Some(at) = words.iter().position(|word| *word == advice[i + 1]) {
            words.drain(at..at + 2);
        }
        words.extend(
            (*verb != "drop").then(|| [advice[i + 1], advice[i + 3]]).into_iter().flatten(),
        );
    }
    words.join(" ")
}

#[test]
fn following_the_words_of_a_refusal_gives_a_triple() {
    let folder = Folder::new();
    for (options, advice) in [
        ("--k 2 --d 15 --bits 256 --rho 2", "raise --rho to 2.05"),
        ("--k 12 --security 128 --rho 1.9", "raise --rho to 2"),
        ("--k 12 --security 128 --q-bits 256", "raise --q-bits to 507"),
        ("--k 6 --bits 32 --r-two-adicity 32", "raise --bits to"),
        ("--k 18 --security 10 --q-two-adicity 64 --rho 1.9", "2^64 cannot divide q - 1"),
        ("--k 12 --bits 5", "no prime of 5 bits is 1 mod 12 with -D a square"),
    ] {
        let arguments = format!("generate --seed 32 {options}");
        let refusal = failure(&mut folder.command(&arguments), 2);
        assert!(refusal.contains(advice), "{options}: {refusal}");
        assert_eq!(
            rows(&folder.run(&followed(&arguments, &refusal))).len(),
            1,
            "{options}: {refusal}"
        );
    }
}

#[test]
fn a_count_that_is_too_slow_names_one_that_is_not() {
    for (rho, range) in [("1.8", "5..1e30"), ("8", "2^200..2^200+1e40")] {
        let job = |rho, range| {
            cpinch::Job::new(["12".parse().unwrap()], ["3".parse().unwrap()], [rho], range).unwrap()
        };
        let check = |job| {
            cpinch::Census::new(job, cpinch::Purpose::Count, cpinch::Shard::WHOLE)?.check_feasible()
        };
        let (mut rho, mut range): (cpinch::Rho, cpinch::Range) =
            (rho.parse().unwrap(), range.parse().unwrap());
        for change in check(job(rho, range.clone())).unwrap_err().remedy() {
            match (change.setting, change.value.clone()) {
                (Setting::Rho, cpinch::SettingValue::Rho(lower)) => rho = lower,
                (Setting::Range, cpinch::SettingValue::Range(narrower)) => range = narrower,
                other => panic!("{other:?}"),
            }
        }
        assert_eq!(check(job(rho, range)), Ok(()));
    }
}

#[test]
fn a_long_run_says_so_even_off_a_terminal() {
    use std::io::BufRead;
    let mut command =
        Folder::new().command("generate --k 6 --bits 256 --rho 1.9 --seed 1 --threads 1");
    let mut child = command.current_dir(".").stderr(std::process::Stdio::piped()).spawn().unwrap();
    let first_line = std::io::BufReader::new(child.stderr.take().unwrap()).lines().next();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(first_line.unwrap().unwrap().contains("expected to take about"));
}

#[test]
fn each_degree_of_a_list_gets_its_own_length_of_q() {
    let r = rows(&run("generate --k 70 --bits 256 --seed 1")).remove(0).texts("r");
    let output = Folder::new()
        .command(&format!("generate --k 2,5,35 --r {r} --security 128 --seed 1 --limit 3"))
        .output()
        .unwrap();
    let verdicts = rows(&text(&crate::support::piped("verify", &output.stdout).stdout));
    let lengths =
        Vec::from_iter(verdicts.iter().map(|row| (row.get::<u32>("k"), row.get::<u32>("q_bits"))));
    assert!(matches!(lengths[..], [(35, ..520), (5, 600..900), (2, 1500..)]), "{lengths:?}");
    assert!(verdicts.iter().all(|row| row.get::<u32>("security") >= 128));
}

#[test]
fn the_plot_of_a_count_points_to_fit() {
    Folder::new()
        .refuses("count --k 12 --d 3 --rho 1.8 --range 5..99 --plot a.svg", &["cpinch fit"]);
}

#[test]
fn a_hopeless_search_is_refused_at_once_with_a_mend() {
    let folder = Folder::new();
    for k in [1, 2] {
        folder.refuses(&format!("generate --k {k} --bits 32 --rho 1.1"), &["raise --rho to 2"]);
        folder.run(&format!("generate --k {k} --bits 32 --rho 2 --seed 1"));
    }
    folder.refuses(
        "generate --k 6 --bits 160 --q-bits 320 --q-two-adicity 16 --composite",
        &["out of reach", "raise --q-bits"],
    );
}

#[test]
fn every_fault_of_a_given_r_is_named_at_once() {
    let (folder, request) = (Folder::new(), "generate --k 6,8,12 --r 13");
    folder.refuses(
        &format!("{request} --d 7 --r-two-adicity 5"),
        &["lower --r-two-adicity to 2", "try D = 1"],
    );
    folder.run(&format!("{request} --d 1 --r-two-adicity 2"));
}

#[test]
fn a_flag_that_a_command_lacks_is_explained() {
    let folder = Folder::new();
    folder.refuses("generate --k 6 --q 103", &["cannot fix q"]);
    folder.refuses("count --k 6 --d 1 --rho 2 --r 5..10", &["--range A..B"]);
}
