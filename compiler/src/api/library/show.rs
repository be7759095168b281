//! The stages of the compiler as text.

use crate::api::options::Job;
use crate::api::{self, Options, Spec};
use crate::cocoa::formula::Formula;
use crate::driver::generate;
use crate::driver::route::Translation;
use crate::driver::settings::{Method, Settings};
use crate::emit::drawing::{self, Drawing, Glossary};
use crate::emit::json;
use crate::emit::solver::legend;
use crate::model::{Binding, Model, Player};
use crate::source::{Diagnostic, Result};
use serde::Serialize;
use specc_runtime::internal::Layout;

/// What [`Spec::show`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Stage {
    /// The specification, expanded, and with brackets that show its grouping
    Spec,
    /// The easier games that are solved before the whole, and what each decides
    Reductions,
    /// The objective's deterministic parity automaton
    Automaton,
    /// Its chain of co-Büchi automata
    Chain,
    /// The chain's optimised product
    Product,
    /// The fixpoint formula
    Formula,
    /// The formula as a program over sets
    Plan,
    /// That program as Rust
    Code,
    /// The sizes of the stages, as JSON
    Stats,
}

/// How an automaton, a chain or a product is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Notation {
    /// Lines for people
    #[default]
    Text,
    /// The Hanoi Omega-Automata format
    Hoa,
    /// A graph for Graphviz
    Dot,
}

impl Spec {
    /// One stage of the compiler. Nothing is solved.
    pub fn show(&self, stage: Stage, notation: Notation, options: &Options) -> api::Result<String> {
        options.run(&self.sources, |job| show(self, stage, notation, job))
    }
}

fn show(spec: &Spec, stage: Stage, notation: Notation, job: &Job) -> Result<String> {
    let is_drawn = matches!(stage, Stage::Automaton | Stage::Chain | Stage::Product);
    if notation != Notation::Text && !is_drawn {
        return Err(Diagnostic::error("this stage has only a text form")
            .help("`--format` is for `automaton`, `chain` and `product`")
            .into());
    }
    let (encoding, settings) = (&spec.encode(Binding::NewDefaults, job)?, &job.options.settings);
    let model = &encoding.model;
    let translate = || Translation::new(encoding, &model.requirements(), settings, job.budget);
    match stage {
        Stage::Spec => model.listing(job.budget),
        Stage::Automaton | Stage::Chain | Stage::Product => {
            draw(model, translate()?, stage, notation, settings)
        }
        Stage::Formula => {
            let (solver, formula) = translate()?.solver_with_formula(settings)?;
            Ok(formula + &legend(model, &solver.latches))
        }
        Stage::Plan => {
            let solver = translate()?.solver(settings)?;
            Ok(solver.plan.to_string() + &legend(model, &solver.latches))
        }
        Stage::Reductions => generate::reductions(encoding, settings, job.budget),
        Stage::Code => Ok(job.code(encoding)?.fixpoint_file()),
        Stage::Stats => stats(&encoding.layout, &translate()?, settings.method),
    }
}

fn draw(
    model: &Model,
    mut translation: Translation,
    stage: Stage,
    notation: Notation,
    settings: &Settings,
) -> Result<String> {
    let manager = translation.letters.manager.clone();
    let drawings = match stage {
        Stage::Automaton => vec![Drawing::of_automaton(&*translation.automaton()?)],
        Stage::Chain => Drawing::of_chain(&*translation.chain()?.levels(&manager)?, &manager)?,
        _ => {
            let product = translation.product(settings.method)?;
            let formula = Formula::new(&product, &mut translation.letters, settings.for_formula())?;
            vec![Drawing::of_product(&product, &formula, &manager)?]
        }
    };
    let glossary = Glossary { model, latches: &translation.latches };
    match notation {
        Notation::Text => drawing::text(&drawings, &mut translation.letters, glossary),
        Notation::Hoa => drawing::hoa(&drawings, &mut translation.letters),
        Notation::Dot => drawing::dot(&drawings, &mut translation.letters, glossary),
    }
}

#[derive(Serialize)]
struct Stats {
    /// The states of each level.
    chain: Vec<usize>,
    product_states: u64,
    colours: usize,
    monitor_bits: usize,
    input_bits: usize,
    output_bits: usize,
    residuals: usize,
    blocks: usize,
}

fn stats(layout: &Layout, translation: &Translation, method: Method) -> Result<String> {
    let chain = translation.chain()?.levels(&translation.letters.manager)?.sizes();
    let product = translation.product(method)?;
    let colours =
        if method == Method::Parity { translation.automaton()?.colours() } else { chain.len() + 1 };
    Ok(json::line(&Stats {
        chain,
        product_states: product.states(),
        colours,
        monitor_bits: translation.latches.len(),
        input_bits: layout.bits_of(Player::Environment).len(),
        output_bits: layout.bits_of(Player::System).len(),
        residuals: product.residuals.len(),
        blocks: product.blocks.len(),
    }))
}
