//! Compiles a specification's solver, and keeps it for the next time.

use super::solve::likely_mistakes;
use crate::api::{Options, Result, Spec};
use crate::circuit::Encoding;
use crate::driver::generate::generate;
use crate::driver::solver_cache::{SolverCache, Warnings};
use crate::emit::solver::digest;
use crate::model::{Binding, Model};
use crate::syntax::Reading;
use specc_runtime::Init;
use std::path::Path;
use std::process::Command;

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

    /// The command that runs the solver of `spec`, with the values that have been set and the
    /// start of `options`. Unless the cache has the solver, Cargo compiles it now. `announce` is
    /// called if Cargo must compile the runtime first, which can take a minute.
    pub fn solver(
        &self,
        spec: &Spec,
        options: &Options,
        announce: impl FnOnce() + Send,
    ) -> Result<Command> {
        options.run(&spec.sources, |job| {
            let model = spec.model(Binding::AtRunTime, job)?;
            let (key, arguments) = (key(spec, &model, options), arguments(&model, options.init));
            let select = |Warnings { standard, robotics }: &Warnings| {
                Ok(if options.init == Init::Robotics { robotics } else { standard }.clone())
            };
            let binary = if let Some((binary, warnings)) = self.0.find(&key) {
                job.warn(|| select(&warnings))?;
                binary
            } else {
                let encoding = Encoding::new(model, job.budget)?;
                let (code, of_code) = generate(&encoding, &options.settings, job.budget)?;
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
            command.args(arguments);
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
