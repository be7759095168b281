//! A shield allows exactly the moves that keep play winning, and corrects the others least.

use crate::circuits::output_of;
use crate::software::{STRICT_C, rustc};
use crate::{TWO_CLIENTS, ask, seeds, spec, status};
use specc_tests::command::{Conversation, root};
use specc_tests::games::{Game, Init, Player, State, completions, corpus};
use specc_tests::specc;
use specc_tests::tools::has_tools;
use std::fs;
use std::process::Command;
use tempfile::TempDir;

/// Runs shields in Python.
struct Server {
    python: Conversation,
    folder: TempDir,
    loaded: usize,
}

impl Server {
    fn start() -> Server {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("server.py"), include_str!("server.py")).unwrap();
        let python =
            Conversation::start(Command::new("python3").arg("server.py").current_dir(&folder));
        Server { python, folder, loaded: 0 }
    }

    fn load(&mut self, source: &str) {
        self.loaded += 1;
        fs::write(self.folder.path().join(format!("shield{}.py", self.loaded)), source).unwrap();
        self.python.ask(&format!("load shield{}\n", self.loaded));
    }

    fn call(&mut self, command: &str, values: &[i64]) -> State {
        let words: String = values.iter().map(|value| format!(" {value}")).collect();
        numbers(&self.python.ask(&format!("{command}{words}\n")))
    }
}

fn numbers(line: &str) -> State {
    line.split(' ').map(|word| word.parse().unwrap()).collect()
}

/// The states that `play` may go on to, if the `winning` ones win then.
fn allowed(game: &Game, first_mover: Player, play: &[State], winning: &[State]) -> Vec<State> {
    let previous = play.last().map(|state| &state[..]);
    let moves = match first_mover {
        Player::System => game.blind_moves(previous),
        Player::Environment => {
            let inputs = game.legal_inputs(previous);
            let states = inputs.iter().flat_map(|inputs| game.legal_answers(previous, inputs));
            states.map(|state| vec![state]).collect()
        }
    };
    moves.into_iter().filter(|it| it.iter().all(|next| winning.contains(next))).flatten().collect()
}

#[test]
fn it_agrees_with_the_explicit_solver_along_random_plays() {
    if !has_tools(&["python3"]) {
        return;
    }
    let (mut server, mut random) = (Server::start(), fastrand::Rng::with_seed(0));
    let (mut corrections, mut with_memory) = (0, 0);
    for (index, game) in corpus(seeds(60)).enumerate() {
        let (game, first_mover, timing) = match index % 4 {
            0 => (game.with_late_assumption(), Player::Environment, None),
            1 => (game.with_reaction(), Player::System, Some("--moore")),
            _ => (game, Player::Environment, None),
        };
        let flags =
            Vec::from_iter(["synth", "--shield", "--format=python"].into_iter().chain(timing));
        let (outcome, solution) = (ask(&flags, &game), game.solve_with(first_mover));
        assert_eq!(outcome.status, status(solution.is_realizable(Init::Standard)), "{game}");
        if outcome.status != Some(0) {
            continue;
        }
        server.load(&outcome.stdout);

        // Only every third objective has memory, and then each step needs a solve of its own.
        let (has_memory, mut play) = (index % 3 == 2, Vec::new());
        while play.len() < if has_memory { 5 } else { 30 } {
            let winning = match has_memory {
                true => game.winning_after(first_mover, &play),
                false => solution.winning.clone(),
            };
            with_memory += usize::from(winning != solution.winning);
            let allowed = allowed(&game, first_mover, &play, &winning);
            for state in completions(&[], &game.variables) {
                let expected = [i64::from(allowed.contains(&state))];
                assert_eq!(server.call("allows", &state), expected, "{play:?} {state:?}\n{game}");
            }
            let inputs = game.legal_inputs(play.last().map(|state| &state[..]));
            let Some(inputs) = random.choice(inputs) else { break };
            let proposed = random.choice(completions(&inputs, &game.variables[game.inputs..]));
            let proposed = proposed.unwrap();
            let distance = |it: &State| it.iter().zip(&proposed).filter(|(a, b)| a != b).count();
            let least = allowed.iter().filter(|it| it.starts_with(&inputs)).map(distance).min();
            let taken = server.call("step", &proposed);
            assert!(allowed.contains(&taken), "{play:?} {taken:?}\n{game}");
            assert_eq!(Some(distance(&taken)), least, "{play:?} {proposed:?}\n{game}");
            corrections += usize::from(taken != proposed);
            play.push(taken);
        }
    }
    assert!(corrections >= 20 && with_memory >= 1, "{corrections} {with_memory}");
}

#[test]
fn it_counts_variables_and_not_bits_even_where_wide_ones_interleave() {
    if !has_tools(&["python3"]) {
        return;
    }
    let text = "[OUTPUT]; a:0...1099511627775; b:0...1099511627775; c; d; [SYS_TRANS]
        a' <= b'; b' <= 1000 | c' & d'";
    let mut server = Server::start();
    server.load(&ask(&["synth", "--shield", "--format=python"], spec(text)).stdout);
    assert_eq!(server.call("step", &[9, 1, 0, 0]), [9, 1, 0, 0]);
    assert_eq!(server.call("step", &[5, 1 << 39, 0, 0]), [5, 1000, 0, 0]);
    assert_eq!(server.call("step", &[2000, 4000, 0, 1]), [2000, 4000, 1, 1]);
    assert_eq!(server.call("step", &[-7, 3, 0, 0]), [0, 3, 0, 0]);
}

#[test]
fn a_random_agent_stays_safe_and_all_languages_correct_it_alike() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("rover.slugs", include_str!("rover.slugs")),
        ("agent.rs", include_str!("agent.rs")),
        ("agent.py", include_str!("agent.py")),
        ("agent.c", include_str!("agent.c")),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let write = |file| {
        output_of(specc!("synth", "--shield", "rover.slugs", "-o", file).current_dir(&folder))
    };
    let play = || output_of(&mut Command::new(folder.path().join("agent")));
    write("rover.rs");
    rustc(folder.path(), "agent.rs");
    let trace = play();

    // No rule says that the battery must last back to the dock, but the goal needs it.
    let (refusals, steps): (Vec<&str>, Vec<&str>) = trace.lines().partition(|it| it.contains(':'));
    let steps: Vec<State> = steps.into_iter().map(numbers).collect();
    for pair in steps.windows(2) {
        let [_, walker, place, lamp, first, second, battery] = pair[1][..] else { panic!() };
        assert!(place < walker && (place - pair[0][2]).abs() <= 1, "{pair:?}");
        assert!(battery + 1 >= place - 1 && (place <= 2 || lamp != 0), "{pair:?}");
        assert!(second <= first && first + pair[0][4] <= 1, "{pair:?}");
    }
    assert!(steps.len() > 1000 && steps.iter().any(|step| step[0] == 1));
    assert!(steps.iter().any(|step| step[2] >= 3));
    for line in [3, 12, 18, 19] {
        assert!(refusals.contains(&&format!("rover.slugs:{line}")[..]), "{line}");
    }

    if !has_tools(&["python3", "gcc", "g++"]) {
        return;
    }
    write("rover.py");
    assert!(output_of(Command::new("python3").arg("agent.py").current_dir(&folder)) == trace);
    for (file, compiler, flags) in
        [("rover.c", "gcc", "-std=c99 -O2 rover.c"), ("rover.h", "g++", "-std=c++11 -xc++")]
    {
        write(file);
        let mut command = Command::new(compiler);
        command.args(STRICT_C).args(flags.split(' ')).args(["agent.c", "-oagent"]);
        output_of(command.current_dir(&folder));
        assert!(play() == trace, "{compiler}");
    }
}

#[test]
fn it_compiles_without_inputs_or_outputs() {
    let folder = tempfile::tempdir().unwrap();
    for text in ["[INPUT]; i", "[OUTPUT]; o; only:{one}"] {
        for format in ["rust", "c"] {
            let source = ask(&["synth", "--shield", "--format", format], spec(text)).stdout;
            fs::write(folder.path().join(format!("shield.{}", &format[..1])), source).unwrap();
        }
        rustc(folder.path(), "--crate-type=lib --emit=metadata shield.r");
        if has_tools(&["gcc"]) {
            let mut gcc = Command::new("gcc");
            output_of(gcc.args(STRICT_C).args(["-c", "shield.c"]).current_dir(&folder));
        }
    }
}

#[test]
fn other_formats_are_refused() {
    let outcome = ask(&["synth", "--shield", "--format=verilog"], TWO_CLIENTS);
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(2), ""));
    assert!(outcome.stderr.contains("only as Rust, C or Python"), "{outcome:#?}");
}

#[test]
fn the_manuals_example_prints_what_it_says() {
    if !has_tools(&["python3"]) {
        return;
    }
    let manual = fs::read_to_string(root().join("docs/guide/shields.md")).unwrap();
    let block = |language| {
        manual.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
    };
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cart.slugs"), block("slugs")).unwrap();
    output_of(specc!("synth", "--shield", "cart.slugs", "-o", "cart.py").current_dir(&folder));
    let mut python = Command::new("python3");
    assert_eq!(output_of(python.args(["-c", block("python")]).current_dir(&folder)), block("text"));
}
