//! `specc build`: writes a solver crate.

use crate::arguments::{Input, Solving};
use crate::failure::Answer;
use crate::session::Session;
use clap::{Args, ValueHint};
use specc::text::visible;
use specc::{Crate, Options, Result, Spec, Tuned, Tuning};
use specc_runtime::internal::{parse_seconds, report};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Args)]
pub struct Arguments {
    /// The crate's folder [default: the package's name]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: Option<PathBuf>,
    /// The package's name [default: the file's name and `-solver`]
    #[arg(long)]
    name: Option<String>,
    /// Use the runtime in this folder, writing it there if it is missing, instead of a copy in the
    /// crate
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    runtime: Option<PathBuf>,
    /// Add a static and a shared library for C, with their header
    #[arg(long)]
    c_api: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    tuning: TuningArguments,
}

#[derive(Args)]
#[group(id = "tuning-arguments")]
#[command(next_help_heading = "Tuning")]
struct TuningArguments {
    /// Solve sample games in many ways, and freeze the best into the crate
    #[arg(long)]
    tune: bool,
    /// Search for at most this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = parse_seconds)]
    #[arg(requires = "tune")]
    tune_time: Duration,
    /// Tune for the values in this JSON object; may be repeated [default: the parameters' own]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(requires = "tune")]
    sample: Vec<PathBuf>,
    /// With --tune, save the tuning to this file; without, build with the one that is saved there
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    tuning: Option<PathBuf>,
}

pub fn main(arguments: &Arguments) -> u8 {
    let note = |text: String| {
        if !arguments.input.quiet {
            report::note(visible(&text));
        }
    };
    Session::new(&arguments.input, &Solving::default(), Answer::Other).run(|session, spec| {
        let mut target = if arguments.c_api { Crate::new().c_api() } else { Crate::new() };
        target = arguments.output.iter().fold(target, Crate::folder);
        target = arguments.name.iter().fold(target, Crate::name);
        target = arguments.runtime.iter().fold(target, Crate::runtime);
        // Tuning takes long, so a folder that is not specc's is refused first.
        target.check(spec)?;

        let tuning = arguments.tuning.find(spec, &session.options, note)?;
        let options = tuning.into_iter().fold(session.options.clone(), Options::tuning);
        let written = spec.generate(&target, &options)?;
        let (name, folder) = (written.name, written.folder.display());
        let loops = match written.folder.join("src/reduction").exists() {
            true => "src/fixpoint.rs, and those of its easier games in src/reduction",
            false => "src/fixpoint.rs",
        };
        note(format!("Wrote `{name}` to {folder}. Its loops are in {loops}."));
        if let Some(workspace) = written.refusing_workspace {
            note(format!(
                "To build it there, list it under `members` or `exclude` in {}, or depend on it from a member.",
                workspace.join("Cargo.toml").display()
            ));
        }
        Ok(0)
    })
}

impl TuningArguments {
    /// The tuning to build with, if any.
    fn find(
        &self,
        spec: &Spec,
        options: &Options,
        note: impl Fn(String),
    ) -> Result<Option<Tuning>> {
        if !self.tune {
            return self.tuning.as_ref().map(|path| Tuning::load(path, options)).transpose();
        }
        let tuned = spec.tune(&self.sample, self.tune_time, self.tuning.as_deref(), options)?;
        let Some(Tuned { tuning, trials, samples, percent, .. }) = tuned else { return Ok(None) };
        let [ways, games] = [trials, samples].map(|count| if count == 1 { "" } else { "s" });
        note(format!(
            "Tried {trials} way{ways} on {samples} sample{games}. The best takes {percent}% of the untuned BDD steps."
        ));
        Ok(Some(tuning))
    }
}
