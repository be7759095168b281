//! What compiling and parameters gain over `specc check`: a tuned solver, a solver that is used
//! again, and a sweep.

mod map;

use crate::Result;
use crate::contender::Bench;
use crate::instances::Instance;
use crate::process::{self, Finished};
use map::Map;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// The default instances for tuning, on which `check` takes about a second.
pub const LARGER: [&str; 5] =
    ["lift-gr1=96", "lift-ltl=64", "arbiter-gr1=48", "robot-gr1=64", "robot-ltl=32"];
/// Tuning is not measured on a game that `check` decides sooner.
const LEAST_SECONDS: f64 = 0.3;
/// Building the runtime takes about a minute on an idle machine.
const BUILD_CAP: Duration = Duration::from_secs(1800);

const ROVER: &str = include_str!("../../../../../examples/replanning/specs/rover.slugs");
const GUARDED: &str = include_str!("guarded.slugs");
/// The maps to replan on: the specification, its cells a side, and the changes to measure.
const MAPS: [(&str, &str, usize, usize); 4] = [
    ("rover", ROVER, 16, 100),
    ("rover", ROVER, 64, 20),
    ("rover", ROVER, 256, 6),
    ("guarded", GUARDED, 16, 30),
];

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Gain {
    Tuned,
    Replan,
    Sweep,
}

/// Two wall times in seconds.
struct Row {
    name: String,
    reference: f64,
    measured: f64,
}

struct Lab<'a> {
    bench: &'a Bench,
    folder: PathBuf,
    faults: Vec<String>,
}

/// Prints a table for each of `gains`, or for all if none is named, and returns the wrong answers.
pub fn measure(
    bench: &Bench,
    gains: &[Gain],
    instances: &[Instance],
    tune_time: Duration,
    output: &Path,
) -> Result<Vec<String>> {
    let folder = std::path::absolute(output.join("gains"))?;
    fs::create_dir_all(&folder)?;
    let (mut lab, mut report) = (Lab { bench, folder, faults: Vec::new() }, String::new());
    let is_wanted = |gain| gains.is_empty() || gains.contains(&gain);
    let mut publish = |title: &str, reference: &str, rows: &[Row]| {
        let text = table(title, reference, rows);
        print!("{text}");
        report += &text;
        fs::write(output.join("gains.md"), &report)
    };

    if is_wanted(Gain::Tuned) {
        let mut rows = Vec::new();
        for instance in instances {
            rows.extend(lab.tuned(instance, tune_time)?);
        }
        publish("A tuned solver on one thread", "`check`", &rows)?;
    }
    if is_wanted(Gain::Replan) {
        let (mut solves, mut take_overs) = (Vec::new(), Vec::new());
        for (name, text, size, changes) in MAPS {
            let [solve, take_over] = lab.replan(name, text, size, changes)?;
            solves.push(solve);
            take_overs.push(take_over);
        }
        publish("Solving again after one cell has changed", "A fresh `check`", &solves)?;
        publish("`take_over` and one step, after one cell has changed", "`solve`", &take_overs)?;
    }
    if is_wanted(Gain::Sweep) {
        let capacities = (1..=100).map(|capacity| format!("capacity={capacity}"));
        let places = (0..100)
            .map(|cell| format!("goal_row={} goal_column={}", 6 + cell / 10, 6 + cell % 10));
        let goal = "[PARAMETERS]\ngoal_row:6...15\ngoal_column:6...15\n\
                    [SYS_LIVENESS]\nrow = goal_row & column = goal_column\n";
        let map = [lab.values(&Map::random(16, bench.seed))?];
        let rows = [
            lab.sweep("buffer", include_str!("buffer.slugs"), &[], capacities)?,
            lab.sweep("rover", &format!("{ROVER}{goal}"), &map, places)?,
        ];
        publish("One sweep over 100 values", "100 runs of `check`", &rows)?;
    }
    Ok(lab.faults)
}

impl Lab<'_> {
    fn specc(&self, command: &str, spec: &Path) -> Command {
        let mut specc = Command::new(&self.bench.specc);
        specc.args([command, "--quiet"]).arg(spec);
        specc
    }

    fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
        fs::write(&path, text)?;
        Ok(path)
    }

    /// The output of the median run of `command`, and its wall time.
    fn time(&self, command: &mut Command) -> Result<(String, f64)> {
        let mut runs = Vec::new();
        for _ in 0..self.bench.repeat {
            runs.push(finish(command, self.bench.cap)?);
        }
        runs.sort_by_key(|run| run.wall);
        let Finished { stdout, wall, .. } = runs.swap_remove(runs.len() / 2);
        Ok((stdout, wall.as_secs_f64()))
    }

    fn compare(&mut self, name: &str, expected: &str, found: &str) {
        if expected != found {
            self.faults.push(format!("{name}: `check` says {expected:?}, but the other {found:?}"));
        }
    }

    /// Writes the crate of `spec`, perhaps with a `main` of its own, and returns its binary. All
    /// crates share one runtime and one target folder.
    fn build(&self, spec: &Path, flags: &[String], main: Option<&str>) -> Result<PathBuf> {
        let package = self.folder.join("solver");
        if package.exists() {
            fs::remove_dir_all(&package)?;
        }
        let mut build = self.specc("build", spec);
        build.args(flags).arg("--name=solver").arg("--output").arg(&package);
        finish(build.arg("--runtime").arg(self.folder.join("runtime")), BUILD_CAP)?;
        if let Some(main) = main {
            self.write("solver/src/main.rs", main)?;
        }
        self.write("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"solver\"]\n")?;
        fs::copy(specc_tests::command::root().join("Cargo.lock"), self.folder.join("Cargo.lock"))?;
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--release", "--target-dir=target"]).current_dir(&self.folder);
        finish(&mut cargo, BUILD_CAP)?;
        Ok(self.folder.join("target/release/solver"))
    }

    fn tuned(
        &mut self,
        Instance { name, path, .. }: &Instance,
        time: Duration,
    ) -> Result<Option<Row>> {
        if self.time(&mut self.specc("check", path))?.1 < LEAST_SECONDS {
            eprintln!("{name}: left out, since `check` takes under {LEAST_SECONDS} s");
            return Ok(None);
        }
        eprintln!("{name}: tuning");
        let saved = self.folder.join(format!("{name}.tuning"));
        let flags = [
            "--tune".to_owned(),
            format!("--tune-time={}", time.as_secs_f64()),
            format!("--tuning={}", saved.display()),
        ];
        let binary = self.build(path, &flags, None)?;
        let (expected, reference) = self.time(&mut self.specc("check", path))?;
        let (found, measured) = self.time(Command::new(binary).arg("--threads=1"))?;
        self.compare(name, &expected, &found);
        Ok(Some(Row { name: name.clone(), reference, measured }))
    }

    /// The flag that gives the parameters of `map`.
    fn values(&self, map: &Map) -> Result<String> {
        Ok(format!("--set-file={}", self.write("map.json", &map.json())?.display()))
    }

    /// The mean times over `changes` maps, each of which differs from the last in one cell: of
    /// `solve` against `check`, and of `take_over` against `solve`.
    fn replan(&mut self, name: &str, text: &str, size: usize, changes: usize) -> Result<[Row; 2]> {
        let text = text.replace("size = 16", &format!("size = {size}"));
        let spec = self.write(&format!("{name}.slugs"), &text)?;
        let main = include_str!("replan.rs.in").replace("{{size}}", &size.to_string());
        let inputs = if name == "rover" { "wind: false" } else { "guard_row: 8, guard_column: 8" };
        let main = main.replace("{{inputs}}", inputs);
        let (binary, mut map) =
            (self.build(&spec, &[], Some(&main))?, Map::random(size, self.bench.seed));
        let mut cells = vec![Vec::from_iter(map.blocked.iter().map(usize::to_string)).join(",")];
        let (mut expected, mut check) = (String::new(), 0.0);
        for change in 0..changes {
            cells.push(if change % 2 == 0 { map.block_one() } else { map.free_one() }.to_string());
            let (verdict, time) = self.time(self.specc("check", &spec).arg(self.values(&map)?))?;
            expected += if verdict == "REALIZABLE\n" { "true " } else { "false " };
            check += time / changes as f64;
        }

        let mut times = [0.0; 2];
        for (mean, call) in times.iter_mut().zip(["solve", "take_over"]) {
            let (output, mut found) =
                (self.time(Command::new(&binary).arg(call).args(&cells))?.0, String::new());
            // The first solve has nothing to reuse.
            for (verdict, seconds) in output.lines().skip(1).filter_map(|line| line.split_once(' '))
            {
                found += &format!("{verdict} ");
                *mean += seconds.parse::<f64>()? / changes as f64;
            }
            self.compare(name, &expected, &found);
        }
        let name =
            format!("{name} {size}, {} of {changes} realizable", expected.matches("true").count());
        Ok([[check, times[0]], times].map(|[reference, measured]| Row {
            name: name.clone(),
            reference,
            measured,
        }))
    }

    /// Each of `values` lists what to set for one check.
    fn sweep(
        &mut self,
        name: &str,
        text: &str,
        fixed: &[String],
        values: impl Iterator<Item = String>,
    ) -> Result<Row> {
        let spec = self.write(&format!("{name}.slugs"), text)?;
        let (mut realizable, mut total, mut reference) = (0, 0, 0.0);
        for value in values {
            let sets = value.split(' ').map(|set| format!("--set={set}"));
            let (verdict, time) = self.time(self.specc("check", &spec).args(fixed).args(sets))?;
            (realizable, total) = (realizable + usize::from(verdict == "REALIZABLE\n"), total + 1);
            reference += time;
        }
        let (found, measured) = self.time(self.specc("sweep", &spec).args(fixed).arg("--json"))?;
        let found: serde_json::Value = serde_json::from_str(&found)?;
        let [found_realizable, found_total] =
            ["realizable", "total"].map(|field| found[field].as_str().unwrap_or("?"));
        self.compare(
            name,
            &format!("{realizable} of {total}"),
            &format!("{found_realizable} of {found_total}"),
        );
        Ok(Row { name: format!("{name}, {realizable} of {total} realizable"), reference, measured })
    }
}

/// Runs `command`, which must end with a verdict's status.
fn finish(command: &mut Command, cap: Duration) -> Result<Finished> {
    let finished = process::run(command, cap)?;
    match finished.status {
        Some(0 | 1) => Ok(finished),
        _ if finished.is_capped => Err(format!("{command:?} needs a greater --cap").into()),
        _ => Err(format!("{command:?} fails:\n{}", finished.stderr).into()),
    }
}

fn table(title: &str, reference: &str, rows: &[Row]) -> String {
    let mut text = format!(
        "## {title}\n\n| Instance | {reference}, s | This, s | Share |\n|---|--:|--:|--:|\n"
    );
    let mut logarithm = 0.0;
    for Row { name, reference, measured } in rows {
        text +=
            &format!("| {name} | {reference:.4} | {measured:.4} | {:.3} |\n", measured / reference);
        logarithm += (measured / reference).ln() / rows.len() as f64;
    }
    text + &format!("| Geometric mean | | | {:.3} |\n\n", logarithm.exp())
}
