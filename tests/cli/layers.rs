//! The imports of the library point down its layers, and form no circle.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

/// A module imports only from its own layer and from earlier ones.
const LAYERS: [&[&str]; 9] = [
    &["limits", "error", "secret"],
    &["arith", "params", "notation"],
    &["runner"],
    &["field", "search", "family"],
    &["curve", "heuristic"],
    &["census", "pairing"],
    &["verify", "generate", "audit"],
    &["import", "export"],
    &["counting", "checking"],
];

/// An error can advise a new ρ or range, so it holds values of those two types.
const EXCEPTION: [&str; 2] = ["error::setting", "params"];

type Module = Vec<String>;

/// Expands the path or `use` tree at the start of `text`, and returns the text that follows it.
fn expand<'t>(text: &'t str, mut path: Module, paths: &mut Vec<Module>) -> &'t str {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        loop {
            rest = expand(rest, path.clone(), paths);
            let end = rest.find([',', '}']).unwrap();
            if rest[end..].starts_with('}') {
                return &rest[end + 1..];
            }
            rest = &rest[end + 1..];
        }
    }
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap();
    match &text[..end] {
        "" => return text,
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        name => path.push(name.into()),
    }
    match text[end..].strip_prefix("::") {
        Some(rest) => expand(rest, path, paths),
        None => {
            paths.push(path);
            &text[end..]
        }
    }
}

/// Each module under `path`, with each path that its code names from `crate` or `super`.
fn imports(path: &Path, module: Module, found: &mut Vec<(Module, Module)>) {
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap() {
            let path = entry.unwrap().path();
            match path.file_stem().unwrap().to_str().unwrap() {
                // Tests may import anything, and templates are the code of other crates.
                "tests" | "templates" | "files" | "lib" | "main" => {}
                "mod" => imports(&path, module.clone(), found),
                name => imports(&path, [&module[..], &[name.into()]].concat(), found),
            }
        }
        return;
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| !line.ends_with("mod tests {"));
    let is_code = |line: &&str| !line.trim_start().starts_with("//") && !line.contains('"');
    let code = lines.filter(is_code).collect::<Vec<_>>().join("\n") + "\n";
    for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        if !code[..at].ends_with(':') {
            let mut paths = Vec::new();
            expand(&code[at..], module.clone(), &mut paths);
            found.extend(paths.into_iter().map(|path| (module.clone(), path)));
        }
    }
}

fn all_imports() -> Vec<(Module, Module)> {
    let mut found = Vec::new();
    imports(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new(), &mut found);
    assert!(found.len() > 1000);
    found.retain(|(from, to)| [&*from.join("::"), &to[0]] != EXCEPTION);
    found
}

#[test]
fn no_import_points_up() {
    let layer = |module: &Module| LAYERS.iter().position(|names| names.contains(&&*module[0]));
    let mut upward = all_imports();
    // A name at the crate's root has no layer, and hides where it comes from.
    upward
        .retain(|(from, to)| from[0] != "cli" && layer(to).is_none_or(|to| Some(to) > layer(from)));
    assert!(upward.is_empty(), "{upward:?}");
}

#[test]
fn sibling_modules_form_no_circle() {
    let mut arrows = BTreeSet::new();
    for (from, to) in all_imports() {
        if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
            arrows.insert([&from, &to].map(|module| module[..=fork].join("::")));
        }
    }
    // An arrow of a circle both follows one arrow and leads to another.
    loop {
        let before = arrows.clone();
        arrows.retain(|[from, to]| {
            before.iter().any(|other| other[0] == *to)
                && before.iter().any(|other| other[1] == *from)
        });
        if arrows == before {
            break;
        }
    }
    assert!(arrows.is_empty(), "{arrows:#?}");
}
