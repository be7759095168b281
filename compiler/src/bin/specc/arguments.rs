//! The arguments that several commands share.

use clap::builder::ArgPredicate;
use clap::{ArgGroup, Args, ValueEnum, ValueHint};
use specc::{
    Init, Language, Method, Monitors, Optimisation, Options, Overwrite, ReadOptions, Spec,
    Thresholds,
};
use specc_runtime::internal::{parse_positive, parse_seconds};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Args, Clone, Default)]
#[command(group = ArgGroup::new("signals").multiple(true).conflicts_with("language"))]
pub struct Input {
    /// The specification, or `-` for standard input
    #[arg(
        value_hint = ValueHint::FilePath,
        required = false,
        required_unless_present = "formula",
        default_value_if("formula", ArgPredicate::IsPresent, "formula")
    )]
    pub spec: PathBuf,
    /// Give a constant or a parameter its value; may be repeated
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = parse_assignment)]
    values: Vec<(String, String)>,
    /// Give values from a JSON object, which --set overrules; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    set_file: Vec<PathBuf>,
    /// The specification's language, if not the one that it looks like
    #[arg(long, value_enum)]
    language: Option<Language>,
    /// The system picks its outputs before it sees the inputs of the same step
    #[arg(long)]
    moore: bool,
    /// Print no warnings
    #[arg(short, long)]
    pub quiet: bool,
    /// Give up after this time
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Limits")]
    pub timeout: Option<Duration>,
    /// Give up beyond this memory [default: what the machine has left]
    #[arg(long, value_name = "MIB", value_parser = parse_positive, help_heading = "Limits")]
    pub memory: Option<usize>,
    /// Whether parts of the objective may move into the game as hidden bits
    #[arg(long, value_enum, default_value_t, help_heading = "Compiling")]
    monitors: Monitors,
    /// How the objective becomes a fixpoint formula
    #[arg(long, value_enum, default_value_t, help_heading = "Compiling")]
    method: Method,
    /// Switch off optimisations, to measure them
    #[arg(
        long,
        value_enum,
        value_name = "LIST",
        value_delimiter = ',',
        help_heading = "Compiling"
    )]
    disable: Vec<Optimisation>,
    /// An LTL formula in Spot's syntax, in place of a file
    #[arg(
        short,
        long,
        value_name = "LTL",
        conflicts_with = "spec",
        requires = "signals",
        help_heading = "A bare formula"
    )]
    pub formula: Option<String>,
    /// Its inputs, between commas [default: all but the outputs]. A file then holds the formula
    #[arg(long, value_name = "NAMES", group = "signals", help_heading = "A bare formula")]
    ins: Option<String>,
    /// Its outputs, between commas [default: all but the inputs]
    #[arg(long, value_name = "NAMES", group = "signals", help_heading = "A bare formula")]
    outs: Option<String>,
    /// A file that lists them after `.inputs` and `.outputs`
    #[arg(
        long,
        value_name = "FILE",
        value_hint = ValueHint::FilePath,
        group = "signals",
        help_heading = "A bare formula"
    )]
    part_file: Option<PathBuf>,
    /// For tests, and not a stable interface: changes such as `sift-work=0,combined-states=1`
    #[arg(long, value_name = "CHANGES", hide = true)]
    thresholds: Option<Thresholds>,
    #[arg(skip)]
    pub ignores_target: bool,
}

fn parse_assignment(text: &str) -> Result<(String, String), String> {
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some((name, value)) if !name.is_empty() => Ok((name.to_owned(), value.to_owned())),
        _ => Err("write a name, `=` and a value, as in `n=8`".to_owned()),
    }
}

impl Input {
    /// The file `spec`, with all settings at their defaults.
    pub fn of_file(spec: PathBuf) -> Input {
        Input { spec, ..Input::default() }
    }

    pub fn load(&self, limits: &Options) -> specc::Result<Spec> {
        let mut read = ReadOptions::new().limits(limits);
        read = self.values.iter().fold(read, |read, (name, value)| read.set(name, value));
        read = self.set_file.iter().fold(read, ReadOptions::set_file);
        read = self.language.into_iter().fold(read, ReadOptions::language);
        read = self.ins.iter().fold(read, ReadOptions::inputs);
        read = self.outs.iter().fold(read, ReadOptions::outputs);
        read = self.part_file.iter().fold(read, ReadOptions::partition_file);
        read = if self.moore { read.moore() } else { read };
        read = if self.ignores_target { read.ignore_target() } else { read };
        match &self.formula {
            Some(formula) => Spec::parse("formula", formula, &read),
            None if self.spec.as_os_str() == "-" => Spec::read("stdin", std::io::stdin(), &read),
            None => Spec::load(&self.spec, &read),
        }
    }

    pub fn options(&self, solving: &Solving) -> Options {
        let init = if solving.init == Start::Robotics { Init::Robotics } else { Init::Standard };
        let mut options = Options::new().init(init).monitors(self.monitors).method(self.method);
        options = self.disable.iter().copied().fold(options, Options::disable);
        options = self.thresholds.into_iter().fold(options, Options::thresholds);
        options = self.timeout.into_iter().fold(options, Options::timeout);
        options = self.memory.into_iter().fold(options, Options::memory_mib);
        solving.threads.into_iter().fold(options, Options::threads)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Start {
    /// For every initial input, some initial output must win
    #[default]
    Standard,
    /// Every initial state must win
    Robotics,
}

#[derive(Args, Default)]
pub struct Solving {
    /// Which initial states must win
    #[arg(long, value_enum, default_value_t)]
    pub init: Start,
    /// Compute on at most this many threads, on which several configurations take turns [default: up to 3]
    #[arg(long, value_name = "N", value_parser = parse_positive, help_heading = "Limits")]
    pub threads: Option<usize>,
}

#[derive(Args)]
pub struct Reporting {
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Also count the winning states, reachable or not
    #[arg(long)]
    pub count: bool,
    /// Say where the time went
    #[arg(long)]
    pub stats: bool,
}

#[derive(Args, Clone, Copy, Default)]
pub struct Replacing {
    /// Replace source code that specc did not write
    #[arg(long)]
    pub force: bool,
}

impl Replacing {
    pub fn overwrite(self) -> Overwrite {
        if self.force { Overwrite::All } else { Overwrite::Generated }
    }
}
