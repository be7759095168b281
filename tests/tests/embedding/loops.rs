//! A plan gives the same states as Rust, as data and under `check`.

use crate::crates::expect_clean;
use crate::{cargo, expect, scratch, write};
use specc_tests::command::root;
use specc_tests::specc;
use std::fs;

#[test]
fn loops_and_instructions_agree_with_check() {
    let project = scratch("loops");
    let ring = fs::read_to_string(root().join("tests/tests/embedding/specs/ring.slugs")).unwrap();
    // The last goal of the loop is then met only by staying at 10, which rules out the others.
    let lost = ring.replace("n != 3", "n = 10");
    let server = fs::read_to_string(root().join("examples/server.slugs")).unwrap();
    let games = [
        ("ring", &ring, 0, ["let goal = goals[turn - 1];", "let wait = waits[turn - 1];"]),
        ("lost", &lost, 1, ["let goal = goals[turn - 1];", "Solves 11 blocks"]),
        ("server", &server, 0, [".keep_either(", "game.cpre_steps("]),
    ];
    write(project.join("Cargo.toml"), "[workspace]\nresolver = '3'\nmembers = ['solvers/*']\n");
    let mut expected = Vec::new();
    for (game, text, status, marks) in games {
        let spec = project.join(format!("{game}.slugs"));
        write(&spec, text);
        let answer = expect(status, &mut specc!("check", &spec, "--count", "--json")).json();
        for (form, weight) in [("rust", 100_000), ("data", 0)] {
            let name = format!("{game}-{form}");
            let flags = format!(
                "--name {name} -o solvers/{name} --runtime runtime --thresholds plan-weight={weight}"
            );
            expect(0, specc!("build", &spec).args(flags.split(' ')).current_dir(&project));
            let path = project.join(format!("solvers/{name}/src/fixpoint.rs"));
            let code = fs::read_to_string(path).unwrap();
            assert_eq!(code.contains("Program::decode"), form == "data", "{code}");
            assert_eq!(marks.map(|mark| code.contains(mark)), [form == "rust"; 2], "{code}");
            expected.push((name, status, answer.clone()));
        }
    }
    for (name, status, answer) in expected {
        let mut run = cargo(&project, &format!("run -p {name} -- --count --json"));
        assert_eq!(expect(status, &mut run).json(), answer, "{name}");
    }
    expect_clean(&project);
}
