//! Finds, saves and reads the way in which a generated solver is to solve.

use super::generate::TUNING_COPY;
use crate::api::{self, Options, Spec};
use crate::driver::files;
use crate::driver::saved_tuning::SavedTuning;
use crate::driver::tune::tune;
use crate::model::{Binding, Parameters};
use crate::source::{Diagnostic, Result};
use specc_runtime::internal::{Assignment, Budget};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Some random values make a trivial game. Each further sample slows the search.
const RANDOM_SAMPLES: usize = 3;

/// A variable order and settings for one specification. They can change the time of a solve, and
/// never its verdict.
#[derive(Clone, Debug)]
pub struct Tuning(SavedTuning);

impl Tuning {
    /// Reads a file that [`Spec::tune`] has written, within the limits of `options`.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> api::Result<Tuning> {
        Ok(Tuning(files::read_tuning(path.as_ref(), &options.budget())?))
    }
}

/// What [`Spec::tune`] has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tuned {
    /// The best way.
    pub tuning: Tuning,
    /// The ways that were tried.
    pub trials: usize,
    /// The games that each was tried on.
    pub samples: usize,
    /// Its BDD steps on the first of those, in percent of those of an untuned solve.
    pub percent: u64,
}

impl Options {
    /// Makes generated solvers keep to `tuning`.
    pub fn tuning(mut self, tuning: Tuning) -> Self {
        self.settings.saved_tuning = Some(tuning.0);
        self
    }
}

impl Spec {
    /// Solves sample games in many ways for at most `time`, and returns the best, unless that time
    /// does not suffice to solve them once. It is saved to `file`, if there is one.
    ///
    /// Each of the `samples` is a JSON file with values of the parameters. Without any, the
    /// parameters have their defaults or random values.
    pub fn tune(
        &self,
        samples: &[PathBuf],
        time: Duration,
        file: Option<&Path>,
        options: &Options,
    ) -> api::Result<Option<Tuned>> {
        options.run(&self.sources, |job| {
            let mut read_files = self.read_files.clone();
            read_files.0.extend_from_slice(samples);
            if let Some(file) = file {
                read_files.check_unread(file)?;
                check_file(file, job.budget)?;
            }
            let encoding = self.encode(Binding::NewDefaults, job)?;
            let values = sample_values(samples, &encoding.model.parameters, job.budget)?;
            let Some(tuned) = tune(job.engine(), &encoding, &values, time, job.budget)? else {
                let message = "the time did not suffice to solve the samples, so nothing is tuned";
                job.warn(|| {
                    Ok([Diagnostic::warning(message).help("allow more with `--tune-time`")])
                })?;
                return Ok(None);
            };
            let tuning = SavedTuning { read_files: samples.to_vec(), ..tuned.saved_tuning };
            file.iter().try_for_each(|file| files::write(file, tuning.text().as_bytes()))?;
            let (trials, samples, percent) = (tuned.trials, values.len(), tuned.percent);
            Ok(Some(Tuned { tuning: Tuning(tuning), trials, samples, percent }))
        })
    }
}

/// Refuses a file to which a tuning cannot be saved without loss.
fn check_file(path: &Path, budget: &Budget) -> Result<()> {
    if path.metadata().is_ok_and(|file| file.len() > 0) && files::read_tuning(path, budget).is_err()
    {
        let error = Diagnostic::error(format!("`{}` exists, and is no tuning", path.display()));
        return Err(error.help("name another file, or delete this one").into());
    }
    if let Some(folder) = path.parent().filter(|folder| !folder.join(".").is_dir()) {
        let error = Diagnostic::error(format!("the folder `{}` does not exist", folder.display()));
        let help = format!("the crate gets a copy of the tuning, as `{TUNING_COPY}`");
        return Err(error.help(help).into());
    }
    Ok(())
}

/// The values of the parameters in each game to tune for. Where neither a sample nor a default
/// gives one, it is drawn at random.
fn sample_values(
    paths: &[PathBuf],
    parameters: &Parameters,
    budget: &Budget,
) -> Result<Vec<Vec<i64>>> {
    let (described, mut random) = (parameters.described(), fastrand::Rng::with_seed(0));
    let mut sources: Vec<_> =
        paths.iter().map(|path| files::read_values(path, budget)).collect::<Result<_>>()?;
    if sources.is_empty() {
        let is_complete = parameters.defaults.iter().all(Option::is_some);
        sources.resize(if is_complete { 1 } else { RANDOM_SAMPLES }, Vec::new());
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
