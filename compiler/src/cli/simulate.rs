//! `specc simulate`: reads moves from a terminal, a pipe or a random source, and shows the play.

use super::arguments::{Input, Replacing, Solving};
use super::support::prompt::{Completions, Prompt};
use super::support::session::{Answer, Session, style, tell};
use super::support::trace_file::{self, TraceFile};
use crate::analysis::play::{BadPrefixMonitor, MoveValidator, Simulation};
use crate::driver::overwrite::Content;
use crate::emit::records::{groups, heading};
use crate::model::{Player, Type};
use crate::source::text::{quote, visible, wrap};
use crate::source::{Diagnostic, Result};
use clap::{Args, ValueHint};
use specc_runtime::Verdict;
use specc_runtime::internal::{Scope, report};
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
    Session::run(&arguments.input, &arguments.solving, Answer::Verdict, |session| {
        simulate(session, arguments)
    })
}

fn simulate(session: &Session, arguments: &Arguments) -> Result<u8> {
    if arguments.trace.as_ref().is_some_and(|path| path.as_os_str() == "-") {
        return Err(Diagnostic::error("the trace cannot share standard output with the play")
            .help("name a file")
            .into());
    }
    if arguments.input.spec.as_os_str() == "-" && arguments.random.is_none() {
        let error =
            Diagnostic::error("standard input cannot hold both the specification and the moves");
        return Err(error.help("name a file, or pass `--random N`").into());
    }
    let mut trace = None;
    if let Some(path) = &arguments.trace {
        trace = Some((path, trace_file::format_of(path)?));
        session.read_files.check_output(path, Content::Data, arguments.replacing.foreign())?;
    }
    let encoding = session.read_checked()?;
    let all = encoding.model.requirements();
    let winner = session.engine().winner(&encoding, &all, Scope::Controller, &session.budget)?;
    let (verdict, strategy) =
        (winner.verdict, winner.strategy(true, &session.options, &session.budget)?);
    let solvers = || winner.games.iter().map(|game| &game.solver);
    let blocks: Vec<_> = solvers().flat_map(|it| it.table.arena.product.blocks.clone()).collect();
    let aims: Vec<_> = solvers().flat_map(|solver| solver.aims.clone()).collect();
    // A person's thinking is not under the time limit.
    let budget = if arguments.random.is_some() {
        session.budget.clone()
    } else {
        session.budget.without_deadline()
    };
    let order = &strategy.order;
    let validator = MoveValidator::against(&strategy, &encoding, &all, session.init, &budget)?;
    let monitors = BadPrefixMonitor::of(&encoding, strategy.player.opponent(), order, &budget);
    session.watchdog.stop();
    let play = Simulation {
        encoding: &encoding,
        validator,
        strategy: &strategy,
        blocks: &blocks,
        aims: &aims,
        monitors,
        init: session.init,
        states: Vec::new(),
    };
    let mut dialogue = Dialogue {
        prompt: Prompt::new(completions(&play)),
        trace: trace
            .map(|(path, format)| TraceFile::create(path, format, &encoding))
            .transpose()?,
        play,
        random: fastrand::Rng::with_seed(arguments.seed),
        status: report::status(verdict),
    };
    dialogue.greet(verdict);
    let outcome = match arguments.random {
        Some(moves) => {
            dialogue.play_randomly(moves).and_then(|()| dialogue.show_position(Rows::All))
        }
        None => dialogue.converse(),
    };
    if let Some(trace) = &mut dialogue.trace {
        trace.finish(&dialogue.play.states)?;
    }
    outcome.map(|()| dialogue.status)
}

fn completions(play: &Simulation) -> Completions {
    let mut variables = Vec::new();
    for variable in play.encoding.model.variables_of(play.user()) {
        let values = match &variable.kind {
            Type::Enumeration(own) => own.values.iter().map(|value| visible(value)).collect(),
            _ => Vec::new(),
        };
        variables.push((visible(&variable.name), values));
    }
    Completions { commands: COMMANDS.map(str::to_owned).to_vec(), variables }
}

/// Which variables a table has.
#[derive(Clone, Copy)]
enum Rows {
    All,
    Fitting,
}

struct Dialogue<'a> {
    prompt: Prompt,
    play: Simulation<'a>,
    trace: Option<TraceFile<'a>>,
    random: fastrand::Rng,
    status: u8,
}

impl Dialogue<'_> {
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

    fn greet(&mut self, verdict: Verdict) {
        self.play.begin();
        let (model, mut own) = (&self.play.encoding.model, Vec::new());
        for (name, dimensions, variables) in groups(&model.variables, &model.arrays) {
            let first = &model.variables[variables.start];
            if first.owner == self.play.user() {
                own.push(quote(&heading(name, dimensions)) + &visible(&first.kind.annotation()));
            }
        }
        let side = if self.play.user() == Player::System { "system" } else { "environment" };
        self.say_fitted(format!(
            "{verdict}\nYou are the {side}. You set: {}\n",
            if own.is_empty() { "nothing".to_owned() } else { own.join(" ") }
        ));
    }

    /// Brings the trace up to date. It comes before a step is shown.
    fn record(&mut self) -> Result<()> {
        self.trace.as_mut().map_or(Ok(()), |trace| trace.update(&self.play.states))
    }

    /// Shows the recent steps, and what the user faces next.
    fn show_position(&mut self, rows: Rows) -> Result<()> {
        self.record()?;
        let (columns, height) = self.prompt.size();
        let rows = match rows {
            Rows::All => usize::MAX,
            Rows::Fitting => height.saturating_sub(ROWS_AROUND_TABLE).max(LEAST_ROWS),
        };
        if !self.play.states.is_empty() {
            let summary = self.play.summary()?;
            self.say(format!("\n{}\n", self.play.recent_steps(columns, rows)));
            self.say_fitted(summary);
        }
        self.say_fitted(self.play.challenge().unwrap_or_default());
        if let Some(dead_end) = self.play.dead_end()? {
            self.say(
                dead_end.render(&self.play.encoding.model.sources, style(io::stdout())) + "\n",
            );
        }
        Ok(())
    }

    /// Tells of each step but the last, which [`Dialogue::show_position`] does.
    fn play_randomly(&mut self, moves: usize) -> Result<()> {
        let mut untold = String::new();
        for _ in 0..moves {
            if self.status == report::FAILURE || !self.play.play_randomly(&mut self.random)? {
                break;
            }
            self.record()?;
            let summary = self.play.summary()?;
            self.say_fitted(std::mem::replace(&mut untold, summary));
        }
        Ok(())
    }

    fn converse(&mut self) -> Result<()> {
        self.say(if self.prompt.is_interactive() { "Type a move, or `help`.\n" } else { "" });
        self.show_position(Rows::Fitting)?;
        for number in 1.. {
            let prompt = format!("step {}> ", self.play.states.len());
            let Some(line) = self.prompt.read_line(&prompt)? else { break };
            let is_variable = |word: &str| {
                self.play.encoding.model.variables_of(self.play.user()).any(|own| own.name == word)
            };
            let Some(line) = line.split('#').next().filter(|_| !line.trim_start().starts_with('#'))
            else {
                continue;
            };
            let words: Vec<&str> = line.split_whitespace().collect();
            let command = words
                .first()
                .filter(|word| !is_variable(word))
                .map_or("", |word| word.trim_start_matches(':'));
            let refusal = match (command, words.get(1..).unwrap_or_default()) {
                ("quit" | "exit" | "q", []) => break,
                ("help" | "?", []) => {
                    self.say_fitted(HELP);
                    continue;
                }
                ("show", []) => None,
                ("undo", []) => {
                    (!self.play.undo()).then(|| Diagnostic::error("there is no move to undo"))
                }
                ("random", []) => self.play_randomly(1).map(|()| None)?,
                ("random", [moves]) => match moves.parse() {
                    Ok(moves) => self.play_randomly(moves).map(|()| None)?,
                    Err(_) => Some(Diagnostic::error("`random` takes a number of moves")),
                },
                _ => self.play.play(line)?,
            };
            match refusal {
                None if command == "show" => self.show_position(Rows::All)?,
                None => self.show_position(Rows::Fitting)?,
                Some(mut refusal) => {
                    if !self.prompt.is_interactive() {
                        refusal.message =
                            format!("line {number} of the moves: {}", refusal.message);
                        self.status = self.status.max(report::BAD_INPUT);
                    }
                    tell(&refusal, &self.play.encoding.model.sources);
                }
            }
        }
        Ok(())
    }
}
