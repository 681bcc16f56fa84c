//! Rewrites an MTL file with only the statements that hither uses, spelled as tobj wants them, and with its
//! colours as linear light.

use glam::{DVec3, Mat3, Vec3};

use crate::colour::linear_from_fractions;
use crate::load::formats::obj::statements::{Statements, without_comment};
use crate::load::source::{Companion, Source};
use crate::load::text::{self, excerpt};

/// From CIE XYZ to linear light with sRGB's primaries.
const FROM_XYZ: Mat3 = Mat3::from_cols(
    Vec3::new(3.2406, -0.9689, 0.0557),
    Vec3::new(-1.5372, 1.8758, -0.2040),
    Vec3::new(-0.4986, 0.0415, 1.0570),
);

/// Who wrote a file, by its first comment.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exporter {
    /// Its colours are linear light. As Blender3D it did not yet manage them.
    Blender,
    /// It writes `illum 0` on every material, and does not mean it.
    Tinkercad,
    Other,
}

pub(super) fn rewrite(file: &Companion, source: &mut Source) -> String {
    let file_name = file.path.file_name().unwrap_or_default().display();
    let text = text::decode(&file.bytes);
    let exporter = Exporter::of(&text);
    let mut tidy = String::new();
    for statement in Statements::new(&text) {
        let (keyword, arguments) = statement.parts();
        let has_arguments = !arguments.trim().is_empty();
        let name = without_comment(arguments);
        let line = match &*keyword {
            "newmtl" if has_arguments => Some(format!("newmtl {name}")),
            "newmtl" => Some("newmtl (null)".to_owned()),
            "kd" => colour_in(arguments, exporter, diffuse_fractions).map(|Vec3 { x, y, z }| format!("Kd {x} {y} {z}")),
            "ke" => {
                colour_in(arguments, exporter, |fractions| fractions).map(|Vec3 { x, y, z }| format!("Ke {x} {y} {z}"))
            }
            "d" => numbers_in(arguments).last().map(|value| format!("d {value}")),
            "tr" => numbers_in(arguments).last().map(|value| format!("Tr {value}")),
            "illum" if numbers_in(arguments) == [0.0] && exporter != Exporter::Tinkercad => Some("illum 0".to_owned()),
            "map_kd" if has_arguments => Some(format!("map_Kd {name}")),
            "map_d" if has_arguments => Some(format!("map_d {name}")),
            "map_ke" if has_arguments => Some(format!("map_Ke {name}")),
            _ => continue,
        };
        if let Some(line) = line {
            tidy.push_str(&line);
            tidy.push('\n');
        } else {
            let skipped = excerpt(&format!("{keyword} {arguments}"));
            source.warn(format_args!("{file_name}: line {}: skipped {skipped}", statement.line));
        }
    }
    tidy
}

/// Words that are not numbers, such as `-halo`, are passed over.
fn numbers_in(arguments: &str) -> Vec<f64> {
    text::words(arguments).filter_map(text::number).filter(|value| value.is_finite()).collect()
}

/// None for a spectrum, which is in a file of its own.
fn colour_in(arguments: &str, exporter: Exporter, to_fractions: fn(Vec3) -> Vec3) -> Option<Vec3> {
    let numbers = match numbers_in(arguments)[..] {
        [grey] => DVec3::splat(grey).as_vec3(),
        [red, green, blue, ..] => DVec3::new(red, green, blue).as_vec3(),
        _ => return None,
    };
    let linear = match (text::first_word(arguments).to_ascii_lowercase().as_str(), exporter) {
        ("spectral", _) => return None,
        ("xyz", _) => FROM_XYZ * numbers,
        (_, Exporter::Blender) => to_fractions(numbers),
        _ => linear_from_fractions(to_fractions(numbers)),
    };
    Some(linear.max(Vec3::ZERO).min(Vec3::ONE))
}

/// Some exporters write it from 0 to 255. An emission may really be above 1.
fn diffuse_fractions(colour: Vec3) -> Vec3 {
    if colour.max_element() > 2.0 { colour / 255.0 } else { colour }
}

impl Exporter {
    fn of(text: &str) -> Self {
        let first_line = text.trim_start().split(['\n', '\r']).next().unwrap_or_default().to_ascii_lowercase();
        match first_line.strip_prefix('#').map(str::trim_start) {
            Some(comment) if text::first_word(comment) == "blender" => Self::Blender,
            Some(comment) if comment.contains("tinkercad") => Self::Tinkercad,
            _ => Self::Other,
        }
    }
}
