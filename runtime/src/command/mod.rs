//! The command line of generated binaries. It is parsed by hand to keep their dependencies few.

mod json;
pub mod report;
mod values;

pub use json::json_line;
pub use values::parse_values;

use crate::arena::{Assignment, Parameter, Refusal};
use crate::family::{Family, Solver};
use crate::{Error, Init, Options};
use report::Report;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

const USAGE: &str = "\
Decides whether the specification that this solver was generated from is realizable.

Options:
      --set <NAME=VALUE>          Give a parameter its value
      --set-file <FILE>           Give values from a JSON object, which --set overrules
      --init <standard|robotics>  Which initial states must win [default: standard]
      --count                     Also count the winning states
      --json                      Print one JSON object
      --stats                     Say where the time went
      --timeout <SECONDS>         Give up after this time
      --memory <MIB>              Give up beyond this memory
      --threads <N>               Compute on at most this many threads
  -h, --help                      Print this help

Exit status: 0 realizable, 1 unrealizable, 2 bad usage, 3 a limit was hit, 4 any other failure.
";

/// Reads the value of `--timeout`.
pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a positive number of seconds".into())
}

/// Reads the value of `--memory` or `--threads`.
pub fn parse_positive(text: &str) -> Result<usize, String> {
    text.parse().ok().filter(|&number| number > 0).ok_or("expected a positive whole number".into())
}

#[derive(Default)]
struct Arguments {
    options: Options,
    report: Report,
    count: bool,
    help: bool,
    /// The names and values of `--set-file`, and those of `--set`.
    from_files: Vec<(String, String)>,
    from_flags: Vec<(String, String)>,
}

impl Arguments {
    fn parse(mut words: impl Iterator<Item = String>) -> Result<Self, String> {
        let mut parsed = Arguments::default();
        while let Some(word) = words.next() {
            let (flag, attached) =
                word.split_once('=').map_or((&word[..], None), |(flag, value)| (flag, Some(value)));
            let mut value = || {
                attached
                    .map(str::to_owned)
                    .or_else(|| words.next())
                    .ok_or(format!("{flag} needs a value"))
            };
            let invalid = |cause: String| format!("invalid value for {flag}: {cause}");
            let options = &mut parsed.options;
            match (flag, attached) {
                ("--json", None) => parsed.report.json = true,
                ("--stats", None) => parsed.report.stats = true,
                ("--count", None) => parsed.count = true,
                ("--help" | "-h", None) => parsed.help = true,
                ("--set", _) => match value()?.split_once('=') {
                    Some((name, text)) => parsed.from_flags.push((name.trim().into(), text.into())),
                    None => return Err(invalid("expected NAME=VALUE".into())),
                },
                ("--set-file", _) => {
                    let path = value()?;
                    let values = values::read_values(Path::new(&path));
                    parsed.from_files.extend(values.map_err(|cause| format!("{path:?}: {cause}"))?);
                }
                ("--timeout", _) => {
                    options.timeout = Some(parse_seconds(&value()?).map_err(invalid)?)
                }
                ("--memory", _) => {
                    *options =
                        options.clone().memory_mib(parse_positive(&value()?).map_err(invalid)?)
                }
                ("--threads", _) => {
                    options.threads = Some(parse_positive(&value()?).map_err(invalid)?)
                }
                ("--init", _) => match &value()?[..] {
                    "standard" => options.init = Init::Standard,
                    "robotics" => options.init = Init::Robotics,
                    _ => return Err(invalid("expected standard or robotics".into())),
                },
                _ => return Err(format!("unexpected argument {word:?}")),
            }
        }
        Ok(parsed)
    }

    fn values(&self, parameters: &[Parameter]) -> Result<Vec<i64>, Refusal> {
        let mut assignment = Assignment::new(parameters);
        for (name, text) in self.from_files.iter().chain(&self.from_flags) {
            assignment.set(name, text)?;
        }
        assignment.values()
    }
}

/// The whole `main` of a generated binary.
pub fn main(family: &'static Family) -> ExitCode {
    let words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    ExitCode::from(match Arguments::parse(words) {
        Err(cause) => {
            report::note(format_args!("error: {cause}\nFor the options, try --help."));
            report::BAD_INPUT
        }
        Ok(Arguments { help: true, .. }) => report::print(usage(family.parameters()), 0),
        Ok(arguments) => match arguments.values(family.parameters()) {
            Ok(values) => solve(family, &values, arguments),
            Err(refusal) => arguments.report.refusal(&refusal),
        },
    })
}

fn usage(parameters: &[Parameter]) -> String {
    let mut text = USAGE.to_owned() + if parameters.is_empty() { "" } else { "\nParameters:\n" };
    for elements in parameters.chunk_by(|a, b| a.declared_name() == b.declared_name()) {
        let (first, last) = (&elements[0], &elements[elements.len() - 1]);
        let rest = if first == last { String::new() } else { format!(" to {}", last.name) };
        let default = first
            .default
            .filter(|_| elements.iter().all(|parameter| parameter.default == first.default));
        let default = default.map(|value| format!(" [default: {}]", first.spell(value)));
        text += &format!(
            "  {}{rest}: {}{}\n",
            first.name,
            first.choices(),
            default.unwrap_or_default()
        );
    }
    text
}

fn solve(family: &'static Family, values: &[i64], arguments: Arguments) -> u8 {
    let Arguments { options, mut report, count, .. } = arguments;
    let earlier = std::env::var(report::EARLIER_STAGES).unwrap_or_default();
    report
        .earlier_stages
        .extend(["front end", "rustc"].into_iter().zip(earlier.split(' ').flat_map(parse_seconds)));
    let (options, mut solver) =
        (options.on_progress(|it| report::show_progress(it, it.elapsed)), Solver::racing(family));
    let solve = || match count {
        true => solver.solve_all(values, &options).map(|all| (all.verdict, Some(all.count()))),
        false => solver.solve(values, &options).map(|verdict| (verdict, None)),
    };
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(solve)) {
        Ok(Ok((verdict, count))) => report.answer(verdict, count.as_deref(), &solver.stats()),
        Ok(Err(error @ Error::FixedStart)) => report.refusal(&Refusal {
            parameter: None,
            message: error.to_string(),
            help: "leave out `--init robotics`".to_owned(),
        }),
        Ok(Err(error)) => report.unknown(error, &solver.stats()),
        Err(_) => report::FAILURE,
    }
}
