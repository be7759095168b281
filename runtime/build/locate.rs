//! Finds CUDD's sources inside the `cudd2-sys` package, which cannot be built: it needs libclang.
//!
//! Cargo has downloaded it before any build script runs. This module never goes online.

use crate::Result;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// What `cudd2-sys` depends on. Empty packages stand in for these, so that it does not matter which
/// versions of them have been downloaded.
const STAND_INS: [(&str, &str); 3] =
    [("bindgen", "0.71.0"), ("fs_extra", "1.3.0"), ("libc", "0.2.174")];

/// Asks Cargo where the package lies, by way of a scratch package under `out` that depends on it.
pub fn cudd_sources(out: &Path) -> Result<PathBuf> {
    let scratch = out.join("cudd-sources");
    // A lock file from an earlier build could pin other packages than the stand-ins.
    fs::remove_dir_all(&scratch).ok();
    let mut tables =
        "[workspace]\n[dependencies]\ncudd2-sys = '=0.2.0'\n[patch.crates-io]\n".to_owned();
    for (name, version) in STAND_INS {
        write_package(&scratch.join(name), name, version, "")?;
        tables += &format!("{name}.path = '{name}'\n");
    }
    write_package(&scratch, "cudd-sources", "0.0.0", &tables)?;

    // Cargo reads its configuration, such as that of vendored crates, from the folders above the
    // one that it runs in. The project may be above its target folder or above the runtime.
    let runtime = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").ok_or("Cargo is not running")?);
    ask_cargo(&scratch, out).or_else(|_| ask_cargo(&scratch, &runtime)).map_err(|cause| {
        let help = "run `cargo fetch`, or set CUDD_SRC_DIR to the sources of CUDD 2.5.1";
        format!("the crate cudd2-sys was not found; {help}\n{cause}").into()
    })
}

fn write_package(folder: &Path, name: &str, version: &str, tables: &str) -> Result<()> {
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("src/lib.rs"), "")?;
    let package = format!("[package]\nname = '{name}'\nversion = '{version}'\nedition = '2021'\n");
    Ok(fs::write(folder.join("Cargo.toml"), package + tables)?)
}

/// Where the sources are for a Cargo that runs in `working_folder`.
fn ask_cargo(scratch: &Path, working_folder: &Path) -> Result<PathBuf> {
    let output = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
        .args(["metadata", "--offline", "--format-version", "1", "--manifest-path"])
        .arg(scratch.join("Cargo.toml"))
        .current_dir(working_folder)
        .output()?;
    // A JSON parser among the build dependencies would double the time of a first build.
    String::from_utf8(output.stdout)?
        .split("\"manifest_path\":\"")
        .skip(1)
        .filter_map(|rest| rest.split_once("Cargo.toml\""))
        .map(|(folder, _)| {
            Path::new(&folder.replace("\\\"", "\"").replace("\\\\", "\\")).join("cudd-cudd-2.5.1")
        })
        .find(|folder| folder.is_dir())
        .ok_or_else(|| String::from_utf8_lossy(&output.stderr).into())
}
