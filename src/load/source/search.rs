//! Finding a file that a model names as its author's machine spelled it.

use std::fs;
use std::path::{Path, PathBuf};

/// Where people keep textures, beside a model.
const USUAL_FOLDERS: [&str; 6] = ["textures", "texture", "tex", "maps", "images", "../textures"];
/// The most components of a path that are tried.
const LONGEST_TAIL: usize = 16;

/// Tries the path as written, then ever shorter tails of it, then the usual folders; each in any letter case.
pub(super) fn find(folder: &Path, written: &str) -> Option<PathBuf> {
    let written = written.trim().trim_matches('"').trim_start_matches("file://");
    let slashed = written.replace('\\', "/");
    let components: Vec<&str> = slashed.split('/').filter(|part| !part.is_empty() && *part != ".").collect();
    let file_name = components.last()?;

    // Two leading slashes name another machine, on Windows.
    let is_remote = slashed.starts_with("//");
    let as_written = folder.join(written);
    if !is_remote && as_written.exists() {
        return Some(as_written);
    }
    for start in components.len().saturating_sub(LONGEST_TAIL)..components.len() {
        if let Some(path) = follow(folder, &components[start..]) {
            return Some(path);
        }
    }
    for usual in USUAL_FOLDERS {
        let mut components: Vec<&str> = usual.split('/').collect();
        components.push(file_name);
        if let Some(path) = follow(folder, &components) {
            return Some(path);
        }
    }
    None
}

fn follow(folder: &Path, components: &[&str]) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    for name in components {
        path = entry_named(&path, name)?;
    }
    Some(path)
}

/// The entry with this very name, or else with one like it.
fn entry_named(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name);
    if exact.exists() {
        return Some(exact);
    }
    let wanted = normalised(name);
    let entries = fs::read_dir(Path::new(".").join(folder)).ok()?;
    let names = entries.flatten().map(|entry| entry.file_name());
    // The least, so that the choice does not depend on the order in which the system lists them.
    let found = names.filter(|name| normalised(&name.to_string_lossy()) == wanted).min()?;
    Some(folder.join(found))
}

/// Some exporters write underscores for the spaces in a name.
fn normalised(name: &str) -> String {
    name.to_lowercase().replace(' ', "_")
}
