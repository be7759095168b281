//! `specc slugs`: the command line of slugs, for the programs that call it.
//!
//! Callers read standard error by position and by keyword: a banner, then the RESULT line, and
//! after that nothing with the words "error" or "realizable".

use crate::arguments::{Input, Replacing, Solving, Start};
use crate::failure::{Answer, SLUGS_FAILURE, bad_input};
use crate::session::Session;
use specc::slugs::{Product, Request};
use specc::text::visible;
use specc::{Destination, Diagnostic, Error, Format, Result, Spec, Verdict};
use specc_runtime::internal::{parse_positive, parse_seconds, report};
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

const USAGE: &str = "\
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

// Only for the help of `specc`: this command reads its arguments itself, as slugs does.
#[derive(clap::Args)]
pub struct Arguments {
    /// slugs' flags, the input file and perhaps an output file
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    pub arguments: Vec<OsString>,
}

#[derive(Default)]
struct Call {
    input: Input,
    solving: Solving,
    replacing: Replacing,
    output: Option<PathBuf>,
    request: Request,
}

pub fn main(arguments: &[OsString]) -> u8 {
    if arguments.iter().any(|argument| argument == "--version") {
        return report::print(format!("specc {}\n", specc::VERSION), 0);
    }
    if arguments.iter().any(|argument| argument == "--help") {
        return report::print(USAGE, 0);
    }
    report::note(format_args!("specc {}, standing in for slugs", specc::VERSION));
    match Call::parse(arguments) {
        Ok(call) => Session::new(&call.input, &call.solving, Answer::Slugs)
            .run(|session, spec| call.answer(session, spec)),
        Err(error) => Answer::Slugs.fail(&error, None),
    }
}

fn refuse(message: impl Into<String>) -> Error {
    bad_input(message).help("call it as `slugs [FLAGS] IN [OUT]`; `--help` lists the flags")
}

fn clash(first: &str, second: &str) -> Error {
    refuse(format!("{first} and {second} exclude each other"))
}

impl Call {
    fn parse(arguments: &[OsString]) -> Result<Call> {
        let (mut call, mut arguments) = (Call::default(), arguments.iter());
        let (mut paths, mut wants_only_verdict) = (Vec::new(), false);
        let (mut timeout, mut memory) = (None, None);
        while let Some(argument) = arguments.next() {
            let flag = argument.to_string_lossy();
            if let Some(&(_, product)) = Product::FLAGS.iter().find(|(known, _)| *known == flag) {
                if ![Product::Nothing, product].contains(&call.request.product) {
                    return Err(clash(call.request.product.flag(), &flag));
                }
                call.request.product = product;
                continue;
            }
            let mut value =
                || arguments.next().map(|value| value.to_string_lossy()).unwrap_or_default();
            let invalid = |cause: String| refuse(format!("invalid value for {flag}: {cause}"));
            match &flag[..] {
                "--jsonOutput" => call.request.json = true,
                "--cooperativeGR1Strategy" => call.request.cooperative = true,
                "--biasForAction" => call.request.bias_for_action = true,
                "--simpleRecovery" => call.request.simple_recovery = true,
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
            call.request.product = Product::Nothing;
        } else if call.request.product == Product::Nothing
            && (call.request.json || call.output.is_some())
        {
            call.request.product = Product::Controller;
        }
        match call.request.clash() {
            Some([first, second]) => Err(clash(first, second)),
            None if call.output.is_some() && call.request.product == Product::Dialogue => {
                Err(clash(Product::Dialogue.flag(), "an output file"))
            }
            None => Ok(call),
        }
    }

    /// Some callers ignore the exit status, so the result is told only once nothing can fail.
    fn answer(&self, session: &Session, spec: &Spec) -> Result<u8> {
        let file =
            |path| Destination::file(spec, path, Some(Format::Json), self.replacing.overwrite());
        let destination = self.output.as_ref().map(file).transpose()?;

        // Warnings wait here for the verdict.
        let held = Arc::new(Mutex::new(Some(spec.warnings().to_vec())));
        let (holder, main) = (held.clone(), self.input.spec.clone());
        let options = session.options.clone().on_warning(move |warning| {
            match &mut *holder.lock().unwrap_or_else(PoisonError::into_inner) {
                Some(held) => held.push(warning.clone()),
                None => report::note(harmless(warning, &main)),
            }
        });
        let tell = |verdict: Verdict| {
            session.hide_progress();
            report::note(format_args!(
                "RESULT: Specification is {}.",
                verdict.to_string().to_lowercase()
            ));
            let warnings = held.lock().unwrap_or_else(PoisonError::into_inner).take();
            warnings.iter().flatten().for_each(|it| report::note(harmless(it, &self.input.spec)));
        };
        if self.request.product == Product::Dialogue {
            return self
                .request
                .converse(spec, (io::stdin(), io::stdout()), &options, tell)
                .map(|()| 0);
        }
        let (verdict, strategy) = self.request.answer(spec, destination.as_ref(), &options)?;
        tell(verdict);
        let printed = strategy.filter(|_| destination.is_none());
        Ok(printed.map_or(0, |text| report::print(text, 0)).min(SLUGS_FAILURE))
    }
}

/// A warning on one line, without the words that callers search for. Users' names may hold them
/// too.
fn harmless(warning: &Diagnostic, main: &Path) -> String {
    let place = warning.labels().first().map(|label| match Path::new(&label.file) {
        file if file == main => format!("line {}: ", label.range.line),
        file => {
            format!("{}:{}: ", file.file_name().unwrap_or_default().display(), label.range.line)
        }
    });
    let mut text = visible(&place.unwrap_or_default())
        + &visible(&warning.message().replace("anything is realizable", "any objective is met"));
    while let Some(at) =
        ["error", "realizable"].iter().find_map(|word| text.to_ascii_lowercase().find(word))
    {
        text.replace_range(at + 1..at + 2, "*");
    }
    format!("warning: {text}")
}
