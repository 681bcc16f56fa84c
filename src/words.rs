//! Formats numbers and names for people to read, in the same way for the viewer and the commands.

use std::time::Duration;

use glam::DVec3;
use unicode_width::UnicodeWidthStr;

use crate::data::{ObjectId, length_of, printable};
use crate::geometry::{AXIS_NAMES, Plane, Side};
use crate::inspect::{Defect, DefectCounts, DefectKind, Leak};
use crate::partition::{Branch, Divider, Node};
use crate::pick::Estimate;
use crate::render::MethodResult;
use crate::scene::{Field, Outliers, Scene, Variable};
use crate::visibility::{Count, DepthBits};

/// Formats a count with thousands separators: `69,451`.
pub(crate) fn grouped(count: impl ToString) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// Formats a count for the viewer, which has less room: `69,451`, but `4.4M`.
pub(crate) fn brief(count: usize) -> String {
    match count {
        ..1_000_000 => grouped(count),
        _ => format!("{:.1}M", count as f64 / 1e6),
    }
}

/// Formats a count with its noun: `1 triangle`, `4,444,864 triangles`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {}", grouped(count), plural(noun, count))
}

/// Formats a [`brief`] count with its noun: `1 triangle`, `4.4M triangles`.
pub(crate) fn briefly_counted(count: usize, noun: &str) -> String {
    format!("{} {}", brief(count), plural(noun, count))
}

fn plural(noun: &str, count: usize) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with('x') || noun.ends_with("ss") => "es",
        _ => "s",
    };
    format!("{noun}{ending}")
}

/// Formats an ordinal: `1st`, `12th`, `23rd`.
pub(crate) fn ordinal(number: usize) -> String {
    let ending = match (number % 10, number % 100) {
        (_, 11..=13) => "th",
        (1, _) => "st",
        (2, _) => "nd",
        (3, _) => "rd",
        _ => "th",
    };
    format!("{number}{ending}")
}

/// Formats a number to four significant digits.
pub(crate) fn number(value: f64) -> String {
    to_scale(value, value)
}

/// Formats a positive number as [`number`] does, or with an exponent if it would begin with many zeros.
pub(crate) fn small_number(value: f64) -> String {
    if value < 1e-4 { format!("{value:.1e}") } else { number(value) }
}

/// Formats `value` to the decimal place that gives `scale` four significant digits. A survey coordinate, far from zero,
/// thus keeps its detail.
pub(crate) fn to_scale(value: f64, scale: f64) -> String {
    let decimals = if scale.is_normal() { 3 - scale.abs().log10().floor() as i32 } else { 0 };
    if decimals > 8 || value.abs() >= 1e12 {
        return format!("{value:.2e}");
    }
    with_decimals(value, decimals.max(0) as usize)
}

/// Formats `value` with at most this many decimals.
fn with_decimals(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    match without_trailing_zeros(&text) {
        "-0" => "0".to_owned(),
        trimmed => trimmed.to_owned(),
    }
}

fn without_trailing_zeros(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

/// Formats a measured length so that only its last digit may be in doubt: `100`, `123.288`, `≈96`.
pub(crate) fn estimate(Estimate { value, error }: Estimate, scene: &Scene) -> String {
    // Narrowing the vertices to `f32` leaves about six digits of their coordinates.
    let finest = 10_f64.powf((f64::from(scene.bulk.magnitude()).max(scene.radius()) * 2e-6).log10().ceil());
    if error < finest {
        return to_place(value, finest);
    }
    format!("≈{}", to_place(value, 10_f64.powf((2.0 * error).log10().floor()).max(finest)))
}

/// Formats `value` rounded to a multiple of `place`, which is a power of ten.
fn to_place(value: f64, place: f64) -> String {
    let rounded = (value / place).round() * place;
    // The scale is 1001 times the place, not 1000, so that rounding cannot take it below the power of ten.
    if rounded == 0.0 { "0".to_owned() } else { to_scale(rounded, place * 1001.0) }
}

/// Shortens a name to `width` columns by cutting out its middle, since the names in a model often differ only at the
/// end.
pub(crate) fn shortened(name: &str, width: usize) -> String {
    if name.width() <= width {
        return name.to_owned();
    }
    let room = width.saturating_sub(1);
    let starts = || name.char_indices().map(|(start, _)| start);
    // No character is wider than two columns, but many may have no width.
    let near_the_end = starts().rev().take(4 * room);
    let tail = near_the_end.take_while(|&start| name[start..].width() <= room.div_ceil(2)).last().unwrap_or(name.len());
    let room = room - name[tail..].width();
    let head = starts().take(4 * room + 1).take_while(|&end| name[..end].width() <= room).last().unwrap_or(0);
    format!("{}…{}", &name[..head], &name[tail..])
}

/// Formats an object's name after its parent's, as in `Snowman2/body`, since many objects may share a name. If room is
/// short, the parent's name is shortened first.
pub(crate) fn name_with_parent(scene: &Scene, object: ObjectId, width: usize) -> String {
    let name = &scene.object(object).name;
    let Some(parent) = scene.object(object).parent else { return shortened(name, width) };
    let parent = shortened(&scene.object(parent).name, width.saturating_sub(name.width() + 1).max(width / 3));
    format!("{parent}/{}", shortened(name, width.saturating_sub(parent.width() + 1)))
}

/// Formats a field's value, with enough digits to tell it from others in a range of this `width`.
pub(crate) fn within_range(value: f64, width: f64) -> String {
    let magnitude = value.abs().max(width);
    if value == 0.0 || !value.is_finite() {
        return (value + 0.0).to_string();
    }
    let digits_before_width = (magnitude.log10().floor() - width.log10().floor()).clamp(0.0, 12.0);
    if (1e-4..1e7).contains(&magnitude) {
        let decimals = (3.0 - magnitude.log10().floor() + digits_before_width).max(0.0) as usize;
        return with_decimals(value, decimals);
    }
    let text = format!("{value:.*e}", 2 + digits_before_width as usize);
    let (digits, exponent) = text.split_once('e').unwrap_or_default();
    format!("{}e{exponent}", without_trailing_zeros(digits))
}

/// Formats a field's value at a point: `107.5` for a scalar, or `5 (0, 3, 4)` for a vector and its length.
pub(crate) fn field_value(field: &Field, components: &[f64]) -> String {
    let width = field.summary(None).usual.map_or(0.0, |range| range.high - range.low);
    let spelled = |value: f64| match value {
        _ if !value.is_finite() || (value.fract() == 0.0 && value.abs() < 1e10) => (value + 0.0).to_string(),
        _ if width > 0.0 => within_range(value, width.min(value.abs())),
        _ => number(value),
    };
    let listed = components.iter().map(|&value| spelled(value)).collect::<Vec<_>>().join(", ");
    if components.len() == 1 { listed } else { format!("{} ({listed})", spelled(length_of(components.to_vec()))) }
}

pub(crate) fn no_such_field(name: &str, scene: &Scene) -> String {
    const MOST_LISTED: usize = 30;

    let mut names: Vec<_> = Variable::all(scene).take(MOST_LISTED + 1).map(|variable| variable.name(scene)).collect();
    if names.len() > MOST_LISTED {
        names[MOST_LISTED] = "…".to_owned();
    }
    format!("no field is named `{}`; there are {}", printable(name), names.join(", "))
}

/// Formats a vector: `1, 0.5, -2`.
pub(crate) fn vector(vector: DVec3, scale: f64) -> String {
    vector.to_array().map(|value| to_scale(value, scale)).join(", ")
}

/// Formats a point of scene space in the file's coordinates.
pub(crate) fn point(scene: &Scene, point: DVec3) -> String {
    vector(scene.origin + point, scene.radius())
}

/// Formats the size of a box: `3.2 × 1 × 0.5`.
pub(crate) fn dimensions(size: DVec3) -> String {
    size.to_array().map(|side| to_scale(side, size.length() / 2.0)).join(" × ")
}

/// Says why a surface has no volume: `5 holes, 3 misoriented edges`.
pub(crate) fn leak(leak: Leak) -> String {
    match leak {
        Leak::NoFaces => "it has no faces".to_owned(),
        Leak::NoThickness => "it encloses nothing".to_owned(),
        Leak::Tangled => "too many shells overlap".to_owned(),
        Leak::NegativeVolume => "a negative volume cuts it".to_owned(),
        Leak::Edges { holes, non_manifold, misoriented } => listed_defects([
            (DefectKind::Hole, holes),
            (DefectKind::NonManifoldEdge, non_manifold),
            (DefectKind::MisorientedEdge, misoriented),
        ]),
    }
}

/// Lists the numbers of defects: `5 holes, 1 duplicate face`.
pub(crate) fn defect_counts(counts: DefectCounts) -> String {
    // A hole whose rim runs through several objects is counted in the first, so the others have only open edges.
    if counts.open_edges > 0 && counts.kinds().next().is_none() {
        return counted(counts.open_edges, "open edge");
    }
    listed_defects(counts.kinds().map(|kind| (kind, counts.of(kind))))
}

pub(crate) fn listed_defects(counts: impl IntoIterator<Item = (DefectKind, usize)>) -> String {
    let present = counts.into_iter().filter(|&(_, count)| count > 0);
    present.map(|(kind, count)| counted(count, defect_noun(kind))).collect::<Vec<_>>().join(", ")
}

pub(crate) fn defect_noun(kind: DefectKind) -> &'static str {
    match kind {
        DefectKind::Hole => "hole",
        DefectKind::NonManifoldEdge => "non-manifold edge",
        DefectKind::MisorientedEdge => "misoriented edge",
        DefectKind::DegenerateFace => "degenerate face",
        DefectKind::DuplicateFace => "duplicate face",
        DefectKind::IntersectingFace => "intersecting face",
        DefectKind::InvertedShell => "inverted shell",
    }
}

/// Describes a defect's extent: `80 edges`, `4 faces` or `face 17`.
pub(crate) fn defect_size(defect: &Defect) -> String {
    match defect.kind {
        DefectKind::Hole | DefectKind::NonManifoldEdge | DefectKind::MisorientedEdge => {
            counted(defect.lines.len(), "edge")
        }
        DefectKind::DegenerateFace | DefectKind::DuplicateFace => format!("face {}", defect.faces[0]),
        DefectKind::IntersectingFace | DefectKind::InvertedShell => counted(defect.faces.len(), "face"),
    }
}

/// Lists the numbers of outliers: `5 far points and 1 far triangle`.
pub(crate) fn outliers(Outliers { triangles, lines, points }: Outliers) -> String {
    let counts = [(points, "far point"), (lines, "far line"), (triangles, "far triangle")];
    let present = counts.into_iter().filter(|&(count, _)| count > 0);
    present.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(" and ")
}

/// Formats a plane of scene space as an equation in the file's coordinates: `z = -3` or `.71x-.71y = 2`.
fn equation(scene: &Scene, plane: Plane) -> String {
    let normal = plane.normal;
    let offset = plane.offset + normal.dot(scene.origin);
    let axis = normal.abs().max_position();
    if normal[axis].abs() > 0.999_999 {
        return format!("{} = {}", AXIS_NAMES[axis], to_scale(offset / normal[axis], coarse_scale(scene)));
    }
    let mut terms = String::new();
    for (coefficient, axis) in normal.to_array().into_iter().zip(AXIS_NAMES) {
        if coefficient.abs() >= 0.005 {
            terms += &format!("{coefficient:+.2}{axis}");
        }
    }
    let terms = terms.trim_start_matches('+').replace("0.", ".");
    format!("{terms} = {}", to_scale(offset, coarse_scale(scene)))
}

/// Returns a scale that gives one digit fewer than a point gets, so that a tree's lines stay short.
fn coarse_scale(scene: &Scene) -> f64 {
    scene.radius() * 10.0
}

/// Describes how a tree's node divides its space, with the name of the object whose plane it uses.
pub(crate) fn divider(scene: &Scene, node: &Node) -> String {
    let Some(division) = node.division() else { return "…".to_owned() };
    match division.divider {
        Divider::Plane { plane, triangle: Some(triangle) } if scene.objects.len() > 1 => {
            let object = scene.triangles.run_of(triangle as usize).object;
            let mut name = scene.object(object).name.clone();
            if scene.object(object).triangles == scene.triangles.of_same_face(triangle as usize).len() {
                name = piece(&name, division.cuts_of(triangle, scene).iter().map(|cut| cut.keeps));
            }
            format!("{name}: {}", equation(scene, plane))
        }
        Divider::Plane { plane, .. } => equation(scene, plane),
        Divider::Octants { centre } => format!("at {}", vector(scene.to_file_space(centre), coarse_scale(scene))),
        Divider::Leaf => "leaf".to_owned(),
    }
}

/// Names a piece of a split polygon: `6a` or `red b`. Each cut adds a letter: `a` for the piece behind the plane, and
/// `b` for the piece in front.
pub(crate) fn piece(polygon: &str, sides: impl Iterator<Item = Side>) -> String {
    let letters: String = sides.map(|side| if side == Side::Back { 'a' } else { 'b' }).collect();
    let needs_a_space = !letters.is_empty() && !polygon.ends_with(|last: char| last.is_ascii_digit());
    format!("{polygon}{}{letters}", if needs_a_space { " " } else { "" })
}

/// Labels a branch of a tree: `F` for front, `B` for back, or the three signs of an octant.
pub(crate) fn branch(branch: Branch) -> String {
    match branch {
        Branch::Front => "F".to_owned(),
        Branch::Back => "B".to_owned(),
        Branch::Octant(bits) => (0..3).map(|axis| if bits >> axis & 1 == 1 { '+' } else { '-' }).collect(),
    }
}

/// Formats the table that compares the methods: a heading and a line for each, in columns that are `gap` apart.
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

/// Formats a time in milliseconds, to three significant digits but no finer than a microsecond.
fn milliseconds(time: Duration) -> String {
    let milliseconds = time.as_secs_f64() * 1e3;
    let decimals = (2.0 - milliseconds.log10().floor()).clamp(0.0, 3.0) as usize;
    format!("{milliseconds:.decimals$}")
}

/// Returns the notes that explain the comparison table's surprises.
pub(crate) fn comparison_notes(bits: DepthBits) -> [&'static str; 2] {
    let wrong = match bits {
        DepthBits::Float => "An exact method's odd wrong pixel is on an edge, where rounding decides.",
        _ => "With integer depths the z-buffer can be wrong too: floats are the judge.",
    };
    ["The painter's z tests are its sort's: one depth a polygon, none a pixel.", wrong]
}

/// Lays out a table, with the first column aligned to the left and the others to the right.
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
    fn a_number_has_four_significant_digits() {
        assert_eq!([2.0, 0.012_345_6, -1e-12, 12_345.6, 0.0].map(number), ["2", "0.01235", "-1.00e-12", "12346", "0"]);
    }

    #[test]
    fn a_coordinate_has_the_digits_that_matter_at_its_scale() {
        assert_eq!(to_scale(4_500_000.123_456, 2.0), "4500000.123");
        assert_eq!(to_scale(-1e-9, 2.0), "0");
    }

    #[test]
    fn counts_are_easy_to_read() {
        assert_eq!(grouped(1_234_567), "1,234,567");
        assert_eq!([9_999, 12_946, 999_999, 4_460_000].map(brief), ["9,999", "12,946", "999,999", "4.5M"]);
        assert_eq!([1, 2].map(|count| briefly_counted(count, "box")), ["1 box", "2 boxes"]);
        assert_eq!(counted(1, "line"), "1 line");
        assert_eq!([1, 2, 3, 4, 12, 23].map(ordinal), ["1st", "2nd", "3rd", "4th", "12th", "23rd"]);
    }

    #[test]
    fn a_shortened_name_keeps_both_its_ends_and_fits() {
        assert_eq!(shortened("Spring_Link__0_Parts_17", 12), "Sprin…rts_17");
        assert_eq!(shortened("short", 5), "short");
        for width in 1..12 {
            assert!(shortened("歯車の軸受け第二号", width).width() <= width);
        }
    }

    #[test]
    fn a_value_gets_the_digits_that_its_range_needs() {
        assert_eq!(within_range(101_325.25, 2.0), "101325.25");
        assert_eq!(within_range(101_325.000_001, 1e-6), "101325.000001");
        assert_eq!(within_range(2.1e11, 1e11), "2.1e11");
        assert_eq!(within_range(-3.456e-7, 1e-6), "-3.46e-7");
        assert_eq!(within_range(0.0, 1e-6), "0");
    }

    #[test]
    fn a_time_has_three_digits() {
        let times = [4, 123, 1_234, 56_780, 2_000_000].map(|micros| milliseconds(Duration::from_micros(micros)));
        assert_eq!(times, ["0.004", "0.123", "1.23", "56.8", "2000"]);
    }
}
