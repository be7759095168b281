//! Compiles and links CUDD with nothing but Cargo and a C compiler.
//!
//! `CUDD_SRC_DIR` names sources of CUDD 2.5.1 to take in place of those that Cargo has fetched.

mod files;
mod locate;
mod patches;
mod prefix;

use patches::Files;
use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() {
    if let Err(error) = build() {
        eprintln!("error: cannot build CUDD: {error}");
        std::process::exit(1);
    }
}

fn build() -> Result<()> {
    println!("cargo::rerun-if-changed=build");
    println!("cargo::rerun-if-env-changed=CUDD_SRC_DIR");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let sources = match env::var_os("CUDD_SRC_DIR").filter(|folder| !folder.is_empty()) {
        Some(folder) => PathBuf::from(folder),
        None => locate::cudd_sources(&out)?,
    };
    let mut files = read(&sources)?;
    patches::apply(&mut files)?;

    let (copy, prefix) = (out.join("cudd"), prefix::of_package());
    println!("cargo::rustc-env=SPECC_SYMBOL_PREFIX={prefix}");
    fs::create_dir_all(&copy)?;
    for (name, text) in &files {
        fs::write(copy.join(name), prefix::apply(&prefix, text))?;
    }
    // The archive needs a private name too: that of `cudd-sys` is called `cudd`.
    compile(&copy, &files, &format!("{prefix}cudd"))
}

/// The files in use among CUDD's `sources`, and the runtime's own.
fn read(sources: &Path) -> Result<Files> {
    let mut files: Files = files::OWN.iter().map(|&(name, text)| (name, text.into())).collect();
    for relative in [files::HOT, files::COLD, files::HEADERS].concat() {
        let path = sources.join(relative);
        let bytes = fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        files.insert(file_name(relative), String::from_utf8_lossy(&bytes).into_owned());
    }
    Ok(files)
}

fn file_name(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, name)| name)
}

/// Compiles the `files` in `folder` to a static `library`, and has Cargo link that.
fn compile(folder: &Path, files: &Files, library: &str) -> Result<()> {
    let word = (env::var("CARGO_CFG_TARGET_POINTER_WIDTH")?.parse::<u32>()? / 8).to_string();
    let mut build = cc::Build::new();
    build
        .include(folder)
        .std("gnu11")
        .debug(false)
        .warnings(false)
        .flag("-w")
        .flag("-fno-strict-aliasing")
        .define("NDEBUG", None)
        .define("HAVE_IEEE_754", None)
        .define("BSD", None)
        .define("SIZEOF_VOID_P", word.as_str())
        .define("SIZEOF_LONG", word.as_str());
    let (cold, hot): (Vec<PathBuf>, Vec<PathBuf>) = files
        .keys()
        .filter(|name| name.ends_with(".c"))
        .map(|name| folder.join(name))
        .partition(|path| files::COLD.iter().any(|cold| path.ends_with(file_name(cold))));
    let cold = build.clone().opt_level(0).files(cold).try_compile_intermediates()?;
    build.opt_level(3).files(hot).objects(cold).try_compile(library)?;
    Ok(())
}
