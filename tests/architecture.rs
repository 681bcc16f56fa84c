//! Checks the rules of docs/architecture.md against the source.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module may use those in its own row and in the rows above it.
const LAYERS: &[&[&str]] = &[
    &["geometry", "colour", "medium", "simd", "memory", "parallel"],
    &["data"],
    &["load"],
    &["derive"],
    &["scene"],
    &["inspect"],
    &["evaluate"],
    &["camera"],
    &["partition"],
    &["raster"],
    &["visibility"],
    &["shade", "pick"],
    &["render"],
    &["cells", "words"],
    &["api", "compose"],
    &["options"],
    &["terminal"],
    &["app"],
    &["cli"],
];

/// The names from the crate's root down to a module or an item.
type ItemPath = Vec<String>;

/// One file, without its comments, its strings and its tests.
struct Module {
    path: ItemPath,
    tokens: Vec<String>,
    /// The paths that the file names, in `use` declarations and elsewhere.
    uses: Vec<ItemPath>,
    /// The file's re-exports, by the name that it gives each.
    reexports: BTreeMap<String, ItemPath>,
}

#[test]
fn imports_point_up_the_table_of_layers() {
    let row_of = |path: &ItemPath| {
        let row = LAYERS.iter().position(|row| row.contains(&path[0].as_str()));
        row.unwrap_or_else(|| panic!("{} is in no layer", path[0]))
    };
    let mut downwards = Vec::new();
    for (user, used) in dependencies() {
        if row_of(&used) > row_of(&user) {
            downwards.push(format!("{} uses {}", user.join("::"), used.join("::")));
        }
    }
    assert!(downwards.is_empty(), "{downwards:#?}");
}

#[test]
fn imports_run_in_no_circle_within_a_folder() {
    // A dependency is counted in the deepest folder that holds both of its ends, as an edge between two of that
    // folder's entries.
    let mut edges = BTreeSet::new();
    for (user, used) in dependencies() {
        let shared = user.iter().zip(&used).take_while(|(one, other)| one == other).count();
        let in_folder = |path: &ItemPath| path[..path.len().min(shared + 1)].join("::");
        edges.insert((in_folder(&user), in_folder(&used)));
    }
    // Edges are pruned until each one's ends both use and are used. Only cycles survive that.
    loop {
        let (users, used): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
        let before = edges.len();
        edges.retain(|(from, to)| used.contains(from) && users.contains(to));
        if edges.len() == before {
            break;
        }
    }
    assert!(edges.is_empty(), "{edges:?}");
}

#[test]
fn the_shader_takes_only_the_buffer_from_visibility() {
    let mut taken = BTreeSet::new();
    for (user, used) in dependencies() {
        if user[0] == "shade" && used[0] == "visibility" {
            taken.insert(used.join("::"));
        }
    }
    assert_eq!(Vec::from_iter(taken), ["visibility::buffer"]);
}

#[test]
fn the_app_does_not_use_clap() {
    let layers_with_clap: BTreeSet<_> = modules()
        .into_iter()
        .filter(|module| is_in_a_layer(module) && module.tokens.iter().any(|token| token == "clap"))
        .map(|module| module.path[0].clone())
        .collect();
    assert!(layers_with_clap.contains("cli"));
    assert!(!layers_with_clap.contains("app"));
}

#[test]
fn the_reader_of_the_source_sees_every_kind_of_path() {
    let source = r#"
        mod child;
        pub(crate) use child::Passed;
        use super::sibling::{self, One, deep::{Two as Second}};
        // crate::comment
        fn f() { crate::top::g("crate::string", '"'); child::h(); std::mem::drop(()); }
        #[cfg(test)]
        mod tests { use crate::fixtures; }
    "#;
    let module = Module::parse(vec!["a".to_owned(), "b".to_owned()], source);
    let uses: Vec<_> = module.uses.iter().map(|path| path.join("::")).collect();
    assert_eq!(uses, ["a::sibling", "a::sibling::One", "a::sibling::deep::Two", "top::g", "a::b::child::h"]);
    assert_eq!(module.reexports["Passed"].join("::"), "a::b::child::Passed");
}

/// Only the crate's root is in no layer.
fn is_in_a_layer(module: &Module) -> bool {
    !module.path.is_empty()
}

/// Pairs each module with every other module that defines something that it uses.
fn dependencies() -> BTreeSet<(ItemPath, ItemPath)> {
    let modules = modules();
    let mut pairs = BTreeSet::new();
    for user in modules.iter().filter(|module| is_in_a_layer(module)) {
        for item in &user.uses {
            let used = defining_module(item, &modules);
            // A macro's `crate::$name` resolves no further than the root.
            if used != user.path && !used.is_empty() {
                pairs.insert((user.path.clone(), used));
            }
        }
    }
    pairs
}

/// Finds the module that defines an item, following re-exports.
fn defining_module(item: &[String], modules: &[Module]) -> ItemPath {
    let enclosing = modules.iter().filter(|module| item.starts_with(&module.path));
    let module = enclosing.max_by_key(|module| module.path.len()).expect("the root encloses everything");
    match item.get(module.path.len()).and_then(|name| module.reexports.get(name)) {
        Some(original) => defining_module(original, modules),
        None => module.path.clone(),
    }
}

fn modules() -> Vec<Module> {
    let mut modules = Vec::new();
    let mut folders = vec![(Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), ItemPath::new())];
    while let Some((folder, folder_path)) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let file = entry.unwrap().path();
            let stem = file.file_stem().unwrap().to_str().unwrap();
            let path = match stem {
                "tests" | "fixtures" | "main" => continue,
                "lib" | "mod" => folder_path.clone(),
                _ => joined(&folder_path, stem),
            };
            if file.is_dir() {
                folders.push((file, path));
            } else if file.extension().is_some_and(|extension| extension == "rs") {
                modules.push(Module::parse(path, &fs::read_to_string(file).unwrap()));
            }
        }
    }
    modules
}

fn joined(path: &[String], name: &str) -> ItemPath {
    [path, &[name.to_owned()]].concat()
}

impl Module {
    fn parse(path: ItemPath, source: &str) -> Self {
        // A file's own tests come last in it.
        let tokens = tokenise(source.split("mod tests {").next().unwrap());
        let mut module = Self { path, tokens: tokens.clone(), uses: Vec::new(), reexports: BTreeMap::new() };
        let mut rest = &tokens[..];
        while let Some((first, after)) = rest.split_first() {
            if first == "use" {
                let previous = tokens[..tokens.len() - rest.len()].last();
                let is_public = previous.is_some_and(|token| token == "pub" || token == ")");
                rest = after;
                module.add(read_paths(&mut rest, &[]), is_public);
            } else if first == "in" && after.first().is_some_and(|token| token == "crate") {
                // `pub(in crate::x)` uses nothing.
                rest = after;
                read_paths(&mut rest, &[]);
            } else if is_name(first) && after.first().is_some_and(|token| token == "::") {
                module.add(read_paths(&mut rest, &[]), false);
            } else {
                rest = after;
            }
        }
        module
    }

    fn add(&mut self, named: Vec<(String, ItemPath)>, is_reexport: bool) {
        for (name, written) in named {
            let Some(path) = self.resolve(&written) else { continue };
            if is_reexport {
                self.reexports.insert(name, path);
            } else {
                self.uses.push(path);
            }
        }
    }

    /// Makes a path absolute. Returns `None` if it leads into another crate, or begins with an imported name.
    fn resolve(&self, written: &[String]) -> Option<ItemPath> {
        let first = written.first()?;
        let is_child = self.tokens.windows(2).any(|pair| pair[0] == "mod" && pair[1] == *first);
        if !is_child && !["crate", "super", "self"].contains(&first.as_str()) {
            return None;
        }
        let mut path = self.path.clone();
        for name in written {
            match name.as_str() {
                "crate" => path.clear(),
                "super" => _ = path.pop(),
                "self" => {}
                _ => path.push(name.clone()),
            }
        }
        Some(path)
    }
}

/// Takes `a::b` or `a::{b, c::d as e}` from the front of the tokens. Each path comes with the name that it binds.
fn read_paths(tokens: &mut &[String], prefix: &[String]) -> Vec<(String, ItemPath)> {
    if skip(tokens, "{") {
        let mut paths = Vec::new();
        while !skip(tokens, "}") {
            paths.extend(read_paths(tokens, prefix));
            skip(tokens, ",");
        }
        return paths;
    }
    let mut name = tokens.split_off_first().unwrap();
    let path = joined(prefix, name);
    if skip(tokens, "::") {
        return read_paths(tokens, &path);
    }
    if skip(tokens, "as") {
        name = tokens.split_off_first().unwrap();
    }
    vec![(name.clone(), path)]
}

fn skip(tokens: &mut &[String], wanted: &str) -> bool {
    let is_next = tokens.first().is_some_and(|token| token == wanted);
    if is_next {
        tokens.split_off_first();
    }
    is_next
}

fn is_name(token: &str) -> bool {
    token.starts_with(is_name_character)
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Splits source code into names, `::` and single punctuation marks, and drops comments and strings.
fn tokenise(mut source: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    while let Some(first) = source.chars().next() {
        if let Some(length) = length_of_comment_or_string(source) {
            source = &source[length..];
            continue;
        }
        let length = if is_name_character(first) {
            source.find(|character| !is_name_character(character)).unwrap_or(source.len())
        } else if source.starts_with("::") {
            2
        } else {
            first.len_utf8()
        };
        if !first.is_whitespace() {
            tokens.push(source[..length].to_owned());
        }
        source = &source[length..];
    }
    tokens
}

fn length_of_comment_or_string(source: &str) -> Option<usize> {
    for (open, close) in [("//", "\n"), ("r#\"", "\"#"), ("'\"", "'"), ("'\\\"", "'")] {
        if let Some(inside) = source.strip_prefix(open) {
            return Some(open.len() + inside.find(close)? + close.len());
        }
    }
    let mut characters = source.strip_prefix('"')?.char_indices();
    while let Some((index, character)) = characters.next() {
        match character {
            '"' => return Some(index + 2),
            '\\' => _ = characters.next(),
            _ => {}
        }
    }
    None
}
