//! The templates of generated code, which are the files of `templates/`.

/// A template, with each `@key@` replaced by its value. A value is never searched for keys itself.
pub(super) fn filled(template: &str, values: &[(&str, String)]) -> String {
    let value =
        |key| &*values.iter().find(|(known, _)| *known == key).expect("every key has a value").1;
    template
        .split('@')
        .enumerate()
        .map(|(i, part)| if i % 2 == 0 { part } else { value(part) })
        .collect()
}
