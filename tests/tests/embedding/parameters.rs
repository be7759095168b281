//! One compiled solver serves all values of its parameters, in Rust, in C and as a binary.

use crate::crates::{example, expect_clean};
use crate::{cargo, expect, scratch, write};
use specc::{Config, Method, Monitors};
use specc_tests::command::{root, run};
use specc_tests::games::{Family, Variable};
use specc_tests::specc;
use specc_tests::tools::has_tools;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

/// Each is compiled, which takes about half a second.
const FAMILIES: usize = 10;

pub fn literal(name: &str, variables: &[Variable], values: &[i64]) -> String {
    let field = |(own, &value): (&Variable, _)| format!("{}: {}, ", own.name, own.spell(value));
    format!("{name} {{ {}}}", variables.iter().zip(values).map(field).collect::<String>())
}

/// The cases of `program/families.rs`, unless the parameters make no difference.
fn cases(family: &Family, flags: &[&str]) -> Option<String> {
    let (mut text, mut answers) = (String::new(), Vec::new());
    for values in family.values() {
        let [standard, robotics] = ["--count", "--init=robotics"].map(|flag| {
            run(specc!("check", "-", "--json", flag).args(flags), family.written_in(&values)).json()
        });
        let verdicts = [&standard, &robotics].map(|answer| answer["verdict"] == "realizable");
        let values = literal("Parameters", &family.parameters, &values);
        text += &format!("({values}, {verdicts:?}, {}),\n", standard["winning_states"]);
        answers.push(standard);
    }
    answers.iter().any(|answer| *answer != answers[0]).then_some(text)
}

#[test]
fn one_solver_answers_as_the_specifications_with_the_values_written_in() {
    let project = scratch("families");
    let tuning = project.join("poor.tuning");
    write(
        &tuning,
        "specc tuning 1\nset attractors=false part-nodes=1 sift-work=0\norder o1 i0 o0.1\n",
    );
    let mut program =
        fs::read_to_string(root().join("tests/tests/embedding/program/families.rs")).unwrap();
    let mut seeds = 100..;
    for index in 0..FAMILIES {
        let config = Config::new().out_dir(project.join("src"));
        let (config, flags) = match index % 5 {
            0 => (config, &[][..]),
            1 => (config.monitors(Monitors::Never), &[][..]),
            2 => (config.method(Method::Parity), &[][..]),
            3 => (config.tuning(&tuning), &[][..]),
            _ => (config.moore(), &["--moore"][..]),
        };
        let with_cases = |seed| {
            let family = Some(Family::random(seed)).filter(|own| own.values().len() <= 12)?;
            Some((seed, cases(&family, flags)?, family))
        };
        let (seed, cases, family) = seeds.find_map(with_cases).unwrap();
        let spec = project.join(format!("seed_{seed}.slugs"));
        write(&spec, &family.to_string());
        config.compile(spec).unwrap();
        let states =
            family.states().into_iter().map(|own| literal("State", &family.variables, &own));
        let states = states.collect::<Vec<_>>().join(", ");
        let [values, all] =
            [family.values(), family.states()].map(|rows| format!("{rows:?}").replace('[', "&["));
        let numbers = format!("({}, {values}, {all})", family.inputs);
        program += &format!(
            "family!(seed_{seed}, cases: [{cases}], states: [{states}], numbers: {numbers});\n"
        );
    }
    write(project.join("tests/families.rs"), &program);
    let runtime = format!("specc-runtime = {{ path = '{}' }}", root().join("runtime").display());
    let manifest = "[workspace]\n[package]\nname = 'families'\nedition = '2021'\n[dependencies]\n";
    write(project.join("Cargo.toml"), &format!("{manifest}{runtime}\n"));
    let tested = expect(0, &mut cargo(&project, "test --test families"));
    assert!(tested.stdout.contains(&format!("ok. {} passed", 2 * FAMILIES)), "{}", tested.stdout);
    assert!(!tested.stderr.contains("warning"), "{}", tested.stderr);
}

#[test]
fn the_rover_replans_its_way_there_and_back() {
    let output = expect(0, &mut cargo(&example("replanning"), "run"));
    let lines: Vec<&str> = output.stdout.lines().collect();
    assert!(lines[0].starts_with("at B after") && lines[1].starts_with("at A after"), "{lines:#?}");
    assert!(!lines[0].ends_with(" 1 plans") && !output.stderr.contains("warning"), "{output:#?}");
    assert_eq!(lines.last(), Some(&"after a rockfall in row 9, no controller exists"));
}

#[test]
fn the_c_api_serves_c_and_python_and_the_binary_takes_values() {
    let project = example("c-api");
    let mut build = specc!("build", "shuttle.slugs", "--c-api", "--name=shuttle", "-o", "solver");
    expect(0, build.arg("--runtime").arg(root().join("runtime")).current_dir(&project));
    let solver = project.join("solver");
    expect(0, &mut cargo(&solver, "build"));
    expect_clean(&solver);

    let built = Path::new(env!("CARGO_TARGET_TMPDIR")).join("embedding-target/debug");
    let run_c = |source: &Path| {
        let mut cc = Command::new("cc");
        cc.args(["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-Isolver/include"]);
        cc.arg(source).arg(built.join("libshuttle.a")).args(["-lm", "-lpthread", "-ldl"]);
        expect(0, cc.args(["-o", "program"]).current_dir(&project));
        expect(0, &mut Command::new(project.join("program"))).stdout
    };
    run_c(&root().join("tests/tests/embedding/program/faults.c"));
    let output = run_c(&project.join("main.c"));
    let (start, places) = output.rsplit_once("places:").unwrap();
    assert!(start.ends_with("place 2 closed: the system does not win\n"), "{output}");
    assert_eq!(
        ['0', '1', '2', '3', '4'].map(|own| places.contains(own)),
        [true, true, false, true, true]
    );

    write(project.join("line.json"), r#"{"closed": [false, false, true, false, false]}"#);
    let binary = |status: i32, flags: &str| {
        let mut command = Command::new(built.join("shuttle"));
        expect(status, command.args(flags.split(' ')).current_dir(&project))
    };
    binary(1, "--set-file line.json");
    binary(0, "--set reach=2 --set-file=line.json");
    let refused = binary(2, "--json --set closed[5]=true").json();
    assert_eq!(refused["errors"][0]["message"], "`closed[5]` is no parameter");
    assert!(binary(0, "--help").stdout.contains("reach: a whole number from 1 to 2 [default: 1]"));

    if has_tools(&["python3"]) {
        let library = built.join(format!("libshuttle{}", std::env::consts::DLL_SUFFIX));
        assert_eq!(
            expect(0, Command::new("python3").arg(project.join("main.py")).arg(library)).stdout,
            "with a reach of 1, one of these may close: [4]\n\
             with a reach of 2, one of these may close: [1, 2, 3, 4]\n\
             visited: [0, 1, 2, 3, 4]\n"
        );
    }
}

#[test]
fn run_compiles_again_for_a_constant_but_not_for_a_parameter() {
    let text =
        "[CONSTANTS]\nn = 2\n[PARAMETERS]\np:0...n\n[OUTPUT]\nx:0...n-1\n[SYS_LIVENESS]\nx = p\n";
    assert_eq!(run(&mut specc!("run", "-", "--set=p=1"), text).status, Some(0));
    assert_eq!(run(&mut specc!("run", "-", "--set=p=2", "--set=n=3"), text).status, Some(0));

    let broken = scratch("broken cargo");
    write(broken.join("cargo"), "#!/bin/sh\nexit 1\n");
    fs::set_permissions(broken.join("cargo"), fs::Permissions::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", broken.display(), std::env::var("PATH").unwrap());
    for (value, status) in [("p=2", 1), ("p=0", 0)] {
        let outcome = run(specc!("run", "-", "--set", value).env("PATH", &path), text);
        assert_eq!(outcome.status, Some(status), "{outcome:#?}");
    }
}
