//! The CUDD inside a solver's library never meets another one in the same program.

use crate::{REALIZABLE, UNREALIZABLE, cargo, expect, scratch, write};
use specc_tests::command::root;
use specc_tests::specc;
use specc_tests::tools::has_tools;
use std::path::Path;
use std::process::Command;

/// The global symbols that the C code in the static `library` defines.
fn c_symbols(library: &Path) -> Vec<String> {
    let listing = expect(0, Command::new("nm").args(["-g", "--defined-only"]).arg(library)).stdout;
    // Each object's symbols follow its name, and an empty line precedes that.
    let objects: Vec<_> =
        listing.split("\n\n").filter_map(|object| object.trim().split_once(":\n")).collect();
    // The objects of the C code have names that start alike, with a hash of their folder.
    let hash = objects.iter().find_map(|(name, _)| name.strip_suffix("cuddTable.o")).unwrap();
    let lines = objects
        .iter()
        .filter(|(name, _)| name.starts_with(hash))
        .flat_map(|(_, symbols)| symbols.lines());
    lines.filter_map(|line| line.split(' ').next_back()).map(str::to_owned).collect()
}

#[test]
fn two_solvers_and_a_hosts_own_cudd_link_in_any_order() {
    if !has_tools(&["nm", "ar"]) {
        return;
    }
    let project = scratch("linking");
    let built = Path::new(env!("CARGO_TARGET_TMPDIR")).join("embedding-target/debug");
    for (name, spec) in [("won", REALIZABLE), ("lost", UNREALIZABLE)] {
        write(project.join("game.slugs"), spec);
        expect(0, specc!("build", "game.slugs", "--c-api", "--name", name).current_dir(&project));
        expect(0, &mut cargo(&project.join(name), "build --lib"));

        let prefix = format!("{name}_runtime_{}_", env!("CARGO_PKG_VERSION").replace('.', "_"));
        let mut symbols = c_symbols(&built.join(format!("lib{name}.a")));
        assert!(symbols.contains(&format!("{prefix}MMoutOfMemory")), "{symbols:?}");
        symbols.retain(|symbol| !symbol.starts_with(&prefix));
        assert_eq!(symbols, [""; 0]);
    }

    let tool = |words: &str| {
        let mut words = words.split(' ');
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(&project);
        command
    };
    let sources = root().join("tests/tests/embedding/program");
    let sources = ["host.c", "own_cudd.c"].map(|name| sources.join(name));
    expect(0, tool("cc -c -Iwon/include -Ilost/include").args(sources));
    expect(0, &mut tool("ar rc libcudd.a own_cudd.o"));
    for libraries in [
        "libcudd.a -l:libwon.a -l:liblost.a",
        "-l:libwon.a libcudd.a -l:liblost.a",
        "-l:liblost.a -l:libwon.a libcudd.a",
        "own_cudd.o -l:libwon.a -l:liblost.a",
        "libcudd.a -l:libwon.so -l:liblost.so",
        "-l:libwon.so -l:liblost.so libcudd.a",
    ] {
        let mut link =
            tool(&format!("cc -rdynamic -o host host.o {libraries} -lm -lpthread -ldl -L"));
        expect(0, link.arg(&built));
        assert_eq!(
            expect(0, Command::new(project.join("host")).env("LD_LIBRARY_PATH", &built)).stdout,
            "a host's function\na host's variable\ndone\nthe system does not win\n",
            "{libraries}"
        );
    }
}
