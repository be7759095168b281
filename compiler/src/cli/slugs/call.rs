//! The arguments of slugs, and which of them go together.

use crate::cli::arguments::{Input, Replacing, Solving, Start};
use crate::controller::Bias;
use crate::driver::synthesis::Stance;
use crate::emit::controller::slugs::{Counter, Inputs};
use crate::source::{Diagnostic, Failure, Result};
use specc_runtime::internal::{parse_positive, parse_seconds};
use std::ffi::OsString;
use std::path::PathBuf;

pub const USAGE: &str = "\
usage: slugs [FLAGS] IN [OUT]

What to write, if more than the verdict:
  --explicitStrategy  --counterStrategy  --extractExplicitPermissiveStrategy
  --symbolicStrategy  --simpleSymbolicStrategy  --interactiveStrategy
How:
  --jsonOutput  --sysInitRoboticsSemantics  --biasForAction  --simpleRecovery
  --cooperativeGR1Strategy  --onlyRealizability  --fixedPointRecycling
specc's own:
  --timeout SECONDS  --memory MIB  --force
";

/// What a call asks for besides the verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Product {
    #[default]
    Nothing,
    Controller,
    CounterStrategy,
    Permissive,
    Symbolic(Counter),
    Dialogue,
}

const PRODUCTS: [(&str, Product); 6] = [
    ("--explicitStrategy", Product::Controller),
    ("--counterStrategy", Product::CounterStrategy),
    ("--extractExplicitPermissiveStrategy", Product::Permissive),
    ("--symbolicStrategy", Product::Symbolic(Counter::External)),
    ("--simpleSymbolicStrategy", Product::Symbolic(Counter::Internal)),
    ("--interactiveStrategy", Product::Dialogue),
];

#[derive(Default)]
pub struct Call {
    pub input: Input,
    pub solving: Solving,
    pub replacing: Replacing,
    pub output: Option<PathBuf>,
    pub product: Product,
    pub is_json: bool,
    pub stance: Stance,
    pub bias: Bias,
    pub inputs: Inputs,
}

fn refuse(message: impl Into<String>) -> Failure {
    Diagnostic::error(message)
        .help("call it as `slugs [FLAGS] IN [OUT]`; `--help` lists the flags")
        .into()
}

fn clash(first: &str, second: &str) -> Failure {
    refuse(format!("{first} and {second} exclude each other"))
}

impl Product {
    fn flag(self) -> &'static str {
        PRODUCTS.iter().find(|(_, own)| *own == self).map_or("", |(flag, _)| flag)
    }
}

impl Call {
    pub fn parse(arguments: &[OsString]) -> Result<Call> {
        let (mut call, mut arguments) = (Call::default(), arguments.iter());
        let (mut paths, mut wants_only_verdict) = (Vec::new(), false);
        let (mut timeout, mut memory) = (None, None);
        while let Some(argument) = arguments.next() {
            let flag = argument.to_string_lossy();
            if let Some(&(_, product)) = PRODUCTS.iter().find(|(own, _)| *own == flag) {
                if ![Product::Nothing, product].contains(&call.product) {
                    return Err(clash(call.product.flag(), &flag));
                }
                call.product = product;
                continue;
            }
            let mut value =
                || arguments.next().map(|value| value.to_string_lossy()).unwrap_or_default();
            let invalid = |cause: String| refuse(format!("invalid value for {flag}: {cause}"));
            match &flag[..] {
                "--jsonOutput" => call.is_json = true,
                "--cooperativeGR1Strategy" => call.stance = Stance::Cooperative,
                "--biasForAction" => call.bias = Bias::Action,
                "--simpleRecovery" => call.inputs = Inputs::Recoverable,
                "--sysInitRoboticsSemantics" => call.solving.init = Start::Robotics,
                "--onlyRealizability" => wants_only_verdict = true,
                "--fixedPointRecycling" => {}
                "--force" => call.replacing.force = true,
                "--timeout" => timeout = Some(parse_seconds(&value()).map_err(invalid)?),
                "--memory" => memory = Some(parse_positive(&value()).map_err(invalid)?),
                _ if flag.starts_with('-') => {
                    return Err(refuse(format!("the option {flag} is not supported")));
                }
                _ => paths.push(PathBuf::from(argument)),
            }
        }
        if !(1..=2).contains(&paths.len()) {
            return Err(refuse("expected an input file, and at most one output file"));
        }
        (call.input, call.output) = (Input::of_file(paths.remove(0)), paths.pop());
        // Warnings must follow the verdict.
        (call.input.timeout, call.input.memory, call.input.quiet) = (timeout, memory, true);

        // Older versions of slugs wrote a strategy unless they were told not to.
        if wants_only_verdict {
            call.product = Product::Nothing;
        } else if call.product == Product::Nothing && (call.is_json || call.output.is_some()) {
            call.product = Product::Controller;
        }
        call.check().map(|()| call)
    }

    /// Refuses flags that cannot be heeded together.
    fn check(&self) -> Result<()> {
        use Product::{CounterStrategy, Dialogue, Permissive, Symbolic};
        let (product, recovers) = (self.product, self.inputs == Inputs::Recoverable);
        let uncooperative =
            self.relational_flag().or((product == CounterStrategy).then(|| product.flag()));
        if let (Stance::Cooperative, Some(flag)) = (self.stance, uncooperative) {
            return Err(clash("--cooperativeGR1Strategy", flag));
        }
        let clashes = [
            (
                "--jsonOutput",
                self.is_json && matches!(product, Permissive | Symbolic(_) | Dialogue),
            ),
            ("--biasForAction", self.bias == Bias::Action && product == CounterStrategy),
            (
                "--simpleRecovery",
                recovers && matches!(product, CounterStrategy | Permissive | Dialogue),
            ),
            ("an output file", self.output.is_some() && product == Dialogue),
        ];
        match clashes.into_iter().find(|&(_, is_clash)| is_clash) {
            Some((other, _)) => Err(clash(product.flag(), other)),
            None => Ok(()),
        }
    }

    /// The flag, if any, that needs a relation for each goal.
    pub fn relational_flag(&self) -> Option<&'static str> {
        match self.product {
            Product::Controller if self.inputs == Inputs::Recoverable => Some("--simpleRecovery"),
            Product::Controller if self.bias == Bias::Action => Some("--biasForAction"),
            Product::Nothing | Product::Controller | Product::CounterStrategy => None,
            other => Some(other.flag()),
        }
    }
}
