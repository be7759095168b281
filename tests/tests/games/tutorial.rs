//! `docs/guide/tutorial.md`, followed as a reader would follow it.

use crate::{example, status};
use specc_tests::command::{root, run};
use specc_tests::specc;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

fn without_comments(text: &str) -> Vec<&str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect()
}

/// Runs `command` in a shell in `folder`, with `tools` first on the path, and returns what a
/// terminal would show.
fn transcript(command: &str, folder: &Path, tools: &Path) -> String {
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path =
        env::join_paths(std::iter::once(tools.to_owned()).chain(env::split_paths(&inherited)))
            .unwrap();
    let script = format!("exec 2>&1; {command}");
    let outcome =
        run(Command::new("sh").arg("-c").arg(script).current_dir(folder).env("PATH", path), "");
    assert_eq!(
        outcome.status,
        status(!outcome.stdout.starts_with("UNREALIZABLE")),
        "{command}: {outcome:#?}"
    );
    format!("$ {command}\n{}", outcome.stdout)
}

#[test]
fn its_commands_print_what_it_shows() {
    let (folder, tools) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let (folder, tools) = (folder.path(), tools.path());
    std::os::unix::fs::symlink(specc!().get_program(), tools.join("specc")).unwrap();
    let crossing = example("crossing");
    fs::write(folder.join("crossing.slugs"), &crossing).unwrap();

    let page = fs::read_to_string(root().join("docs/guide/tutorial.md")).unwrap();
    for block in page.split("```").skip(1).step_by(2) {
        let (language, body) = block.split_once('\n').expect("a fence ends its line");
        match language {
            "text" => assert_eq!(without_comments(body), without_comments(&crossing)),
            "rust" => fs::write(folder.join("main.rs"), body).unwrap(),
            "console" => {
                let commands = body.lines().filter_map(|line| line.strip_prefix("$ "));
                let printed: String =
                    commands.map(|command| transcript(command, folder, tools)).collect();
                assert!(
                    printed == body,
                    "the page shows\n{body}\nbut the commands print\n{printed}"
                );
            }
            _ => panic!("nothing checks a `{language}` block"),
        }
    }
    assert!(folder.join("main").exists(), "the page ends with a compiled controller");
}
