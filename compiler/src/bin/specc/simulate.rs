//! `specc simulate`: reads moves from a terminal, a pipe or a random source, and shows the play.

use crate::arguments::{Input, Replacing, Solving};
use crate::failure::{Answer, bad_input};
use crate::prompt::{Completions, Prompt};
use crate::session::{Session, style, tell};
use clap::{Args, ValueHint};
use specc::text::{visible, wrap};
use specc::{Diagnostic, Result, Simulation, Spec, Trace, Variable};
use specc_runtime::internal::report;
use std::io;
use std::path::PathBuf;

const HELP: &str = "\
A move sets some of your variables, as in `call[2] !reset floor=3 mode=up`. The
others keep their values where the rules allow, the earliest declared first. An
empty line is a move too. Commands (put `:` first if a variable has the name):
  random [N]   make a random legal move, or N of them
  undo         take back your latest move
  show         show the recent steps of all variables
  help         show this text
  quit         end the play, as Ctrl-D does
Tab completes names, values and commands.
";
const COMMANDS: [&str; 5] = ["random", "undo", "show", "help", "quit"];
/// The rows of a terminal that are kept for what surrounds the table, and the fewest that the table
/// gets.
const ROWS_AROUND_TABLE: usize = 10;
const LEAST_ROWS: usize = 6;

#[derive(Args)]
pub struct Arguments {
    /// Make this many random legal moves instead of reading them
    #[arg(long, value_name = "N")]
    random: Option<usize>,
    /// The seed of random moves
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Write the play to this file: .csv or .vcd
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    trace: Option<PathBuf>,
    #[command(flatten)]
    replacing: Replacing,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    input: Input,
}

pub fn main(arguments: &Arguments) -> u8 {
    let refusal = if arguments.trace.as_ref().is_some_and(|path| path.as_os_str() == "-") {
        bad_input("the trace cannot share standard output with the play").help("name a file")
    } else if arguments.input.spec.as_os_str() == "-" && arguments.random.is_none() {
        bad_input("standard input cannot hold both the specification and the moves")
            .help("name a file, or pass `--random N`")
    } else {
        let session = Session::new(&arguments.input, &arguments.solving, Answer::Verdict);
        return session.run(|session, spec| simulate(session, spec, arguments));
    };
    Answer::Verdict.fail(&refusal, None)
}

fn simulate(session: &Session, spec: &Spec, arguments: &Arguments) -> Result<u8> {
    let trace =
        arguments.trace.as_ref().map(|it| Trace::new(spec, it, arguments.replacing.overwrite()));
    spec.simulate(trace.transpose()?.as_ref(), &session.options, |play| {
        session.hide_progress();
        play.seed(arguments.seed);
        let (variables, status) = (play.variables(), report::status(play.verdict()));
        let completion =
            |it: &Variable| (visible(&it.name), it.names.iter().map(|it| visible(it)).collect());
        let prompt = Prompt::new(Completions {
            commands: COMMANDS.map(str::to_owned).to_vec(),
            variables: variables.iter().map(completion).collect(),
        });
        let greeting = format!("{}\n{}", play.verdict(), play.introduction());
        let is_timed = arguments.random.is_some();
        let mut dialogue = Dialogue { prompt, play, variables, is_timed, status };
        dialogue.say_fitted(greeting);
        match arguments.random {
            Some(moves) => {
                dialogue.play_randomly(moves).and_then(|()| dialogue.show_position(Rows::All))?
            }
            None => dialogue.converse()?,
        }
        Ok(dialogue.status)
    })
}

/// Which variables a table has.
#[derive(Clone, Copy)]
enum Rows {
    All,
    Fitting,
}

struct Dialogue<'a, 'b> {
    prompt: Prompt,
    play: &'a mut Simulation<'b>,
    variables: Vec<Variable>,
    /// Whether the time limit covers the play, which it does unless a person makes the moves.
    is_timed: bool,
    status: u8,
}

impl Dialogue<'_, '_> {
    fn say(&mut self, text: impl AsRef<str>) {
        self.status = report::print(text.as_ref(), self.status);
    }

    /// Like [`Dialogue::say`], but breaks the lines that do not fit the terminal between words.
    fn say_fitted(&mut self, text: impl AsRef<str>) {
        let (columns, _) = self.prompt.size();
        for line in text.as_ref().lines() {
            let fits = line.chars().count() <= columns;
            self.say(if fits { line.to_owned() } else { wrap(line, columns).join("\n") } + "\n");
        }
    }

    /// Shows the recent steps, and what the user faces next.
    fn show_position(&mut self, rows: Rows) -> Result<()> {
        let (columns, height) = self.prompt.size();
        let rows = match rows {
            Rows::All => usize::MAX,
            Rows::Fitting => height.saturating_sub(ROWS_AROUND_TABLE).max(LEAST_ROWS),
        };
        if self.play.steps() > 0 {
            let summary = self.play.summary()?;
            self.say(format!("\n{}\n", self.play.table(columns, rows)));
            self.say_fitted(summary);
        }
        self.say_fitted(self.play.inputs_to_answer().unwrap_or_default());
        if let Some(dead_end) = self.play.dead_end()? {
            self.say(dead_end.render(style(io::stdout())) + "\n");
        }
        Ok(())
    }

    /// Tells of each step but the last, which [`Dialogue::show_position`] does.
    fn play_randomly(&mut self, moves: usize) -> Result<()> {
        let mut untold = String::new();
        for _ in 0..moves {
            if self.status == report::FAILURE || !self.play.play_randomly()? {
                break;
            }
            if self.is_timed {
                self.play.check_time()?;
            }
            let summary = self.play.summary()?;
            self.say_fitted(std::mem::replace(&mut untold, summary));
        }
        Ok(())
    }

    fn converse(&mut self) -> Result<()> {
        self.say(if self.prompt.is_interactive() { "Type a move, or `help`.\n" } else { "" });
        self.show_position(Rows::Fitting)?;
        for number in 1.. {
            let prompt = format!("step {}> ", self.play.steps());
            let Some(line) = self.prompt.read_line(&prompt)? else { break };
            let is_variable = |word: &str| self.variables.iter().any(|it| it.name == word);
            let Some(line) = line.split('#').next().filter(|_| !line.trim_start().starts_with('#'))
            else {
                continue;
            };
            let words: Vec<&str> = line.split_whitespace().collect();
            let command = words
                .first()
                .filter(|word| !is_variable(word))
                .map_or("", |word| word.trim_start_matches(':'));
            let outcome = match (command, words.get(1..).unwrap_or_default()) {
                ("quit" | "exit" | "q", []) => break,
                ("help" | "?", []) => {
                    self.say_fitted(HELP);
                    continue;
                }
                ("show", []) => None,
                ("undo", []) => (!self.play.undo()?).then(|| refusal("there is no move to undo")),
                ("random", []) => self.play_randomly(1).map(|()| None)?,
                ("random", [moves]) => match moves.parse() {
                    Ok(moves) => self.play_randomly(moves).map(|()| None)?,
                    Err(_) => Some(refusal("`random` takes a number of moves")),
                },
                _ => self.play.play(line)?,
            };
            match outcome {
                None if command == "show" => self.show_position(Rows::All)?,
                None => self.show_position(Rows::Fitting)?,
                Some(refusal) if self.prompt.is_interactive() => tell(&refusal),
                Some(refusal) => {
                    self.status = self.status.max(report::BAD_INPUT);
                    tell(&refusal.within(format_args!("line {number} of the moves")));
                }
            }
        }
        Ok(())
    }
}

fn refusal(message: &str) -> Diagnostic {
    bad_input(message).diagnostics()[0].clone()
}
