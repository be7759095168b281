//! Finds Cargo, rustc and a C compiler, and runs Cargo so that no child outlives specc.

use crate::source::{Diagnostic, Failure, Result};
use specc_runtime::internal::Budget;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, thread};

/// Short, so that an interrupt or the end of a compile is noticed at once.
const POLL: Duration = Duration::from_millis(5);
/// The starts of the names of variables that change what a build makes.
const BUILD_VARIABLES: [&str; 7] =
    ["CC", "CFLAGS", "CUDD_", "HOST_C", "TARGET_C", "RUSTC", "CARGO_TARGET_"];

pub struct Toolchain {
    /// Everything about the tools that affects a binary.
    pub identity: String,
    pub host: String,
}

fn missing(what: &str) -> Failure {
    let error = Diagnostic::error(format!("`specc run` needs {what}, which was not found"));
    Failure::Environment(error.help("`specc check` gives the same verdict without a toolchain"))
}

fn is_installed(program: &str) -> bool {
    let file = format!("{program}{}", env::consts::EXE_SUFFIX);
    Path::new(program).is_absolute() && Path::new(program).is_file()
        || env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .any(|folder| folder.join(&file).is_file())
}

/// The environment variables that change what a build makes.
pub fn build_variables() -> String {
    let matters = |name: &str| {
        name != "CARGO_TARGET_DIR"
            && name != "CARGO_TARGET_TMPDIR"
            && BUILD_VARIABLES.iter().any(|start| name.starts_with(start))
    };
    let mut variables: Vec<_> =
        env::vars_os().filter(|(name, _)| matters(&name.to_string_lossy())).collect();
    variables.sort();
    format!("{variables:?}")
}

impl Toolchain {
    /// The tools as they are in `folder`, where no project's own choice of toolchain applies.
    pub fn find(folder: &Path) -> Result<Toolchain> {
        if !is_installed("cargo") {
            return Err(missing("`cargo`"));
        }
        let compiler =
            env::var("CC").ok().and_then(|words| Some(words.split_whitespace().next()?.to_owned()));
        // rustc links through `cc`, whatever compiles CUDD.
        if let Some(absent) = compiler
            .iter()
            .map(|name| &name[..])
            .chain(["cc"])
            .find(|name| cfg!(unix) && !is_installed(name))
        {
            return Err(missing(&format!("the C compiler `{absent}`")));
        }
        let rustc = Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()))
            .arg("-vV")
            .current_dir(folder)
            .output();
        let mut identity = rustc
            .map(|output| String::from_utf8_lossy(&output.stdout).into_owned())
            .unwrap_or_default();
        let host = identity
            .lines()
            .find_map(|line| line.strip_prefix("host: "))
            .ok_or_else(|| missing("a working `rustc`"))?
            .to_owned();
        identity += &build_variables();
        Ok(Toolchain { identity, host })
    }

    /// Builds the workspace in `folder`, without the network if its crates are at hand.
    /// Cargo keeps `lock` for as long as it lives.
    pub fn build(&self, folder: &Path, lock: &File, budget: &Budget) -> Result<()> {
        let build = ["build", "--release", "--target", &self.host];
        let cargo = |arguments: &[&str]| cargo(folder, arguments, lock, budget);
        if cargo(&[&build[..], &["--offline"]].concat())? || cargo(&build)? {
            return Ok(());
        }
        let path = folder.join("build.log");
        let log = fs::read_to_string(&path).unwrap_or_default();
        let cause =
            log.lines().find(|line| line.starts_with("error")).unwrap_or("it gave no cause");
        let error = Diagnostic::error(format!("Cargo could not compile the solver: {cause}"));
        let help = format!(
            "its log is `{}`. `specc check` gives the same verdict without a toolchain",
            path.display()
        );
        Err(Failure::Environment(error.help(help)))
    }
}

/// Whether Cargo succeeds. Its output goes to `build.log`.
fn cargo(folder: &Path, arguments: &[&str], lock: &File, budget: &Budget) -> Result<bool> {
    let path = folder.join("build.log");
    let log = File::create(&path).map_err(Failure::io("write", &path))?;
    // Standard input is the portable way to hand a file down, and Cargo never reads it.
    let lock = lock.try_clone().map_err(Failure::io("lock", folder))?;
    let mut command = Command::new("cargo");
    command.args(arguments).current_dir(folder).stdin(lock).stdout(Stdio::null()).stderr(log);
    for (name, _) in
        env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("CARGO_PROFILE_"))
    {
        command.env_remove(name);
    }
    // These win over RUSTFLAGS and over every configuration file.
    command
        .env("CARGO_ENCODED_RUSTFLAGS", "")
        .env("CARGO_TARGET_DIR", "target")
        .env("CARGO_BUILD_BUILD_DIR", "target");
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = command.spawn().map_err(Failure::io("start", Path::new("cargo")))?;
    loop {
        budget.check().inspect_err(|_| kill(&mut child))?;
        if let Some(status) =
            child.try_wait().map_err(Failure::io("wait for", Path::new("cargo")))?
        {
            return Ok(status.success());
        }
        thread::sleep(POLL);
    }
}

fn kill(child: &mut Child) {
    #[cfg(unix)]
    rustix::process::kill_process_group(
        rustix::process::Pid::from_child(child),
        rustix::process::Signal::KILL,
    )
    .ok();
    child.kill().ok();
    child.wait().ok();
}
