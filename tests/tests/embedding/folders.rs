//! What `specc build` writes, and what it refuses to.

use crate::{REALIZABLE, UNREALIZABLE, expect, files, scratch, write};
use specc_tests::command::root;
use specc_tests::specc;
use std::fs;
use std::path::{Path, PathBuf};

/// A folder with `game.slugs`.
fn project(name: &str) -> PathBuf {
    let folder = scratch(name);
    write(folder.join("game.slugs"), REALIZABLE);
    folder
}

/// What `specc build game.slugs` says, ending with `status`.
#[track_caller]
fn build(status: i32, folder: &Path, flags: &str) -> String {
    expect(status, specc!("build", "game.slugs").args(flags.split(' ')).current_dir(folder)).stderr
}

#[test]
fn the_same_input_gives_the_same_bytes_anywhere_and_without_a_toolchain() {
    let [first, second] = ["same-first", "same-second"].map(|name| {
        let folder = scratch(name);
        fs::copy(
            root().join("tests/tests/embedding/specs/release.slugs"),
            folder.join("game.slugs"),
        )
        .unwrap();
        expect(0, specc!("build", folder.join("game.slugs"), "-o", folder.join(name)).env_clear());
        files(&folder.join(name))
    });
    assert!(first.iter().any(|(path, _)| path.ends_with("src/fixpoint.rs")));
    assert!(first == second);
}

#[test]
fn a_foreign_folder_is_left_alone() {
    let folder = project("foreign");
    write(folder.join("mine/notes.txt"), "precious");
    let before = files(&folder);
    for flags in ["-o mine", "-o mine/notes.txt", "-o .", "-o new --runtime mine"] {
        assert!(build(2, &folder, flags).contains("specc did not write it"), "{flags}");
        assert_eq!(files(&folder), before);
    }
}

#[test]
fn an_edited_file_stops_the_whole_write() {
    let folder = project("edited");
    build(0, &folder, "-o out");
    write(folder.join("out/src/main.rs"), "fn main() {}\n");
    write(folder.join("game.slugs"), UNREALIZABLE);
    let before = files(&folder);
    assert!(build(2, &folder, "-o out").contains("`out/src/main.rs` is not as specc wrote it"));
    assert!(files(&folder) == before);
    fs::remove_file(folder.join("out/src/main.rs")).unwrap();
    build(0, &folder, "-o out");
}

#[test]
fn a_second_build_keeps_added_files_and_drops_stale_ones() {
    let folder = project("again");
    build(0, &folder, "-o out");
    write(folder.join("game.slugs"), UNREALIZABLE);
    write(folder.join("out/notes.txt"), "precious");
    build(0, &folder, "-o out --runtime shared");
    build(0, &folder, "-o fresh --runtime shared");
    write(folder.join("fresh/notes.txt"), "precious");
    assert!(files(&folder.join("out")) == files(&folder.join("fresh")));
    assert!(!folder.join("out/runtime").exists());
}

#[test]
fn a_solver_and_a_shared_runtime_never_replace_each_other() {
    let folder = project("apart");
    build(0, &folder, "-o solver --runtime shared");
    let before = files(&folder);
    for (flags, complaint) in [
        ("-o other --runtime solver", "holds a solver, not the runtime"),
        ("-o shared", "holds the runtime, not a solver"),
        ("-o solver --runtime solver/inner", "folders apart"),
    ] {
        assert!(build(2, &folder, flags).contains(complaint), "{flags}");
        assert!(files(&folder) == before);
    }
}

#[test]
fn replacing_a_shared_runtime_of_another_version_draws_a_warning() {
    let folder = project("upgrade");
    // As specc 0.0.1 would have left it. The digest is the start of the manifest's SHA-256.
    write(folder.join("shared/Cargo.toml"), "name = \"specc-runtime\"\nversion = \"0.0.1\"\n");
    let header = "# specc record 1: the files that `specc build` wrote and may replace";
    write(
        folder.join("shared/.specc-files"),
        &format!("{header}\na0866d83d6e7063eaaefebb2 Cargo.toml\n"),
    );
    assert!(build(0, &folder, "-o out --runtime shared").contains("`shared` held runtime 0.0.1"));
    assert!(!build(0, &folder, "-o out --runtime shared").contains("warning"));
}
