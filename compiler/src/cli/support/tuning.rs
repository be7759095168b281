//! The part of `specc build` that finds, saves or reads a tuning.

use super::session::Session;
use crate::circuit::Encoding;
use crate::cli::arguments::{Values, values_in};
use crate::driver::files;
use crate::driver::overwrite::ReadFiles;
use crate::driver::saved_tuning::SavedTuning;
use crate::driver::tune::{Tuned, tune};
use crate::model::Parameters;
use crate::source::text::counted;
use crate::source::{Diagnostic, Result};
use clap::{Args, ValueHint};
use specc_runtime::internal::{Assignment, parse_seconds, report};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Where a tuned crate has a copy of its tuning.
pub const COPY: &str = "specc.tuning";
/// Some random values make a trivial game. Each further sample slows the search.
const RANDOM_SAMPLES: usize = 3;

#[derive(Args)]
#[group(id = "tuning-arguments")]
#[command(next_help_heading = "Tuning")]
pub struct Arguments {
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

impl Arguments {
    /// The files that the whole command reads.
    pub fn read_files(&self, session: &Session) -> ReadFiles {
        let saved = self.tuning.iter().filter(|_| !self.tune);
        ReadFiles(session.read_files.0.iter().chain(&self.sample).chain(saved).cloned().collect())
    }

    /// The tuning to build with, if any.
    pub fn find(&self, session: &Session, encoding: &Encoding) -> Result<Option<SavedTuning>> {
        let path = self.tuning.as_deref();
        if !self.tune {
            return path.map(files::read_tuning).transpose();
        }
        path.map_or(Ok(()), |path| self.read_files(session).check_unread(path))?;
        if let Some(path) = path.filter(|path| path.metadata().is_ok_and(|file| file.len() > 0))
            && files::read_tuning(path).is_err()
        {
            let error = Diagnostic::error(format!("`{}` exists, and is no tuning", path.display()));
            return Err(error.help("name another file, or delete this one").into());
        }

        if let Some(folder) = path.and_then(Path::parent).filter(|own| !own.as_os_str().is_empty())
            && !folder.is_dir()
        {
            let error =
                Diagnostic::error(format!("the folder `{}` does not exist", folder.display()));
            return Err(error
                .help(format!("the crate gets a copy of the tuning, as `{COPY}`"))
                .into());
        }

        let samples = self.samples(&encoding.model.parameters)?;
        let limits = (&session.options, &session.budget);
        let tuned = tune(encoding, &session.settings, &samples, self.tune_time, limits)?;
        let Some(Tuned { saved_tuning, trials, percent }) = tuned else {
            let warning = Diagnostic::warning(
                "the time did not suffice to solve the samples, so nothing is tuned",
            );
            session.warn(&[warning.help("allow more with `--tune-time`")]);
            return Ok(None);
        };
        if let Some(path) = path {
            files::write(path, saved_tuning.text().as_bytes())?;
        }
        if !session.quiet {
            report::note(format_args!(
                "Tried {} on {}. The best takes {percent}% of the untuned BDD steps.",
                counted(trials, "way"),
                counted(samples.len(), "sample")
            ));
        }
        Ok(Some(saved_tuning))
    }

    /// The values of the parameters in each game to tune for. Where neither a sample nor a default
    /// gives one, it is drawn at random.
    fn samples(&self, parameters: &Parameters) -> Result<Vec<Vec<i64>>> {
        let (described, mut random) = (parameters.described(), fastrand::Rng::with_seed(0));
        let mut sources: Vec<Values> =
            self.sample.iter().map(|path| values_in(path)).collect::<Result<_>>()?;
        if sources.is_empty() {
            let is_complete = parameters.defaults.iter().all(Option::is_some);
            sources.resize(if is_complete { 1 } else { RANDOM_SAMPLES }, Values::new());
        }
        let mut samples = Vec::new();
        for values in sources {
            let mut assignment = Assignment::new(&described);
            for (name, text) in values {
                assignment.set(&name, &text).map_err(|refusal| parameters.error(refusal))?;
            }
            let mut sample = Vec::new();
            for (parameter, given) in described.iter().zip(assignment.given) {
                let drawn = random.i64(parameter.domain().low..=parameter.domain().high);
                sample.push(given.or(parameter.default).unwrap_or(drawn));
            }
            samples.push(sample);
        }
        Ok(samples)
    }
}
