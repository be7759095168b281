//! Only the user's own Cargo downloads, and it downloads all that a build needs.

use crate::{REALIZABLE, cargo, expect, scratch, write};
use specc_tests::command::root;
use specc_tests::specc;
use std::net::TcpListener;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Makes `home` a home for Cargo with the user's index and archives, but no crate unpacked. Cargo
/// unpacks a crate there when it would otherwise download it.
fn lend_archives(home: &Path) {
    let usual = || env::home_dir().unwrap().join(".cargo");
    let lender = env::var_os("CARGO_HOME").map_or_else(usual, PathBuf::from);
    for archive in matches(&lender, "registry/cache/*/*.crate") {
        let link = home.join(archive.strip_prefix(&lender).unwrap());
        fs::create_dir_all(link.parent().unwrap()).unwrap();
        symlink(archive, link).unwrap();
    }
    for name in ["registry/index", "config.toml"] {
        symlink(lender.join(name), home.join(name)).unwrap();
    }
}

fn matches(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let folder = glob::Pattern::escape(folder.to_str().unwrap());
    glob::glob(&format!("{folder}/{pattern}")).unwrap().map(Result::unwrap).collect()
}

#[test]
fn cargo_fetches_the_sources_of_cudd_and_a_build_never_does() {
    let folder = scratch("offline");
    let (home, solver) = (folder.join("home"), folder.join("solver"));
    lend_archives(&home);
    write(folder.join("game.slugs"), REALIZABLE);
    expect(0, specc!("build", "game.slugs", "-o", "solver").current_dir(&folder));

    // Whatever tries to go online knocks at this proxy, which never answers.
    let proxy = TcpListener::bind("127.0.0.1:0").unwrap();
    proxy.set_nonblocking(true).unwrap();
    let cargo = |status: i32, project: &Path, arguments: &str| {
        let mut command = cargo(project, arguments);
        command.env("CARGO_HOME", &home).env("CARGO_TARGET_DIR", folder.join("target"));
        command.env("CARGO_HTTP_PROXY", proxy.local_addr().unwrap().to_string());
        command.envs([("CARGO_HTTP_TIMEOUT", "1"), ("CARGO_NET_RETRY", "0")]);
        expect(status, command.env_remove("CARGO_NET_OFFLINE").env_remove("CUDD_SRC_DIR")).stderr
    };

    // With a target, `cargo fetch` takes the same crates as `cargo build`.
    let host = expect(0, Command::new("rustc").args(["--print", "host-tuple"])).stdout;
    for project in [&root(), &solver] {
        fs::remove_dir_all(home.join("registry/src")).ok();
        cargo(0, project, &format!("fetch --offline --target {}", host.trim()));
        assert_eq!(matches(&home, "registry/src/*/cudd2-sys-*").len(), 1, "{project:?}");
    }
    cargo(0, &solver, "check --frozen");

    // The runtime alone builds without that crate, as far as Cargo knows.
    fs::remove_dir_all(&matches(&home, "registry/src/*/cudd2-sys-*")[0]).unwrap();
    for archive in matches(&home, "registry/cache/*/cudd2-sys-*") {
        fs::remove_file(archive).unwrap();
    }
    let told = cargo(101, &solver.join("runtime"), "check --offline");
    assert!(proxy.accept().is_err(), "the build went online");
    assert!(told.contains("cudd2-sys was not found; run `cargo fetch`"), "{told}");
}
