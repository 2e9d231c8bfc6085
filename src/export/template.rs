//! Fills in the code templates in `templates/`.

/// Returns the template with each `@key@` replaced by its value. Keys inside a value are not
/// replaced.
pub(super) fn filled(template: &str, values: &[(&str, String)]) -> String {
    let value =
        |key| &*values.iter().find(|(known, _)| *known == key).expect("every key has a value").1;
    template
        .split('@')
        .enumerate()
        .map(|(i, part)| if i % 2 == 0 { part } else { value(part) })
        .collect()
}
