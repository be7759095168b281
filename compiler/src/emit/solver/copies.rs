//! The copy of the specification that a crate holds, so that the places in its comments can be
//! looked up. It reads back as the original does.

use super::Files;
use crate::source::Sources;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Component, Path};

/// Not `spec`, where users may keep the original.
pub const FOLDER: &str = "spec-copy";
/// File systems allow 255 bytes, and a number may still be added.
const LONGEST_NAME: usize = 200;
/// Stands for each folder that an inclusion leaves by `..`, whose name belongs to the machine.
const ANCESTOR: &str = "main";

/// Each file at its path from the main one, as far as that is safe in a path and in the record of a
/// generated folder. An inclusion that would no longer find its file is rewritten.
pub fn copies(sources: &Sources) -> Files {
    let copy_paths = copy_paths(sources);
    let mut files = Vec::new();
    for (file, copy_path) in sources.files().iter().zip(&copy_paths) {
        let (mut text, mut copied) = (String::new(), 0);
        for (span, target) in sources.links().filter(|&(span, _)| sources.file(span) == file) {
            let path = file.range(file.span_of(file.slice(span).trim_matches(['"', '\''])));
            text += &file.text[copied..path.start];
            text += &relative_path(&copy_path[..copy_path.len() - 1], &copy_paths[target]);
            copied = path.end;
        }
        files.push((format!("{FOLDER}/{}", copy_path.join("/")), text + &file.text[copied..]));
    }
    files
}

/// The path to the file `to` from the folder `from`.
fn relative_path(from: &[String], to: &[String]) -> String {
    let common = from.iter().zip(to).take_while(|(a, b)| a == b).count();
    "../".repeat(from.len() - common) + &to[common..].join("/")
}

/// How many folders `path` goes up, and the names that it then follows.
fn normalised(path: &Path) -> (usize, Vec<&str>) {
    let (mut ups, mut names) = (0, Vec::new());
    for component in path.components() {
        match component {
            Component::Normal(name) => names.push(name.to_str().unwrap_or_default()),
            Component::ParentDir if names.pop().is_none() => ups += 1,
            _ => {}
        }
    }
    (ups, names)
}

/// The folders and the name of each file's copy.
fn copy_paths(sources: &Sources) -> Vec<Vec<String>> {
    let home = Path::new(&sources.main().name).parent().unwrap_or(Path::new(""));
    let mut paths = Vec::new();
    for file in sources.files() {
        let relative =
            Path::new(&file.name).strip_prefix(home).ok().filter(|path| path.is_relative());
        let (ups, names) = relative.map(normalised).unwrap_or_default();
        paths.push(if names.is_empty() { (0, vec![file.base_name()]) } else { (ups, names) });
    }
    let depth = paths.iter().map(|&(ups, _)| ups).max().unwrap_or(0);

    let (mut folders, mut taken) = (FxHashMap::default(), FxHashSet::default());
    let mut copy_paths = Vec::new();
    for (ups, names) in paths {
        let names = [vec![ANCESTOR; depth - ups], names].concat();
        let mut copy_path: Vec<String> = Vec::new();
        for (level, &name) in names.iter().enumerate() {
            let parent = copy_path.join("/");
            let mut fresh = || fresh_name(name, &parent, &mut taken);
            copy_path.push(match level + 1 == names.len() {
                true => fresh(),
                false => folders.entry((parent.clone(), name)).or_insert_with(fresh).clone(),
            });
        }
        copy_paths.push(copy_path);
    }
    copy_paths
}

/// A plain name like `preferred` that is new in the folder `parent`. Some file systems ignore case.
fn fresh_name(preferred: &str, parent: &str, taken: &mut FxHashSet<String>) -> String {
    let mut plain = String::new();
    for c in preferred.trim_matches('.').chars() {
        if plain.len() < LONGEST_NAME {
            plain.push(if c.is_alphanumeric() || "-.".contains(c) { c } else { '_' });
        }
    }
    let (mut name, mut number) = (plain.clone(), 1);
    while name.is_empty() || !taken.insert(format!("{parent}/{name}").to_lowercase()) {
        number += 1;
        name = format!("{number}-{plain}");
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_is_copied_under_a_plain_name_of_its_own() {
        let mut sources = Sources::default();
        for name in ["a/bus.slugs", "a/Bus.slugs", "a/x\ny/./z.slugs", "a/../b/..c", "/d/e", ".."] {
            sources.add(name, name.as_bytes()).unwrap();
        }
        let (paths, texts): (Vec<String>, Vec<String>) = copies(&sources).into_iter().unzip();
        assert_eq!(
            paths,
            ["main/bus.slugs", "main/2-Bus.slugs", "main/x_y/z.slugs", "b/c", "main/e", "main/2-"]
                .map(|name| format!("spec-copy/{name}"))
        );
        assert!(texts.iter().eq(sources.files().iter().map(|file| &file.text)));
    }
}
