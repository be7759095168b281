//! The library, as a program uses it.

use crate::{ask, example, seeds, spec};
use specc::{
    BrokenAssumption, Cancel, Destination, ErrorKind, Format, Init, Options, Overwrite, Range,
    ReadOptions, Severity, Spec, Verdict, Winner,
};
use specc_tests::games::{self, corpus};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const ECHO: &str =
    "[INPUT]; i:0...2; [OUTPUT]; o:0...2; [ENV_TRANS]; i' != i; [SYS_TRANS]; o' = i'";

fn parse(lines: &str) -> Spec {
    Spec::parse("a.slugs", &spec(lines), &ReadOptions::new()).unwrap()
}

#[test]
fn verdicts_are_those_of_the_explicit_solver_under_both_starts() {
    for game in corpus(seeds(15)) {
        let spec = Spec::parse("a.slugs", &game.to_string(), &ReadOptions::new()).unwrap();
        let starts =
            [(Init::Standard, games::Init::Standard), (Init::Robotics, games::Init::Robotics)];
        for (init, known) in starts {
            let (options, expected) =
                (Options::new().init(init), game.solve().is_realizable(known));
            assert_eq!(spec.check(&options).unwrap().is_realizable(), expected, "{game}");
            assert_eq!(spec.count(&options).unwrap().verdict.is_realizable(), expected, "{game}");
            assert_eq!(
                spec.synthesize(&options).unwrap().verdict().is_realizable(),
                expected,
                "{game}"
            );
        }
    }
}

#[test]
fn an_error_is_data() {
    let error = Spec::parse("a.slugs", "[INPUT]\nready\n[SYS_TRANS]\n!redy", &ReadOptions::new());
    let error = error.unwrap_err();
    let [diagnostic] = error.diagnostics() else { panic!("{error}") };
    let label = &diagnostic.labels()[0];
    assert_eq!((error.kind(), diagnostic.severity()), (ErrorKind::Input, Severity::Error));
    assert_eq!(label.range, Range { line: 4, column: 2, end_line: 4, end_column: 6 });
    assert!(label.file == "a.slugs" && diagnostic.help().unwrap().contains("`ready`"), "{error}");
}

#[test]
fn warnings_reach_the_observer() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = heard.clone();
    let options = Options::new().on_warning(move |it| log.lock().unwrap().push(it.labels()));
    parse("[INPUT]; unused; [OUTPUT]; o; [SYS_TRANS]; o'").check(&options).unwrap();
    assert_eq!(Vec::from_iter(heard.lock().unwrap().iter().map(|it| it[0].range.line)), [2]);
}

#[test]
fn a_controller_runs_and_refuses_what_the_assumptions_rule_out() {
    let spec = parse(ECHO);
    assert_eq!((&spec.inputs()[0].name[..], &spec.outputs()[0].range), ("i", &(0..=2)));
    let controller = spec.synthesize(&Options::new()).unwrap().controller().unwrap();
    for inputs in [&[][..], &[3], &[0, 0]] {
        assert_eq!(controller.start(inputs).unwrap_err().kind(), ErrorKind::Input);
    }
    let mut running = controller.start(&[1]).unwrap();
    assert_eq!(running.step(&[1]), Err(BrokenAssumption::Step));
    assert_eq!(running.step(&[2, 2]), Err(BrokenAssumption::Range));
    assert_eq!([running.step(&[2]), running.step(&[0])], [Ok(vec![2]), Ok(vec![0])]);
}

#[test]
fn all_formats_come_from_one_solve_and_are_the_command_s() {
    let (text, options) = (example("lift"), Options::new().start());
    let spec = Spec::parse("stdin", &text, &ReadOptions::new()).unwrap();
    let controller = spec.synthesize(&options).unwrap().controller().unwrap();
    let solving =
        || Vec::from_iter(options.stats().stages.into_iter().filter(|it| it.0 == "fixpoint"));
    let before = solving();
    for (format, flag) in [(Format::Verilog, "verilog"), (Format::C, "c"), (Format::Json, "json")] {
        controller.verify(format).unwrap();
        let written = String::from_utf8(controller.write(format).unwrap().bytes).unwrap();
        assert_eq!(written, ask(&["synth", "--format", flag], &text).stdout);
    }
    assert!(before.len() == 1 && solving() == before);
}

#[test]
fn a_file_of_the_user_is_kept() {
    let (folder, spec) = (tempfile::tempdir().unwrap(), parse(ECHO));
    let path = folder.path().join("echo.c");
    std::fs::write(path.with_extension("h"), "int mine;").unwrap();
    assert!(Destination::file(&spec, &path, None, Overwrite::Generated).is_err());
    let destination = Destination::file(&spec, &path, None, Overwrite::All).unwrap();
    let controller = spec.synthesize(&Options::new()).unwrap().controller().unwrap();
    assert_eq!(controller.write(destination).unwrap().bytes, std::fs::read(&path).unwrap());
    assert!(std::fs::read_to_string(path.with_extension("h")).unwrap().contains("a_step"));
}

#[test]
fn an_unrealizable_specification_has_a_strategy_and_a_core() {
    let spec = parse("[INPUT]; i; [OUTPUT]; o; [SYS_TRANS]; o' -> i'; o' | !o'; [SYS_LIVENESS]; o");
    let Winner::Environment(strategy) = spec.synthesize(&Options::new()).unwrap() else { panic!() };
    strategy.verify().unwrap();
    assert!(strategy.write(Format::Dot).is_ok() && strategy.write(Format::Rust).is_err());
    let explanation = spec.explain(&Options::new()).unwrap();
    assert_eq!(Vec::from_iter(explanation.core.iter().map(|line| &line.text)), ["o' -> i'", "o"]);
    assert_eq!(explanation.repairs[0].formula, "i");
    assert_eq!(spec.check(&Options::new()).unwrap(), Verdict::Unrealizable);
}

#[test]
fn one_specification_is_swept_after_a_check_has_failed() {
    let spec = parse("[PARAMETERS]; n:0...3; [OUTPUT]; o:0...1; [SYS_TRANS]; o' = n");
    assert_eq!(spec.check(&Options::new()).unwrap_err().kind(), ErrorKind::Input);
    let sweep = spec.sweep(&[], &Options::new()).unwrap();
    assert_eq!((&sweep.realizable[..], &sweep.total[..]), ("2", "4"));
}

#[test]
fn limits_end_the_wait_for_a_silent_reader() {
    let (cancel, (reader, _writer)) = (Cancel::new(), std::io::pipe().unwrap());
    let stop = cancel.clone();
    let timed = Options::new().timeout(Duration::from_millis(20));
    let cancelled = Options::new().cancel(&cancel).on_progress(move |_| stop.cancel());
    for (options, kind) in [(timed, ErrorKind::Timeout), (cancelled, ErrorKind::Cancelled)] {
        let read = ReadOptions::new().limits(&options);
        assert_eq!(
            Spec::read("pipe", reader.try_clone().unwrap(), &read).unwrap_err().kind(),
            kind
        );
    }
}

#[test]
fn a_call_that_is_cancelled_leaves_the_specification_usable() {
    let (spec, cancel) = (parse(ECHO), Cancel::new());
    cancel.cancel();
    let error = spec.check(&Options::new().cancel(&cancel)).unwrap_err();
    assert!(error.kind() == ErrorKind::Cancelled && error.is_limit());
    let verdict = std::thread::scope(|scope| scope.spawn(|| spec.check(&Options::new())).join());
    assert_eq!(verdict.unwrap().unwrap(), Verdict::Realizable);
}

#[test]
fn only_the_build_script_s_part_prints_and_nothing_exits() {
    let root = specc_tests::command::root().join("compiler/src");
    let paths =
        Vec::from_iter(glob::glob(&format!("{}/**/*.rs", root.display())).unwrap().flatten());
    let speaks = |path: &&std::path::PathBuf| {
        let text = std::fs::read_to_string(path).unwrap();
        let code =
            String::from_iter(text.lines().filter(|line| !line.trim_start().starts_with("//")));
        ["println!", "print!", "stdout()", "stderr()", "report::", "process::exit"]
            .iter()
            .any(|it| code.contains(it))
    };
    let speaking = paths.iter().filter(|path| !path.starts_with(root.join("bin"))).filter(speaks);
    assert_eq!(Vec::from_iter(speaking), [&root.join("api/build_script.rs")]);
}
