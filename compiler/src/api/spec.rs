//! A specification that has been read and checked.

use super::options::Job;
use super::{Diagnostic, Error, ReadOptions, Result};
use crate::circuit::Encoding;
use crate::driver::overwrite::ReadFiles;
use crate::driver::{files, route};
use crate::model::{Binding, Model, Player, Type};
use crate::source::{self, Sources};
use crate::syntax::{Reading, Signals};
use specc_runtime::internal::{Budget, Timing, supervise};
use std::io::Read;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// An input or an output. Each element of an array is one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Such as `floor` or `call[2]`.
    pub name: String,
    /// Its values. Those of a Boolean are 0 and 1.
    pub range: RangeInclusive<i64>,
    /// The names of those values, if it is of an enumeration.
    pub names: Vec<String>,
}

impl Variable {
    pub(super) fn all_of(model: &Model, player: Player) -> Vec<Variable> {
        let describe = |variable: &crate::model::Variable| Variable {
            name: variable.name.clone(),
            range: variable.kind.domain().low..=variable.kind.domain().high,
            names: match &variable.kind {
                Type::Enumeration(enumeration) => enumeration.values.clone(),
                _ => Vec::new(),
            },
        };
        model.variables_of(player).map(describe).collect()
    }
}

/// A specification in any of specc's languages. It holds the text of all its files, and any
/// thread may use it.
pub struct Spec {
    pub(super) sources: Sources,
    pub(super) reading: Reading,
    pub(super) read_files: ReadFiles,
    warnings: Vec<Diagnostic>,
    inputs: Vec<Variable>,
    outputs: Vec<Variable>,
    /// The model from the first reading, until a call encodes it.
    model: Mutex<Option<Model>>,
    /// The encoding in which all parameters are constants.
    pub(super) encoding: OnceLock<Arc<Encoding>>,
}

impl Spec {
    /// Reads the file at `path`, with all that it includes.
    ///
    /// # Errors
    /// If a file cannot be read or is at fault, or a limit is reached.
    pub fn load(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Spec> {
        let path = path.as_ref();
        let mut spec =
            Spec::new(&path.display().to_string(), options, |budget| files::read(path, budget))?;
        spec.read_files.0.push(path.to_owned());
        Ok(spec)
    }

    /// Reads `text`. Messages call it `name`, and its inclusions are relative to the folder in that.
    ///
    /// # Errors
    /// As for [`Spec::load`].
    pub fn parse(name: &str, text: &str, options: &ReadOptions) -> Result<Spec> {
        Spec::new(name, options, |_| Ok(Ok(text.into())))
    }

    /// Like [`Spec::parse`], for all that `reader` gives. A limit also ends the wait for it.
    ///
    /// # Errors
    /// As for [`Spec::load`].
    pub fn read(
        name: &str,
        reader: impl Read + Send + 'static,
        options: &ReadOptions,
    ) -> Result<Spec> {
        Spec::new(name, options, |budget| files::read_stream(|| Ok(reader), budget))
    }

    fn new(
        name: &str,
        options: &ReadOptions,
        bytes: impl FnOnce(&Budget) -> source::Result<std::io::Result<Vec<u8>>> + Send,
    ) -> Result<Spec> {
        let (budget, mut sources) = (&options.limits.budget(), Sources::default());
        let read = || -> source::Result<_> {
            budget.enter("reading");
            let reading = reading(options, budget)?;
            files::add_with_inclusions(&mut sources, name, bytes(budget)?, &reading, budget)?;
            Ok((route::model(&sources, &reading, budget)?, reading))
        };
        let outcome = supervise(&options.limits.limits, budget, read);
        let (model, reading) = (outcome.unwrap_or_else(|error| Err(error.into())))
            .map_err(|failure| Error::of(failure, &sources, Some(budget.stats())))?;

        let included = sources.files().iter().skip(1).map(|file| PathBuf::from(&file.name));
        let named = options.value_files.iter().chain(&options.partition_file).cloned();
        Ok(Spec {
            read_files: ReadFiles(named.chain(included).collect()),
            warnings: model
                .warnings
                .iter()
                .map(|it| Diagnostic::new(it.clone(), &sources))
                .collect(),
            inputs: Variable::all_of(&model, Player::Environment),
            outputs: Variable::all_of(&model, Player::System),
            model: Mutex::new(Some(model)),
            encoding: OnceLock::new(),
            sources,
            reading,
        })
    }

    /// What is doubtful about the text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What the environment picks, in the order of declaration.
    pub fn inputs(&self) -> &[Variable] {
        &self.inputs
    }

    /// What the system picks, in the order of declaration.
    pub fn outputs(&self) -> &[Variable] {
        &self.outputs
    }

    /// The model, with its parameters as `binding` says.
    pub(super) fn model(&self, binding: Binding, job: &Job) -> source::Result<Model> {
        let first = self.model.lock().unwrap_or_else(PoisonError::into_inner).take();
        let again = || route::model(&self.sources, &self.reading, job.budget);
        let mut model = first.map_or_else(again, Ok)?;
        model.parameters.bind(&self.reading.values, binding)?;
        model.check_start(job.options.init)?;
        Ok(model)
    }

    pub(super) fn encode(&self, binding: Binding, job: &Job) -> source::Result<Encoding> {
        job.budget.enter("reading");
        Encoding::new(self.model(binding, job)?, job.budget)
    }
}

impl std::fmt::Debug for Spec {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Spec").field(&self.sources.main().name).finish_non_exhaustive()
    }
}

/// What `options` say, once the files that they name have been read.
fn reading(options: &ReadOptions, budget: &Budget) -> source::Result<Reading> {
    let ReadOptions { inputs, outputs, partition_file, .. } = options;
    let mut values = Vec::new();
    #[cfg(feature = "library")]
    for path in &options.value_files {
        values.extend(files::read_values(path, budget)?);
    }
    values.extend_from_slice(&options.values);
    let mut signals = Signals::new(inputs.as_deref(), outputs.as_deref());
    if let Some(path) = partition_file {
        let help = "it lists signals after `.inputs` and `.outputs`";
        signals.read_partition(&path.to_string_lossy(), &files::read_text(path, help, budget)?)?;
    }
    let is_formula = inputs.is_some() || outputs.is_some() || partition_file.is_some();
    Ok(Reading {
        language: options.language,
        signals: is_formula.then_some(signals),
        timing: options.is_moore.then_some(Timing::Moore),
        ignores_target: options.ignores_target,
        values,
    })
}
