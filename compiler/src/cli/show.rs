//! `specc show`: prints one stage.

use super::arguments::{Input, Solving};
use super::support::session::{Answer, Session};
use crate::cocoa::formula::Formula;
use crate::driver::generate;
use crate::driver::route::Translation;
use crate::driver::settings::{Method, Settings};
use crate::emit::drawing::{self, Drawing, Glossary};
use crate::emit::json;
use crate::emit::solver::legend;
use crate::model::{Binding, Model, Player};
use crate::source::{Diagnostic, Result};
use clap::{Args, ValueEnum};
use serde::Serialize;
use specc_runtime::internal::Layout;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Stage {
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

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Notation {
    #[default]
    Text,
    Hoa,
    Dot,
}

#[derive(Args)]
pub struct Arguments {
    /// What to print
    stage: Stage,
    /// How to print an automaton, a chain or a product
    #[arg(long, value_enum, default_value_t)]
    format: Notation,
    #[command(flatten)]
    input: Input,
}

pub fn main(arguments: &Arguments) -> u8 {
    Session::run(&arguments.input, &Solving::default(), Answer::Other, |session| {
        show(session, arguments)
    })
}

fn show(session: &Session, arguments: &Arguments) -> Result<u8> {
    if arguments.format != Notation::Text
        && !matches!(arguments.stage, Stage::Automaton | Stage::Chain | Stage::Product)
    {
        return Err(Diagnostic::error("this stage has only a text form")
            .help("`--format` is for `automaton`, `chain` and `product`")
            .into());
    }
    let encoding = session.read_with(Binding::NewDefaults)?;
    let translate = || {
        Translation::new(
            &encoding,
            &encoding.model.requirements(),
            &session.settings,
            &session.budget,
        )
    };
    let text = match arguments.stage {
        Stage::Spec => encoding.model.listing(&session.budget)?,
        Stage::Automaton | Stage::Chain | Stage::Product => {
            draw(&encoding.model, translate()?, arguments, &session.settings)?
        }
        Stage::Formula => {
            let (solver, formula) = translate()?.solver_with_formula(&session.settings)?;
            formula + &legend(&encoding.model, &solver.latches)
        }
        Stage::Plan => {
            let solver = translate()?.solver(&session.settings)?;
            solver.plan.to_string() + &legend(&encoding.model, &solver.latches)
        }
        Stage::Reductions => generate::reductions(&encoding, &session.settings, &session.budget)?,
        Stage::Code => session.code(&encoding, None)?.fixpoint_file(),
        Stage::Stats => stats(&encoding.layout, &translate()?, session.settings.method)?,
    };
    session.print(text, 0)
}

fn draw(
    model: &Model,
    mut translation: Translation,
    arguments: &Arguments,
    settings: &Settings,
) -> Result<String> {
    let manager = translation.letters.manager.clone();
    let drawings = match arguments.stage {
        Stage::Automaton => vec![Drawing::of_automaton(&*translation.automaton()?)],
        Stage::Chain => Drawing::of_chain(&*translation.chain()?.levels(&manager)?, &manager)?,
        _ => {
            let product = translation.product(settings.method)?;
            let formula = Formula::new(&product, &mut translation.letters, settings.for_formula())?;
            vec![Drawing::of_product(&product, &formula, &manager)?]
        }
    };
    let glossary = Glossary { model, latches: &translation.latches };
    match arguments.format {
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
