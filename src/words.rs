//! Numbers and names as people read them, the same in the viewer and from the commands.

use glam::DVec3;

use crate::geometry::Plane;
use crate::partition::{Branch, Divider, Node};
use crate::render::MethodResult;
use crate::scene::Scene;
use crate::visibility::Count;

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

/// 69,451.
pub(crate) fn grouped(count: impl ToString) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// 69k, 4.4M.
pub(crate) fn brief(count: usize) -> String {
    match count {
        ..10_000 => count.to_string(),
        10_000..1_000_000 => format!("{}k", count / 1000),
        _ => format!("{:.1}M", count as f64 / 1e6),
    }
}

/// 1 triangle, 2 triangles.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Four significant digits.
pub(crate) fn number(value: f64) -> String {
    to_scale(value, value)
}

/// To the decimal place that gives `scale` four significant digits, so a survey coordinate keeps its detail.
pub(crate) fn to_scale(value: f64, scale: f64) -> String {
    let decimals = if scale.is_normal() { 3 - scale.abs().log10().floor() as i32 } else { 0 };
    if decimals > 8 || value.abs() >= 1e12 {
        return format!("{value:.2e}");
    }
    let text = format!("{value:.*}", decimals.max(0) as usize);
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

pub(crate) fn vector(vector: DVec3, scale: f64) -> String {
    vector.to_array().map(|value| to_scale(value, scale)).join(", ")
}

/// A point of scene space, in the file's coordinates.
pub(crate) fn point(scene: &Scene, point: DVec3) -> String {
    vector(scene.origin + point, scene.radius())
}

/// 3.2 × 1 × 0.5.
pub(crate) fn dimensions(scene: &Scene) -> String {
    scene.bounds.size().to_array().map(|side| to_scale(side.into(), scene.radius())).join(" × ")
}

/// A plane of scene space, as an equation in the file's coordinates.
fn plane(scene: &Scene, plane: Plane) -> String {
    let (normal, offset) = (plane.normal, plane.offset + plane.normal.dot(scene.origin));
    let axis = normal.abs().max_position();
    if normal[axis].abs() > 0.999_999 {
        return format!("{} = {}", AXES[axis], to_scale(offset / normal[axis], scene.radius() * 10.0));
    }
    let terms =
        (0..3).filter(|&axis| normal[axis].abs() >= 0.005).map(|axis| format!("{:+.2}{}", normal[axis], AXES[axis]));
    format!(
        "{} = {}",
        terms.collect::<String>().trim_start_matches('+').replace("0.", "."),
        to_scale(offset, scene.radius() * 10.0)
    )
}

/// How a node divides its space, with the name of the object whose plane it uses.
pub(crate) fn divider(scene: &Scene, node: &Node) -> String {
    match node.division().map(|division| division.divider) {
        Some(Divider::Plane { plane: cut, triangle: Some(triangle) }) if scene.objects.len() > 1 => {
            format!("{}: {}", scene.object(scene.triangles.run_of(triangle as usize).object).name, plane(scene, cut))
        }
        Some(Divider::Plane { plane: cut, .. }) => plane(scene, cut),
        Some(Divider::Octants { centre }) => {
            format!("at {}", vector(scene.to_file_space(centre), scene.radius() * 10.0))
        }
        Some(Divider::Leaf) => "leaf".to_owned(),
        None => "…".to_owned(),
    }
}

/// F, B, or the signs of an octant.
pub(crate) fn branch(branch: Branch) -> String {
    match branch {
        Branch::Front => "F".to_owned(),
        Branch::Back => "B".to_owned(),
        Branch::Octant(bits) => (0..3).map(|axis| if bits >> axis & 1 == 1 { '+' } else { '-' }).collect(),
    }
}

/// A heading, and a line for each method, in columns that are `gap` apart.
pub(crate) fn comparison_table(results: &[MethodResult], gap: usize) -> Vec<String> {
    let row = |result: &MethodResult| {
        let [culled, splits, comparisons] =
            [result.culled(), result.counts[Count::Splits], result.counts[Count::DepthComparisons]]
                .map(|count| brief(count as usize));
        let (time, overdraw) = (format!("{:.1}", result.time.as_secs_f64() * 1e3), format!("{:.2}", result.overdraw));
        [result.method.to_string(), time, culled, splits, comparisons, overdraw, brief(result.wrong_pixels)]
    };
    let heading = ["method", "ms", "culled", "split", "z tests", "overdraw", "wrong"].map(str::to_owned);
    let rows: Vec<_> = std::iter::once(heading).chain(results.iter().map(row)).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let cell = |(column, text): (usize, &String)| match column {
        0 => format!("{text:<0$}", width(0)),
        _ => format!("{text:>0$}", width(column) + gap),
    };
    rows.iter().map(|row| row.iter().enumerate().map(cell).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_keep_what_matters() {
        assert_eq!([2.0, 0.012_345_6, -1e-12, 12_345.6, 0.0].map(number), ["2", "0.01235", "-1.00e-12", "12346", "0"]);
        assert_eq!(to_scale(4_500_000.123_456, 2.0), "4500000.123");
        assert_eq!(to_scale(-1e-9, 2.0), "0");
        assert_eq!([grouped(1_234_567), brief(69_451), counted(1, "line")], ["1,234,567", "69k", "1 line"]);
    }
}
