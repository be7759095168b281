//! Where `specc run` keeps the compiled runtime and the solvers.
//!
//! `builds/KEY` is a Cargo workspace for one runtime and toolchain, and `solvers/KEY` has one
//! binary and its warnings. A key is the digest of all that went in, and a solver appears by a rename, so
//! none is stale or half written. One lock guards every change, and the system frees it if its
//! holder is killed. Cargo holds it too, so a run that is killed outright cannot leave its Cargo at
//! work in a folder that the next run uses.

use super::folder;
use super::toolchain::{Toolchain, build_variables};
use crate::emit::solver::{Code, Runtime, VERSION, digest, runtime_files};
use crate::source::{Diagnostic, Failure, Result};
use etcetera::BaseStrategy;
use serde::{Deserialize, Serialize};
use specc_runtime::internal::Budget;
use specc_templates::{CACHE_MANIFEST, fill};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, io};

/// A build is large, and two let a user switch between two toolchains.
const MOST_BUILDS: usize = 2;
/// A solver is one small binary.
const MOST_SOLVERS: usize = 100;
/// Short beside the compile that is being waited for.
const LOCK_POLL: Duration = Duration::from_millis(50);
/// The start of the name of every entry, so that a cache in a shared folder removes nothing else.
const PREFIX: &str = "specc-";
const PACKAGE_PREFIX: &str = "solver";
const WARNINGS: &str = "warnings.json";

#[derive(Clone, Debug)]
pub struct SolverCache {
    pub root: PathBuf,
}

/// What to tell each time that a solver runs, for each way to start. With these at hand, a run from
/// the cache needs no pass beyond the reader.
#[derive(Serialize, Deserialize)]
pub struct Warnings {
    pub standard: Vec<Diagnostic>,
    pub robotics: Vec<Diagnostic>,
}

fn binary_in(entry: &Path) -> PathBuf {
    entry.join(format!("solver{}", env::consts::EXE_SUFFIX))
}

/// Marks an entry as just used.
fn touch(path: &Path) -> io::Result<()> {
    File::open(path).map(|file| drop(file.set_modified(SystemTime::now())))
}

fn remove(path: &Path) -> io::Result<()> {
    if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }
}

/// The entries of `folder` whose names start with one of `prefixes`.
fn entries(folder: &Path, prefixes: &[&str]) -> Vec<PathBuf> {
    let is_wanted = |entry: &fs::DirEntry| {
        prefixes.iter().any(|prefix| entry.file_name().to_string_lossy().starts_with(prefix))
    };
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter(is_wanted)
        .map(|entry| entry.path())
        .collect()
}

impl SolverCache {
    pub fn locate() -> Result<SolverCache> {
        let chosen =
            env::var_os("SPECC_CACHE_DIR").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        let usual = || Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("specc"));
        let root = chosen.or_else(usual).and_then(|root| std::path::absolute(root).ok());
        let homeless = || {
            Failure::Environment(
                Diagnostic::error("there is no home folder for the cache")
                    .help("set SPECC_CACHE_DIR"),
            )
        };
        Ok(SolverCache { root: root.ok_or_else(homeless)? })
    }

    /// Removes all that it holds.
    pub fn clean(&self) -> Result<()> {
        if !self.root.exists() {
            return Ok(());
        }
        let _lock = self.lock(&Budget::default())?;
        for kind in ["builds", "solvers"] {
            self.keep_newest(kind, 0).map_err(Failure::io("empty", &self.root))?;
            fs::remove_dir(self.root.join(kind)).ok();
        }
        Ok(())
    }

    /// Where the solver belongs whose code has the digest `key`, if this very program generates it.
    fn entry(&self, key: &str) -> PathBuf {
        let program =
            env::current_exe().and_then(fs::metadata).map(|it| (it.len(), it.modified().ok()));
        let maker = format!("{VERSION}{:?}{}", program.ok(), build_variables());
        self.root
            .join("solvers")
            .join(PREFIX.to_owned() + &digest([key, &maker].map(str::as_bytes)))
    }

    /// The binary for `key` and its warnings, if it has been compiled.
    pub fn find(&self, key: &str) -> Option<(PathBuf, Warnings)> {
        let entry = self.entry(key);
        let warnings = serde_json::from_slice(&fs::read(entry.join(WARNINGS)).ok()?).ok()?;
        touch(&entry).ok();
        Some((binary_in(&entry), warnings)).filter(|(binary, _)| binary.is_file())
    }

    /// Compiles `code`, and keeps it under `key`. `announce` hears of a slow compile.
    pub fn compile(
        &self,
        key: &str,
        code: &Code,
        warnings: &Warnings,
        budget: &Budget,
        announce: impl FnOnce(),
    ) -> Result<PathBuf> {
        budget.enter("rustc");
        fs::create_dir_all(&self.root).map_err(Failure::io("create", &self.root))?;
        let (toolchain, runtime) = (Toolchain::find(&self.root)?, runtime_files("specc-runtime"));
        let texts = runtime.iter().flat_map(|(path, text)| [&path[..], "\0", text, "\0"]);
        let build_key =
            digest(texts.chain([&toolchain.identity, CACHE_MANIFEST]).map(str::as_bytes));

        // Another run may have made it while this one waited.
        let lock = self.lock(budget)?;
        if let Some((binary, _)) = self.find(key) {
            return Ok(binary);
        }
        budget.enter("rustc");
        let build = self.root.join("builds").join(format!("{PREFIX}{build_key}"));
        let (ready, outputs) =
            (build.join("ready"), build.join("target").join(&toolchain.host).join("release"));
        // Named by its key, it cannot be mistaken for what a killed run left behind.
        let package = format!("{PACKAGE_PREFIX}-{key}");
        let prepare = || {
            if !ready.exists() {
                announce();
                remove(&build).ok();
                folder::fill(&build.join("runtime"), &runtime)?;
            }
            remove_solvers(&build, &outputs);
            fs::write(build.join("Cargo.toml"), fill(CACHE_MANIFEST, &[("package", &package)]))?;
            folder::fill(
                &build.join(&package),
                &code.files(&package, &Runtime::Shared("../runtime")),
            )?;
            self.keep_newest("builds", MOST_BUILDS)?;
            self.keep_newest("solvers", MOST_SOLVERS - 1)
        };
        prepare().map_err(Failure::io("write", &build))?;
        // After a failure, the next run starts afresh.
        let outcome = toolchain.build(&build, &lock, budget);
        if matches!(outcome, Err(Failure::Environment(_))) {
            remove(&ready).ok();
        }
        outcome?;
        let built = outputs.join(format!("{package}{}", env::consts::EXE_SUFFIX));
        let (staged, entry) = (build.join(format!("{PACKAGE_PREFIX}-staged")), self.entry(key));
        let finish = || {
            fs::write(&ready, "")?;
            folder::fill(&staged, &vec![(WARNINGS.to_owned(), serde_json::to_string(warnings)?)])?;
            fs::rename(built, binary_in(&staged))?;
            fs::create_dir_all(self.root.join("solvers"))?;
            remove(&entry).ok();
            fs::rename(&staged, &entry)
        };
        finish().map_err(Failure::io("write", &entry))?;
        remove_solvers(&build, &outputs);
        Ok(binary_in(&entry))
    }

    fn lock(&self, budget: &Budget) -> Result<File> {
        let path = self.root.join("lock");
        let file = File::options()
            .create(true)
            .read(true)
            .append(true)
            .open(&path)
            .map_err(Failure::io("write", &path))?;
        loop {
            match file.try_lock() {
                Ok(()) => return Ok(file),
                Err(TryLockError::WouldBlock) => budget.enter("waiting for another compile"),
                Err(TryLockError::Error(error)) => return Err(Failure::io("lock", &path)(error)),
            }
            budget.check()?;
            std::thread::sleep(LOCK_POLL);
        }
    }

    fn keep_newest(&self, kind: &str, most: usize) -> io::Result<()> {
        let mut entries = entries(&self.root.join(kind), &[PREFIX]);
        entries.sort_by_cached_key(|path| {
            std::cmp::Reverse(path.metadata().and_then(|metadata| metadata.modified()).ok())
        });
        entries.iter().skip(most).try_for_each(|path| remove(path))
    }
}

/// Removes the sources and products of earlier solvers from a build, so that it does not grow.
fn remove_solvers(build: &Path, outputs: &Path) {
    let folders =
        [build.to_owned(), outputs.to_owned(), outputs.join("deps"), outputs.join(".fingerprint")];
    for path in folders
        .iter()
        .flat_map(|folder| entries(folder, &[PACKAGE_PREFIX, &format!("lib{PACKAGE_PREFIX}")]))
    {
        remove(&path).ok();
    }
}
