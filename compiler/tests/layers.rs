//! The folders of `src` show the pipeline: no import runs backwards.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::fs;
use std::path::Path;

/// The parts of each folder, in order. A part may use only those before it, and not what the
/// folder's own `mod.rs` gathers from all of them.
const LAYERS: [(&str, &[&str]); 5] = [
    (
        "",
        &[
            "source",
            "syntax",
            "model",
            "circuit",
            "objective",
            "cocoa",
            "plan",
            "controller",
            "emit",
            "analysis",
            "driver",
            "api",
        ],
    ),
    ("objective", &["letters", "ltl", "automaton", "monitor"]),
    ("cocoa", &["chain", "product", "formula"]),
    ("emit", &["json", "records", "solver", "controller", "drawing", "mealy"]),
    ("analysis", &["checker", "play", "explain", "sweep"]),
];

/// The folders that may know the input languages.
const KNOW_SYNTAX: [&str; 4] = ["syntax", "model", "driver", "api"];

/// A path from the root of the crate.
type ModulePath = Vec<String>;

fn is_allowed(module: &[String], target: &[String]) -> bool {
    if target.first().is_some_and(|first| first == "syntax")
        && !KNOW_SYNTAX.contains(&&module[0][..])
    {
        return false;
    }
    for (folder, parts) in LAYERS {
        let depth = usize::from(!folder.is_empty());
        let is_inside = |path: &[String]| path.len() > depth && path[..depth].join("") == folder;
        if is_inside(module) && is_inside(target) {
            let place = |path: &[String]| parts.iter().position(|&part| part == path[depth]);
            match (place(module), place(target)) {
                (Some(own), Some(other)) if other <= own => {}
                _ => return false,
            }
        }
    }
    true
}

fn is(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(own) if own.as_char() == mark)
}

/// Adds the paths in `tokens` that start with `crate` or `super`, as seen from `module`.
fn collect(tokens: TokenStream, module: &[String], paths: &mut Vec<ModulePath>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for (at, token) in tokens.iter().enumerate() {
        let is_continued =
            matches!(&tokens[..at], [.., first, second] if is(first, ':') && is(second, ':'));
        match token {
            TokenTree::Ident(word) if (word == "crate" || word == "super") && !is_continued => {
                follow(&tokens[at..], module.to_vec(), paths);
            }
            TokenTree::Group(body)
                if at >= 2
                    && matches!(&tokens[at - 2], TokenTree::Ident(word) if word == "mod") =>
            {
                collect(body.stream(), &[module, &[tokens[at - 1].to_string()]].concat(), paths);
            }
            TokenTree::Group(group) => collect(group.stream(), module, paths),
            _ => {}
        }
    }
}

/// Extends `path` by the one that `tokens` start with, which may end in a list between braces.
fn follow(tokens: &[TokenTree], mut path: ModulePath, paths: &mut Vec<ModulePath>) {
    match tokens.first() {
        Some(TokenTree::Ident(word)) if word == "crate" => path.clear(),
        Some(TokenTree::Ident(word)) if word == "super" => path.truncate(path.len() - 1),
        Some(TokenTree::Group(list)) if list.delimiter() == Delimiter::Brace => {
            for item in list.stream().into_iter().collect::<Vec<_>>().split(|token| is(token, ','))
            {
                follow(item, path.clone(), paths);
            }
            return;
        }
        Some(last) => path.push(last.to_string()),
        None => return,
    }
    match tokens {
        [_, first, second, rest @ ..] if is(first, ':') && is(second, ':') => {
            follow(rest, path, paths)
        }
        _ => paths.push(path),
    }
}

/// The paths that `module` must not use, though its `text` does.
fn faults(module: &[String], text: &str) -> Vec<String> {
    let mut paths = Vec::new();
    collect(text.parse().unwrap(), module, &mut paths);
    paths.retain(|path| !is_allowed(module, path));
    paths.iter().map(|path| path.join("::")).collect()
}

/// Checks the files in and below `folder`, which is that of `module`, and returns their number.
fn check_folder(folder: &Path, module: &[String]) -> usize {
    let mut count = 0;
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if name == "mod" { module.to_vec() } else { [module, &[name]].concat() };
        // The command is a crate of its own, and sees only what is public.
        if path.is_dir() && own != ["bin"] {
            count += check_folder(&path, &own);
        } else if !module.is_empty() && path.extension().is_some_and(|extension| extension == "rs")
        {
            let faults = faults(&own, &fs::read_to_string(&path).unwrap());
            assert!(faults.is_empty(), "{} must not use {faults:?}", path.display());
            count += 1;
        }
    }
    count
}

#[test]
fn no_import_runs_backwards() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    assert!(check_folder(&root, &[]) > LAYERS[0].1.len());

    // Nothing lies outside the layers.
    let mut expected = [LAYERS[0].1, &["lib.rs", "bin"]].concat();
    let mut found: Vec<_> =
        fs::read_dir(root).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    expected.sort_unstable();
    found.sort_unstable();
    assert_eq!(found, expected);
}

#[test]
fn every_way_back_is_noticed() {
    let module = ["objective", "ltl", "split"].map(String::from);
    let cases: [(&str, &[&str]); 7] = [
        (
            "use crate::{circuit::Lit, objective::letters::*}; use super::Id; pub(crate) fn f() {}",
            &[],
        ),
        (
            "// crate::plan\nconst TEXT: &str = \"crate::plan\"; mod tests { use super::super::Id; }",
            &[],
        ),
        ("use crate::{source::Span, plan::{Plan, Set}};", &["plan::Plan", "plan::Set"]),
        ("fn f(x: crate::api::Spec) { crate::driver::read() }", &["api::Spec", "driver::read"]),
        ("use super::super::automaton::Edge;", &["objective::automaton::Edge"]),
        ("use crate::Config;", &["Config"]),
        ("use crate::syntax::Tree;", &["syntax::Tree"]),
    ];
    for (text, expected) in cases {
        assert_eq!(faults(&module, text), expected, "{text}");
    }
}
