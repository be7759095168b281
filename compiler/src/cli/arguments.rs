//! The arguments that several commands share.

use crate::driver::files;
use crate::driver::overwrite::Foreign;
use crate::driver::settings::{
    Language, Method, Monitors, Optimisation, Reading, Settings, Signals, Thresholds,
};
use crate::source::{self, Diagnostic};
use clap::builder::ArgPredicate;
use clap::{ArgGroup, Args, ValueEnum, ValueHint};
use specc_runtime::Init;
use specc_runtime::internal::{Timing, parse_positive, parse_seconds, read_values};
use std::path::{Path, PathBuf};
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

/// Names, each with the text of its value.
pub type Values = Vec<(String, String)>;

/// The values in the JSON file at `path`.
pub fn values_in(path: &Path) -> source::Result<Values> {
    let error = |cause| Diagnostic::error(format!("{}: {cause}", path.display())).into();
    read_values(path).map_err(error)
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

    /// The files that the arguments name for reading.
    pub fn files(&self) -> Vec<PathBuf> {
        let is_file = self.formula.is_none() && self.spec.as_os_str() != "-";
        let spec = is_file.then_some(&self.spec);
        spec.into_iter().chain(&self.set_file).chain(&self.part_file).cloned().collect()
    }

    fn signals(&self) -> source::Result<Option<Signals>> {
        let mut signals = Signals::new(self.ins.as_deref(), self.outs.as_deref());
        if let Some(path) = &self.part_file {
            let text = files::read_text(path, "it lists signals after `.inputs` and `.outputs`")?;
            signals.read_partition(&path.to_string_lossy(), &text)?;
        }
        let is_formula = self.ins.is_some() || self.outs.is_some() || self.part_file.is_some();
        Ok(is_formula.then_some(signals))
    }

    pub fn reading(&self) -> source::Result<Reading> {
        let mut values = Vec::new();
        for path in &self.set_file {
            values.extend(values_in(path)?);
        }
        values.extend_from_slice(&self.values);
        Ok(Reading {
            language: self.language,
            signals: self.signals()?,
            timing: self.moore.then_some(Timing::Moore),
            ignores_target: self.ignores_target,
            values,
        })
    }

    pub fn settings(&self) -> Settings {
        let (disabled, thresholds) = (self.disable.clone(), self.thresholds.unwrap_or_default());
        let mut settings =
            Settings { method: self.method, disabled, thresholds, ..Settings::default() };
        settings.set_monitors(self.monitors);
        settings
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
    /// Compute on at most this many threads, on which several contenders take turns [default: up to 3]
    #[arg(long, value_name = "N", value_parser = parse_positive, help_heading = "Limits")]
    pub threads: Option<usize>,
}

impl Solving {
    pub fn init(&self) -> Init {
        if self.init == Start::Robotics { Init::Robotics } else { Init::Standard }
    }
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
    pub fn foreign(self) -> Foreign {
        if self.force { Foreign::Replace } else { Foreign::Keep }
    }
}
