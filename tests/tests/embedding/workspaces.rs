//! `specc build` points out a surrounding workspace exactly where Cargo would refuse the crate.

use crate::{REALIZABLE, expect, scratch, write};
use specc_tests::command::run;
use specc_tests::specc;
use std::process::Command;

/// Folders with the text of their manifests. `PACKAGE` stands for a package's usual head.
type Manifests = &'static [(&'static str, &'static str)];

const MEMBER_A: (&str, &str) = (".", "[workspace]\nmembers = ['a']");

/// Projects in which Cargo refuses a crate in `a/s`.
const REFUSED: &[Manifests] = &[
    &[MEMBER_A, ("a", "PACKAGE")],
    &[(".", "[workspace] # members = ['a/s']")],
    &[(".", "workspace.members = []")],
    &[(".", "PACKAGE[workspace.package]\nversion = '1.0.0'")],
    &[(".", "[workspace]\nmembers = ['[a]']"), ("a", "PACKAGE")],
    &[(".", "[workspace]\nexclude = ['a/*', 'a/solver']")],
    &[(".", "[workspace]\nmembers = ['a']\nexclude = ['a/s']"), ("a", "PACKAGE")],
    &[(".", "PACKAGE[workspace.dependencies]\ns.path = 'a/s'")],
    &[(".", "PACKAGE[workspace]\n[patch.crates-io]\ns.path = 'a/s'")],
    &[(".", "[workspace]"), ("b", "PACKAGE[dependencies]\ns.path = '../a/s'")],
    &[
        (".", "PACKAGE[workspace]\nexclude = ['b']\n[dependencies]\nb.path = 'b'"),
        ("b", "PACKAGE[dependencies]\ns.path = '../a/s'"),
    ],
    &[(".", "[workspace]"), ("a", "[workspace]\nexclude = ['s']")],
    &[("a", "PACKAGEworkspace = '../b'"), ("b", "[workspace]\nmembers = ['../a']")],
];

/// Projects in which Cargo accepts it.
const ACCEPTED: &[Manifests] = &[
    &[(".", "PACKAGEdescription = '''\n[workspace]\n'''")],
    &[("a", "[workspace]\nmembers = ['*']")],
    &[(".", "[workspace]\nmembers = ['?/*']")],
    &[(".", "[workspace]\nmembers = ['./a/../a/s/']")],
    &[(".", "[workspace]\nexclude = ['a']")],
    &[("a", "PACKAGE[workspace]\n[dependencies]\nsolver = { package = 's', path = 's' }")],
    &[MEMBER_A, ("a", "PACKAGE[target.'cfg(windows)'.dev-dependencies]\ns.path = 's'")],
    &[
        (".", "[workspace]\nmembers = ['b']\ndependencies.s.path = 'a/s'"),
        ("b", "PACKAGE[build-dependencies]\ns.workspace = true"),
    ],
    &[
        (".", "[workspace]\nmembers = ['b']"),
        ("b", "PACKAGE[dependencies]\nc.path = '../c'"),
        ("c", "PACKAGE[dependencies]\ns.path = '../a/s'\n[dev-dependencies]\nb.path = '../b'"),
    ],
    &[
        ("a", "PACKAGEworkspace = '../b'\n[dependencies]\ns.path = 's'"),
        ("b", "[workspace]\nmembers = ['../a']"),
    ],
];

#[test]
fn the_note_appears_exactly_where_cargo_refuses() {
    for (projects, is_refused) in [(REFUSED, true), (ACCEPTED, false)] {
        for manifests in projects {
            let project = scratch("workspace");
            write(project.join("game.slugs"), REALIZABLE);
            for (folder, text) in *manifests {
                let package = format!("[package]\nname = '{}'\n", folder.replace('.', "top"));
                write(project.join(folder).join("Cargo.toml"), &text.replace("PACKAGE", &package));
                if text.contains("PACKAGE") {
                    write(project.join(folder).join("src/lib.rs"), "");
                }
            }
            let mut build = specc!("build", "game.slugs", "--name=s", "-o", "a/s");
            let told = expect(0, build.current_dir(&project).env_clear()).stderr;
            assert_eq!(told.contains("`members`"), is_refused, "{manifests:?}");

            let mut cargo = Command::new(env!("CARGO"));
            cargo.args(["metadata", "--offline", "--no-deps", "--format-version=1"]);
            let answer = run(cargo.current_dir(project.join("a/s")), "");
            let verdict = (answer.status == Some(0), answer.stderr.contains("believes it's in a"));
            assert_eq!(verdict, (!is_refused, is_refused), "{manifests:?}\n{}", answer.stderr);
        }
    }
}
