//! Tells whether Cargo would refuse a crate because of a workspace around it. `specc build` needs no
//! toolchain, so this follows Cargo's rules and does not ask Cargo.
//!
//! A `[workspace]` of the crate's own would prevent the refusal, but also keep it from ever joining
//! one.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};
use toml::{Table, Value};

const DEPENDENCY_TABLES: [&str; 5] = [
    "dependencies",
    "dev-dependencies",
    "build-dependencies",
    // Editions before 2024 allow these spellings.
    "dev_dependencies",
    "build_dependencies",
];

/// The root of the workspace that claims the crate in `folder` without having it as a member.
/// `folder` must be absolute and free of links.
pub fn refusing(folder: &Path) -> Option<PathBuf> {
    let workspace = Workspace::around(folder)?;
    (!workspace.members().contains(folder)).then_some(workspace.root)
}

struct Workspace {
    root: PathBuf,
    /// The `[workspace]` of the root's manifest.
    table: Value,
}

impl Workspace {
    fn at(root: &Path) -> Option<Workspace> {
        Some(Workspace { root: root.to_owned(), table: manifest(root)?.remove("workspace")? })
    }

    /// The workspace that the package in `folder` points to with `package.workspace`.
    fn named_by(folder: &Path) -> Option<Workspace> {
        let manifest = manifest(folder)?;
        Workspace::at(&join(folder, manifest.get("package")?.get("workspace")?.as_str()?))
    }

    /// The workspace that Cargo finds for the package in `folder`, on its way up from there.
    fn around(folder: &Path) -> Option<Workspace> {
        folder.ancestors().find_map(|above| {
            let here = Workspace::at(above).filter(|workspace| !workspace.excludes(folder));
            here.or_else(|| Workspace::named_by(above))
        })
    }

    /// The paths that the list `key` holds, which in `members` may be patterns.
    fn listed(&self, key: &str) -> impl Iterator<Item = PathBuf> {
        let entries = self.table.get(key).and_then(Value::as_array).into_iter().flatten();
        entries.filter_map(Value::as_str).map(|entry| self.root.join(entry))
    }

    /// Cargo expands no pattern here, and a path under `members` wins.
    fn excludes(&self, folder: &Path) -> bool {
        let is_under = |key| self.listed(key).any(|path| folder.starts_with(path));
        is_under("exclude") && !is_under("members")
    }

    /// The root, the listed members, and the packages of this workspace that they depend on by path.
    fn members(&self) -> HashSet<PathBuf> {
        let mut pending: Vec<PathBuf> = self.listed("members").flat_map(expand).collect();
        pending.push(self.root.clone());
        let mut members = HashSet::new();
        while let Some(folder) = pending.pop() {
            if !self.excludes(&folder) && members.insert(folder.clone()) {
                let dependencies = self.path_dependencies(&folder).into_iter();
                pending.extend(dependencies.filter(|dependency| self.claims(dependency)));
            }
        }
        members
    }

    fn claims(&self, folder: &Path) -> bool {
        folder.starts_with(&self.root)
            || Workspace::around(folder).is_some_and(|other| other.root == self.root)
    }

    /// The folders that the member in `folder` depends on, for any purpose and on any platform.
    fn path_dependencies(&self, folder: &Path) -> Vec<PathBuf> {
        let manifest = manifest(folder).unwrap_or_default();
        let platforms = manifest.get("target").and_then(Value::as_table);
        let platforms = platforms.into_iter().flat_map(Table::values).filter_map(Value::as_table);
        let dependencies = platforms
            .chain([&manifest])
            .flat_map(|parent| DEPENDENCY_TABLES.map(|key| parent.get(key)?.as_table()))
            .flatten()
            .flatten();
        let path_of = |(name, dependency): (&String, &Value)| {
            let (base, dependency) = match dependency.get("workspace") {
                Some(_) => (self.root.as_path(), self.table.get("dependencies")?.get(name)?),
                None => (folder, dependency),
            };
            Some(join(base, dependency.get("path")?.as_str()?))
        };
        dependencies.filter_map(path_of).collect()
    }
}

fn manifest(folder: &Path) -> Option<Table> {
    std::fs::read_to_string(folder.join("Cargo.toml")).ok()?.parse().ok()
}

/// The paths that match `pattern`. As in Cargo, one that matches nothing stands for itself.
fn expand(pattern: PathBuf) -> Vec<PathBuf> {
    let matches = glob::glob(&pattern.to_string_lossy()).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = matches.collect();
    if paths.is_empty() {
        paths.push(pattern);
    }
    paths.iter().map(|path| join(path, "")).collect()
}

/// `relative` from `base`, without any `..`. Cargo follows no link to remove those.
fn join(base: &Path, relative: &str) -> PathBuf {
    let mut joined = PathBuf::new();
    for part in base.join(relative).components() {
        if part == Component::ParentDir {
            joined.pop();
        } else {
            joined.push(part);
        }
    }
    joined
}
