//! Rewrites an MTL file with only the statements that hither uses, spelled as tobj wants them.

use std::borrow::Cow;

use glam::DVec3;

use crate::load::formats::obj::statements::{Statements, without_comment};
use crate::load::source::{Companion, Source};
use crate::load::text::{self, excerpt};

pub(super) fn rewrite(file: &Companion, source: &mut Source) -> String {
    let file_name = file.path.file_name().unwrap_or_default().display();
    let bytes = text::narrow(Cow::Borrowed(&file.bytes));
    let mut tidy = String::new();
    for statement in Statements::new(&text::decode(&bytes)) {
        let (keyword, arguments) = statement.parts();
        let has_arguments = !arguments.trim().is_empty();
        let name = without_comment(arguments);
        let line = match &*keyword {
            "newmtl" if has_arguments => Some(format!("newmtl {name}")),
            "newmtl" => Some("newmtl (null)".to_owned()),
            "kd" => diffuse_colour_in(arguments).map(|DVec3 { x, y, z }| format!("Kd {x} {y} {z}")),
            "ke" => colour_in(arguments).map(|DVec3 { x, y, z }| format!("Ke {x} {y} {z}")),
            "d" => numbers_in(arguments).last().map(|value| format!("d {value}")),
            "tr" => numbers_in(arguments).last().map(|value| format!("Tr {value}")),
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

fn colour_in(arguments: &str) -> Option<DVec3> {
    match numbers_in(arguments)[..] {
        [grey] => Some(DVec3::splat(grey)),
        [red, green, blue, ..] => Some(DVec3::new(red, green, blue)),
        _ => None,
    }
}

/// Some exporters write it from 0 to 255. An emission may really be above 1.
fn diffuse_colour_in(arguments: &str) -> Option<DVec3> {
    let colour = colour_in(arguments)?;
    Some(if colour.max_element() > 2.0 { colour / 255.0 } else { colour })
}
