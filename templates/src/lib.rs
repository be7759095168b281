//! The fixed scaffolding of what specc generates. Not a stable interface: specc requires exactly
//! this version.
//!
//! A template marks each place for generated text as `{{name}}`.

/// The manifest of a solver crate.
pub const MANIFEST: &str = include_str!("../files/solver.toml");
/// The manifest of the copy of the runtime that a solver crate carries.
pub const RUNTIME_MANIFEST: &str = include_str!("../files/runtime.toml");
/// The manifest under which `specc run` compiles solvers.
pub const CACHE_MANIFEST: &str = include_str!("../files/cache.toml");
/// The formatting rules of the runtime's sources.
pub const RUSTFMT: &str = include_str!("../files/runtime-format.toml");
/// The README of a solver crate.
pub const README: &str = include_str!("../files/solver.md");
/// How to read a solver's loops, for its README or, in a module, the docs of its interface.
pub const GUIDE: &str = include_str!("../files/guide.md");
/// The root of a solver's library.
pub const LIBRARY: &str = include_str!("../files/lib.rs.in");
/// A solver's binary.
pub const BINARY: &str = include_str!("../files/main.rs.in");
/// A solver as one file, for `include!`.
pub const MODULE: &str = include_str!("../files/module.rs.in");
/// A solver's public functions and types.
pub const INTERFACE: &str = include_str!("../files/interface.rs.in");
/// What parameters add to those.
pub const SOLVER: &str = include_str!("../files/solver.rs.in");
/// A solver's functions for C.
pub const C_API: &str = include_str!("../files/c_api.rs.in");
/// Their header.
pub const C_API_HEADER: &str = include_str!("../files/c_api.h.in");
/// What they add to the README of a solver crate.
pub const C_API_README: &str = include_str!("../files/c_api.md");
/// A controller as one module without dependencies.
pub const CONTROLLER: &str = include_str!("../files/controller.rs.in");
/// The type by which a solver or a controller names a broken assumption.
pub const REQUIREMENT: &str = include_str!("../files/requirement.rs.in");
/// The header of a controller in C.
pub const C_HEADER: &str = include_str!("../files/controller.h.in");
/// The functions of a controller in C.
pub const C_DEFINITIONS: &str = include_str!("../files/controller.c.in");
/// A controller in Python.
pub const PYTHON_CONTROLLER: &str = include_str!("../files/controller.py.in");
/// A shield in Rust.
pub const RUST_SHIELD: &str = include_str!("../files/shield.rs.in");
/// The header of a shield in C.
pub const C_SHIELD_HEADER: &str = include_str!("../files/shield.h.in");
/// The functions of a shield in C.
pub const C_SHIELD: &str = include_str!("../files/shield.c.in");
/// A shield in Python.
pub const PYTHON_SHIELD: &str = include_str!("../files/shield.py.in");

/// `template` with each place filled in. The values are never searched for places, so they may hold
/// any text.
///
/// # Panics
/// If a place has no value.
pub fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let mut pieces = template.split("{{");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_once("}}").expect("places are closed");
        text += values.iter().find(|(known, _)| *known == name).expect("every place has a value").1;
        text += rest;
    }
    text
}
