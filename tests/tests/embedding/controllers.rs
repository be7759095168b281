//! A generated `synthesize` gives the controller that `specc synth` writes.

use crate::crates::expect_clean;
use crate::parameters::literal;
use crate::{cargo, expect, scratch, write};
use specc_tests::command::root;
use specc_tests::games::{Game, Init, Kind};
use specc_tests::specc;
use std::fs;

/// Two clients that share nothing, so that their controllers run side by side.
const CLIENTS: &str = "[INPUT]\ni\nj\n[OUTPUT]\na\nb\n[SYS_SPEC]\nG (i -> F a)\nG (a -> X !a)\n\
                       G (j -> X X b)\nG F (j | !b) | G F j\n";
const FORMULA: &str = "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }\n\
                       MAIN { INPUTS { i; j; } OUTPUTS { a; } GUARANTEE { (G F i) <-> G F a; G (a -> i || j); } }";

#[test]
fn both_make_the_same_moves() {
    let (project, mut random) = (scratch("controllers"), fastrand::Rng::with_seed(1));
    let pairs =
        [(); 40].map(|()| format!("Inputs {{ i: {}, j: {} }}", random.bool(), random.bool()));
    let mut cases = vec![
        ("clients.slugs".to_owned(), CLIENTS.to_owned(), pairs.clone()),
        ("formula.tlsf".to_owned(), FORMULA.to_owned(), pairs),
    ];
    for (index, kind) in
        [Kind::Gr1, Kind::Fairness, Kind::Ltl, Kind::ManyPatterns].into_iter().enumerate()
    {
        let mut games = (300..).map(|seed| Game::random(kind, seed));
        let game = games.find(|game| game.solve().is_realizable(Init::Standard)).unwrap();
        let inputs = &game.variables[..game.inputs];
        let inputs = [(); 40].map(|()| {
            let values = inputs.iter().map(|input| random.i64(input.bounds().0..=input.bounds().1));
            literal("Inputs", inputs, &Vec::from_iter(values))
        });
        cases.push((format!("game_{index}.slugs"), game.to_string(), inputs));
    }

    let mut manifest =
        "[workspace]\n[package]\nname = 'both'\nedition = '2024'\n[dependencies]\n".to_owned();
    let mut program =
        fs::read_to_string(root().join("tests/tests/embedding/program/controllers.rs")).unwrap();
    for (file, text, inputs) in &cases {
        let name = file.split_once('.').unwrap().0;
        write(project.join(file), text);
        for flags in [
            format!("build --name {name} -o solvers/{name} --runtime runtime"),
            format!("synth -o {name}.rs"),
        ] {
            let mut command = specc!();
            command.args(flags.split(' ')).args([file, "--thresholds=split-from=0"]);
            expect(0, command.current_dir(&project));
        }
        manifest += &format!("{name} = {{ path = 'solvers/{name}' }}\n");
        program += &format!("compare!({name}, [{}]);\n", inputs.join(", "));
    }
    let reduction = fs::read_to_string(project.join("solvers/clients/src/reduction.rs")).unwrap();
    assert!(reduction.contains("part_2"), "{reduction}");
    write(project.join("Cargo.toml"), &manifest);
    write(project.join("tests/both.rs"), &program);
    let tested = expect(0, &mut cargo(&project, "test --test both"));
    assert!(
        tested.stdout.contains(&format!("ok. {} passed", cases.len() + 1)),
        "{}",
        tested.stdout
    );
    fs::remove_dir_all(project.join("tests")).unwrap();
    write(project.join("src/lib.rs"), "//! Only its solvers are linted.\n");
    expect_clean(&project);
}
