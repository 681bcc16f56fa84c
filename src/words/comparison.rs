//! The table that compares the methods, and its notes.

use std::time::Duration;

use super::brief;
use crate::render::MethodResult;
use crate::visibility::{Count, DepthBits};

/// A heading, and a line for each method, in columns that are `gap` apart.
pub(crate) fn comparison_table(results: &[MethodResult], gap: usize) -> Vec<String> {
    let mut rows = vec![["method", "ms", "culled", "split", "z tests", "overdraw", "wrong"].map(str::to_owned)];
    rows.extend(results.iter().map(comparison_row));
    aligned(&rows, gap)
}

fn comparison_row(result: &MethodResult) -> [String; 7] {
    [
        result.method.to_string(),
        milliseconds(result.time),
        brief(result.culled() as usize),
        brief(result.counts[Count::Splits] as usize),
        brief(result.counts[Count::DepthComparisons] as usize),
        format!("{:.2}", result.overdraw),
        brief(result.wrong_pixels),
    ]
}

/// To three significant digits, down to a microsecond.
fn milliseconds(time: Duration) -> String {
    let milliseconds = time.as_secs_f64() * 1e3;
    let decimals = (2.0 - milliseconds.log10().floor()).clamp(0.0, 3.0) as usize;
    format!("{milliseconds:.decimals$}")
}

/// What would puzzle a reader of the table.
pub(crate) fn comparison_notes(bits: DepthBits) -> [&'static str; 2] {
    let wrong = match bits {
        DepthBits::Float => "An exact method's odd wrong pixel is on an edge, where rounding decides.",
        _ => "With integer depths the z-buffer can be wrong too: floats are the judge.",
    };
    ["The painter's z tests are its sort's: one depth a polygon, none a pixel.", wrong]
}

/// The first column is aligned to the left, and the others to the right.
fn aligned<const COLUMNS: usize>(rows: &[[String; COLUMNS]], gap: usize) -> Vec<String> {
    let mut lines = vec![String::new(); rows.len()];
    for column in 0..COLUMNS {
        let width = rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        for (line, row) in lines.iter_mut().zip(rows) {
            let text = &row[column];
            let padded = if column == 0 { format!("{text:<width$}") } else { format!("{text:>0$}", width + gap) };
            line.push_str(&padded);
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_has_three_digits() {
        let times = [4, 123, 1_234, 56_780, 2_000_000].map(|micros| milliseconds(Duration::from_micros(micros)));
        assert_eq!(times, ["0.004", "0.123", "1.23", "56.8", "2000"]);
    }
}
