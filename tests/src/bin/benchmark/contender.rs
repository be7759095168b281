//! The ways to decide a specification, and how each is started and understood.

use crate::Result;
use crate::instances::{self, Instance};
use crate::process::{self, Clock, Finished};
use crate::results::{Answer, Run};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;
use std::time::Duration;
use std::{fmt, fs};

/// What a run that compiles its solver gets on top of the cap.
const COMPILE_ALLOWANCE: Duration = Duration::from_secs(20);
/// The cap on work that is not measured: compiling the runtime, and converting a file for slugs.
const PREPARATION_CAP: Duration = Duration::from_secs(900);
const TRIVIAL_TLSF: &str = "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }\n\
                            MAIN { INPUTS { a; } OUTPUTS { b; } GUARANTEE { G F b; } }\n";
/// A run of this many seconds evens out the machine's noise by itself, and is not repeated.
const LONG_RUN: f64 = 3.0;

#[derive(Clone, PartialEq, Eq)]
pub enum Contender {
    Check,
    Run,
    Parity,
    Baseline,
    Shuffled,
    OneThread,
    Without(String),
    /// `check` of another build of specc.
    Other,
    Slugs,
    Ltlsynt,
}

const NAMES: [(&str, Contender); 9] = [
    ("check", Contender::Check),
    ("run", Contender::Run),
    ("parity", Contender::Parity),
    ("baseline", Contender::Baseline),
    ("shuffled", Contender::Shuffled),
    ("one-thread", Contender::OneThread),
    ("other", Contender::Other),
    ("slugs", Contender::Slugs),
    ("ltlsynt", Contender::Ltlsynt),
];

impl FromStr for Contender {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Contender, String> {
        let named =
            NAMES.into_iter().find(|(name, _)| *name == text).map(|(_, contender)| contender);
        named
            .or_else(|| Some(Contender::Without(text.strip_prefix("without-")?.to_owned())))
            .ok_or_else(|| {
                format!("expected {} or without-NAME", NAMES.map(|(name, _)| name).join(", "))
            })
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Contender::Without(name) => write!(f, "without-{name}"),
            _ => f.write_str(
                NAMES.iter().find(|(_, contender)| contender == self).expect("it has a name").0,
            ),
        }
    }
}

pub struct Slugs {
    pub binary: PathBuf,
    pub converter: Option<PathBuf>,
}

/// What all measurements share.
pub struct Bench {
    pub specc: PathBuf,
    pub slugs: Option<Slugs>,
    pub other: Option<PathBuf>,
    pub ltlsynt: Option<PathBuf>,
    pub clock: Clock,
    pub cap: Duration,
    pub repeat: usize,
    pub seed: u64,
    pub cache: PathBuf,
    pub scratch: tempfile::TempDir,
}

/// The runs of one contender on one instance.
struct Trial {
    spec: Option<PathBuf>,
    compiling: Option<Run>,
    runs: Vec<Run>,
}

impl Trial {
    fn median(mut self) -> Run {
        let Some(first) = self.runs.first() else { return Run::default() };
        let answers = || self.compiling.iter().chain(&self.runs).map(|run| &run.answer);
        if answers().any(|answer| answer.is_fault() || answer.contradicts(&first.answer)) {
            let answers: Vec<String> = answers().map(Answer::explained).collect();
            return Run { answer: Answer::Failed(answers.join(", then ")), ..Run::default() };
        }
        self.runs.sort_by(|a, b| a.time.total_cmp(&b.time));
        Run {
            // All that the first run took beyond a later one.
            compiling: self.compiling.map(|run| run.cpu - self.runs[self.runs.len() / 2].cpu),
            ..self.runs.swap_remove(self.runs.len() / 2)
        }
    }
}

impl Bench {
    /// Has `contender` decide a trivial game, which finds a wrong path or name early and compiles
    /// the runtime.
    pub fn warm_up(&self, contender: &Contender) -> Result<()> {
        if *contender == Contender::Run {
            eprintln!("Filling the cache of `specc run`");
            fs::remove_dir_all(self.cache.join("solvers")).ok();
        }
        let spec = match contender {
            Contender::Ltlsynt => self.write("warm-up.tlsf", TRIVIAL_TLSF)?,
            _ => self.write("warm-up.slugsin", "[INPUT]\na\n[OUTPUT]\nb\n[SYS_LIVENESS]\nb\n")?,
        };
        let finished = process::run(&mut self.command(contender, &spec, &[])?, PREPARATION_CAP)?;
        match understand(contender, &finished, self.clock).answer {
            Answer::Realizable => Ok(()),
            _ => Err(format!("`{contender}` fails on a trivial game:\n{}", finished.stderr).into()),
        }
    }

    /// The median run of each contender. They take turns, so that a slow spell of the machine hits
    /// them all.
    pub fn measure(&self, contenders: &[Contender], instance: &Instance) -> Result<Vec<Run>> {
        let mut trials = Vec::new();
        for contender in contenders {
            let spec = self.input(contender, instance)?;
            // Later runs find the solver in the cache, so rustc's time and memory stay out of them.
            let uncompiled = spec.as_ref().filter(|_| *contender == Contender::Run);
            let compiling = uncompiled
                .map(|spec| {
                    self.run(contender, spec, &instance.values, self.cap + COMPILE_ALLOWANCE)
                })
                .transpose()?;
            trials.push(Trial { spec, compiling, runs: Vec::new() });
        }
        for _ in 0..self.repeat {
            for (contender, trial) in contenders.iter().zip(&mut trials) {
                let is_quick = trial
                    .runs
                    .first()
                    .is_none_or(|run| run.answer.is_verdict() && run.time < LONG_RUN);
                if let Some(spec) = trial.spec.as_ref().filter(|_| is_quick) {
                    trial.runs.push(self.run(contender, spec, &instance.values, self.cap)?);
                }
            }
        }
        Ok(trials.into_iter().map(Trial::median).collect())
    }

    fn run(
        &self,
        contender: &Contender,
        spec: &Path,
        values: &[String],
        cap: Duration,
    ) -> Result<Run> {
        let finished =
            process::run_by(self.clock, &mut self.command(contender, spec, values)?, cap)?;
        let run = understand(contender, &finished, self.clock);
        if matches!(run.answer, Answer::Refused | Answer::TooLarge) {
            let error =
                finished.stderr.lines().find(|line| line.to_lowercase().starts_with("error"));
            let ending =
                finished.status.map_or("a signal".to_owned(), |status| format!("status {status}"));
            eprintln!(
                "warning: `{contender}` ends with {ending}: {}",
                error.unwrap_or(last_line(&finished.stderr))
            );
        }
        Ok(run)
    }

    /// The file that `contender` gets for `instance`, if it can take it.
    fn input(&self, contender: &Contender, instance: &Instance) -> Result<Option<PathBuf>> {
        let text = instance.text()?;
        let is_foreign = instance.has_extension("tlsf") || instance.has_extension("spectra");
        Ok(Some(match contender {
            Contender::Ltlsynt if !instance.has_extension("tlsf") => return Ok(None),
            Contender::Shuffled | Contender::Slugs if is_foreign => {
                return Ok(None);
            }
            Contender::Shuffled => {
                self.write("shuffled.slugs", &instances::shuffled(&text, self.seed))?
            }
            Contender::Slugs if instances::has_ltl(&text) => return Ok(None),
            Contender::Slugs if !instance.has_extension("slugsin") => {
                return self.convert(&instance.path);
            }
            _ => instance.path.clone(),
        }))
    }

    fn convert(&self, spec: &Path) -> Result<Option<PathBuf>> {
        let Some(converter) = self.slugs.as_ref().and_then(|slugs| slugs.converter.as_ref()) else {
            eprintln!("warning: slugs needs --converter for `{}`", spec.display());
            return Ok(None);
        };
        let converted = process::run(Command::new(converter).arg(spec), PREPARATION_CAP)?;
        if converted.status != Some(0) {
            eprintln!(
                "warning: the converter refuses `{}`: {}",
                spec.display(),
                last_line(&converted.stderr)
            );
            return Ok(None);
        }
        self.write("converted.slugsin", &converted.stdout).map(Some)
    }

    fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.scratch.path().join(name);
        fs::write(&path, text)?;
        Ok(path)
    }

    fn command(&self, contender: &Contender, spec: &Path, values: &[String]) -> Result<Command> {
        let words: &[&str] = match contender {
            Contender::Check | Contender::Shuffled | Contender::Other => &["check"],
            Contender::Run => &["run"],
            Contender::Parity => &["check", "--method", "parity"],
            Contender::Baseline => &["check", "--disable", "all"],
            Contender::OneThread => &["check", "--threads", "1"],
            Contender::Without(name) => &["check", "--disable", name],
            Contender::Slugs => {
                let slugs = self.slugs.as_ref().ok_or("the contender `slugs` needs --slugs")?;
                let mut command = Command::new(&slugs.binary);
                command.arg(spec);
                return Ok(command);
            }
            Contender::Ltlsynt => {
                let path =
                    self.ltlsynt.as_ref().ok_or("the contender `ltlsynt` needs --ltlsynt")?;
                let mut file = spec.as_os_str().to_owned();
                if !values.is_empty() {
                    file.push(format!("/{}", values.join(",")));
                }
                let mut command = Command::new(path);
                command.args(["--realizability", "--tlsf"]).arg(file);
                return Ok(command);
            }
        };
        let mut command = Command::new(match contender {
            Contender::Other => self.other.as_ref().ok_or("the contender `other` needs --other")?,
            _ => &self.specc,
        });
        command
            .args(words)
            .args(["--json", "--stats"])
            .arg(spec)
            .args(values.iter().map(|value| format!("--set={value}")))
            .env("SPECC_CACHE_DIR", &self.cache);
        Ok(command)
    }
}

fn last_line(text: &str) -> &str {
    text.lines().rfind(|line| !line.trim().is_empty()).unwrap_or_default()
}

fn understand(contender: &Contender, finished: &Finished, clock: Clock) -> Run {
    let json: serde_json::Value = serde_json::from_str(&finished.stdout).unwrap_or_default();
    let slugs_says =
        |verdict: &str| finished.stderr.contains(&format!("RESULT: Specification is {verdict}"));
    let answer = match (contender, finished.status, json["verdict"].as_str()) {
        _ if finished.is_capped => Answer::Capped,
        (Contender::Slugs, ..) if slugs_says("realizable") => Answer::Realizable,
        (Contender::Slugs, ..) if slugs_says("unrealizable") => Answer::Unrealizable,
        (Contender::Ltlsynt, ..) => match finished.stdout.trim() {
            "REALIZABLE" => Answer::Realizable,
            "UNREALIZABLE" => Answer::Unrealizable,
            _ => Answer::Refused,
        },
        (Contender::Slugs, ..) | (_, Some(2), _) => Answer::Refused,
        (_, Some(0), Some("realizable")) => Answer::Realizable,
        (_, Some(1), Some("unrealizable")) => Answer::Unrealizable,
        (_, Some(3), _) => Answer::TooLarge,
        (_, Some(status), _) => {
            Answer::Failed(format!("exit status {status}: {}", last_line(&finished.stderr)))
        }
        (_, None, _) => {
            Answer::Failed(format!("ended by a signal: {}", last_line(&finished.stderr)))
        }
    };
    let stages = &json["stats"]["seconds"];
    let solver = stages.as_object().map(|stages| {
        let solving =
            stages.iter().filter(|(stage, _)| !["front_end", "rustc"].contains(&stage.as_str()));
        solving.filter_map(|(_, seconds)| seconds.as_f64()).sum()
    });
    let time = if clock == Clock::Cpu { finished.cpu } else { finished.wall };
    Run {
        answer,
        time: time.as_secs_f64(),
        front_end: stages["front_end"].as_f64(),
        compiling: None,
        solver,
        cpre_calls: json["stats"]["iterations"].as_u64(),
        cpu: finished.cpu.as_secs_f64(),
        peak_mib: finished.peak_bytes as f64 / f64::from(1 << 20),
    }
}
