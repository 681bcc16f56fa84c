//! The settings of a view, in one table, as f3d has in its `options.json`.
//!
//! A row of `table.rs` gives a setting its flag and its place in `--help`, `HITHER_OPTS` and the manual. The same row
//! gives the viewer's key, palette commands and status message, the flag that `y` prints, the line in
//! `docs/commands.md`, and the library's setter. Every setting's value lives in a [`Preset`](crate::render::Preset).

mod choice;
mod row;
mod table;
mod values;

use strum::VariantArray;

pub use choice::ParseError;
pub(crate) use choice::{Choice, Variant};
pub(crate) use row::Row;
pub(crate) use table::Setting;
pub(crate) use values::{Kind, Parsed, number};

use crate::camera::{Framing, Projection};

pub(crate) fn rows() -> impl Iterator<Item = (Setting, &'static Row)> {
    Setting::VARIANTS.iter().map(|&setting| (setting, setting.row()))
}

/// Refuses camera settings that are each valid, but contradict each other.
pub(crate) fn check_camera(&Framing { eye, target, near, far, projection, .. }: &Framing) -> Parsed<()> {
    if eye.zip(target).is_some_and(|(eye, target)| eye.distance(target) < 1e-25) {
        return Err("--eye and --target are the same point".to_owned());
    }
    if projection == Projection::Perspective && [near, far].into_iter().flatten().any(|distance| distance < 1e-30) {
        return Err("--near and --far must be above 0, unless --ortho is given".to_owned());
    }
    if near.zip(far).is_some_and(|(near, far)| near >= far) {
        return Err("--near must be less than --far".to_owned());
    }
    Ok(())
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    /// Checks the generated part of a page under `docs`. With `UPDATE_DOCS` set, it rewrites that part instead.
    pub(crate) fn assert_page_holds(page: &str, expected: &str) {
        const BEGIN: &str = "<!-- Generated. `UPDATE_DOCS=1 cargo test --lib docs` rewrites it. -->\n\n";
        const END: &str = "\n<!-- End of the generated part. -->";

        let path = format!("{}/docs/{page}", env!("CARGO_MANIFEST_DIR"));
        let text = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        let (before, rest) = text.split_once(BEGIN).unwrap();
        let (found, after) = rest.split_once(END).unwrap();
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, [before, BEGIN, expected, END, after].concat()).unwrap();
        } else {
            assert_eq!(found, expected, "docs/{page} is out of date; run this test with UPDATE_DOCS=1");
        }
    }

    #[test]
    fn the_docs_list_every_setting() {
        let mut table = "| Flag | Meaning | Default | Key | In the library |\n|---|---|---|---|---|\n".to_owned();
        for (_, row) in rows() {
            let mut meaning = row.help.to_owned();
            let mut default = row.default.unwrap_or_default().to_owned();
            let names: Vec<_> = row.value.variants().iter().map(|variant| format!("`{}`", variant.name)).collect();
            if row.placeholder().is_some() && !names.is_empty() {
                meaning += &format!(". One of {}", names.join(", "));
                default = row.default_variant().map_or(default, |name| format!("`{name}`"));
            }
            if row.value.is_repeated() {
                meaning += ". May be repeated";
            }
            let keys = row.keys.map_or(String::new(), |keys| format!("`{}`", keys.names));
            table += &format!("| `--{}` | {meaning} | {default} | {keys} | `{}` |\n", row.flag, row.setter);
        }
        assert_page_holds("commands.md", &table);
    }

    #[test]
    fn every_row_has_a_setter_and_every_enum_has_a_key() {
        for (setting, row) in rows() {
            let variants = row.value.variants().len();
            assert!(!row.setter.is_empty(), "{setting:?}");
            assert_eq!(row.keys.is_some(), variants > 0, "{setting:?}");
            assert!(row.placeholder().is_some() || variants == 2, "{setting:?} cannot be a switch");
        }
    }
}
