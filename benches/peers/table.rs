//! Printing Markdown tables.

pub fn heading(columns: &str) {
    println!("| {columns} |\n|{}", "---|".repeat(columns.split('|').count()));
}

pub fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

pub fn times(ratio: f64) -> String {
    format!("{ratio:.*}×", if ratio < 10.0 { 2 } else { 0 })
}

/// Prints a table row with two times and their ratio.
pub fn row(name: &str, [a, b, ratio]: [f64; 3]) {
    println!("| {name} | {} | {} | {} |", time(a), time(b), times(ratio));
}
