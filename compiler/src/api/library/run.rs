//! Compiles a specification's solver, and keeps it for the next time.

use super::solve::likely_mistakes;
use crate::api::{Options, Result, Spec};
use crate::circuit::Encoding;
use crate::driver::generate::{generate, generate_deciding};
use crate::driver::solver_cache::{SolverCache, Warnings};
use crate::emit::solver::digest;
use crate::model::{Binding, Model};
use crate::source::Failure;
use crate::syntax::Reading;
use specc_runtime::{Error, Init};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

/// What a compiled solver is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// Whether a controller exists.
    Verdict,
    /// That, and the number of winning states.
    Count,
}

/// The folder in which compiled solvers are kept. Several processes may share it.
#[derive(Clone, Debug)]
pub struct Cache(SolverCache);

impl Cache {
    /// The one that `SPECC_CACHE_DIR` names, or else the one in the user's folder for caches.
    pub fn locate() -> Result<Cache> {
        Ok(Cache(SolverCache::locate()?))
    }

    /// Where it is.
    pub fn folder(&self) -> &Path {
        &self.0.root
    }

    /// Removes all that it holds.
    pub fn clean(&self) -> Result<()> {
        Ok(self.0.clean()?)
    }

    /// The command that answers `question` about `spec`, with the values that have been set and
    /// the start of `options`. Unless the cache has the solver, Cargo compiles it now. `announce`
    /// is called if Cargo must compile the runtime first, which can take a minute.
    pub fn solver(
        &self,
        spec: &Spec,
        question: Question,
        options: &Options,
        announce: impl FnOnce() + Send,
    ) -> Result<Command> {
        options.run(&spec.sources, |job| {
            let (model, settings) = (spec.model(Binding::AtRunTime, job)?, &options.settings);
            let (key, arguments) = (key(spec, &model, options), arguments(&model, options.init));
            // A solver with only the deciding games serves one question and one start.
            let may_omit_games = question == Question::Verdict
                && model.parameters.variables.is_empty()
                && settings.saved_tuning.is_none();
            let verdict_key = may_omit_games.then(|| {
                digest([&key, &format!("{:?}", options.init)].into_iter().map(String::as_bytes))
            });
            let select = |Warnings { standard, robotics }: &Warnings| {
                Ok(if options.init == Init::Robotics { robotics } else { standard }.clone())
            };
            let found = self.0.find(&key).or_else(|| self.0.find(verdict_key.as_ref()?));
            let binary = if let Some((binary, warnings)) = found {
                job.warn(|| select(&warnings))?;
                binary
            } else {
                let encoding = Encoding::new(model, job.budget)?;
                let brief = Duration::from_millis(settings.thresholds.generation_millis as u64);
                let budget =
                    job.budget.with_time(if may_omit_games { brief } else { Duration::MAX });
                let (key, (code, of_code)) =
                    match (generate(&encoding, settings, &budget), verdict_key) {
                        (Err(Failure::Stopped(Error::Timeout)), Some(key)) => (
                            key,
                            (generate_deciding(job.engine(), &encoding, job.budget)?, Vec::new()),
                        ),
                        (generated, _) => (key, generated?),
                    };
                let under = |init| {
                    likely_mistakes(&encoding, init, job.budget)
                        .map(|it| [of_code.clone(), it].concat())
                };
                let warnings =
                    Warnings { standard: under(Init::Standard)?, robotics: under(Init::Robotics)? };
                job.warn(|| select(&warnings))?;
                self.0.compile(&key, &code, &warnings, job.budget, announce)?
            };
            let mut command = Command::new(binary);
            command.args(arguments).args((question == Question::Count).then_some("--count"));
            Ok(command)
        })
    }
}

/// The digest of all that a solver's code depends on.
fn key(spec: &Spec, model: &Model, options: &Options) -> String {
    let reading = Reading { values: Vec::new(), ..spec.reading.clone() };
    let choices = format!("{:?}", (reading, &model.set_constants, &options.settings));
    let files =
        spec.sources.files().iter().flat_map(|file| [&file.name[..], "\0", &file.text, "\0"]);
    digest(files.chain([&choices[..]]).map(str::as_bytes))
}

fn arguments(model: &Model, init: Init) -> Vec<String> {
    let mut arguments = Vec::from_iter((init == Init::Robotics).then(|| "--init=robotics".into()));
    for (parameter, &given) in model.parameters.described().iter().zip(&model.parameters.given) {
        let value = given.filter(|_| given != parameter.default);
        arguments
            .extend(value.map(|it| format!("--set={}={}", parameter.name, parameter.spell(it))));
    }
    arguments
}
