//! How much more memory the process can take before the system would kill it or refuse it.
//!
//! Linux tells this for the machine, for each control group around the process, and for its
//! `ulimit`. Elsewhere nothing is known.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// One part in this many of each limit is left to the rest of the process, and to others.
const RESERVED_PART: usize = 16;
/// A large machine that is nearly full still has room for a small solve.
const LARGEST_RESERVE: usize = 512 << 20;
/// No solve takes more bytes in a millisecond, so a measure holds until they would be used up.
const FASTEST_GROWTH: usize = 8 << 20;
/// Other processes take memory too, so no measure holds for longer.
const OLDEST_MEASURE: Duration = Duration::from_millis(250);
const NEWEST_MEASURE: Duration = Duration::from_millis(1);

/// Where a version of control groups is mounted, and what its files are called.
struct ControlGroups {
    /// What `/proc/self/cgroup` lists the group under.
    controller: &'static str,
    mount: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The fields of `memory.stat` that count cached files, which the system drops in need.
    caches: [&'static str; 2],
}

const VERSIONS: [ControlGroups; 2] = [
    ControlGroups {
        controller: "",
        mount: "sys/fs/cgroup",
        limit: "memory.max",
        usage: "memory.current",
        caches: ["active_file", "inactive_file"],
    },
    ControlGroups {
        controller: "memory",
        mount: "sys/fs/cgroup/memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        caches: ["total_active_file", "total_inactive_file"],
    },
];

/// The bytes that the process can still take, if that is known. It is cheap to ask often.
pub fn memory_headroom() -> Option<usize> {
    static LATEST: Mutex<Option<(Instant, Option<usize>)>> = Mutex::new(None);
    let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
    let now = Instant::now();
    if let Some((_, headroom)) = latest.filter(|&(expiry, _)| now < expiry) {
        return headroom;
    }
    let headroom = measure(Path::new("/"));
    let millis = headroom.unwrap_or(usize::MAX) / FASTEST_GROWTH;
    let lifetime = Duration::from_millis(millis as u64).clamp(NEWEST_MEASURE, OLDEST_MEASURE);
    *latest = Some((now + lifetime, headroom));
    headroom
}

/// The memory that this process has written to, or 0 where the system does not tell.
pub fn resident_bytes() -> usize {
    let status = read_to_string("/proc/self/status").unwrap_or_default();
    field(&status, "RssAnon:").unwrap_or(0) << 10
}

/// The least headroom under any limit, by the files below `root`.
fn measure(root: &Path) -> Option<usize> {
    let read = |path: &Path| read_to_string(root.join(path)).unwrap_or_default();
    let [machine, groups, ulimits] =
        ["proc/meminfo", "proc/self/cgroup", "proc/self/limits"].map(|path| read(path.as_ref()));
    let kib = |text: &str, name: &str| field(text, name)?.checked_mul(1024);
    let total = kib(&machine, "MemTotal:")?;
    // Each limit, with the part of it that is free.
    let mut limits = vec![(total, kib(&machine, "MemAvailable:")?)];

    for (version, group) in groups.lines().filter_map(memory_group) {
        // A container shows its own group as the root, under whatever path it is listed.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let file = |name: &str| read(&Path::new(version.mount).join(group).join(name));
            let number = |name: &str| file(name).trim().parse::<usize>().ok();
            let Some(limit) = number(version.limit).filter(|&limit| limit < total) else {
                continue;
            };
            let statistics = file("memory.stat");
            let cached = version.caches.iter().filter_map(|name| field(&statistics, name)).sum();
            let used = number(version.usage).unwrap_or(0).saturating_sub(cached);
            limits.push((limit, limit.saturating_sub(used)));
        }
    }

    for (limit, used) in [("Max address space", "VmSize:"), ("Max data size", "VmData:")] {
        if let Some(limit) = field(&ulimits, limit)
            && let Some(used) = kib(&read("proc/self/status".as_ref()), used)
        {
            limits.push((limit, limit.saturating_sub(used)));
        }
    }
    let reserve = |limit: usize| (limit / RESERVED_PART).min(LARGEST_RESERVE);
    limits.into_iter().map(|(limit, free)| free.saturating_sub(reserve(limit))).min()
}

/// The version and the path of the group in a `line` of `/proc/self/cgroup`, if it limits memory.
fn memory_group(line: &str) -> Option<(&'static ControlGroups, &str)> {
    let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
    let lists =
        |version: &&ControlGroups| controllers.split(',').any(|it| it == version.controller);
    Some((VERSIONS.iter().find(lists)?, group))
}

/// The first number on the line of `text` that starts with `name`.
fn field(text: &str, name: &str) -> Option<usize> {
    let rest = text.lines().find_map(|line| line.strip_prefix(name))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: usize = 1 << 20;

    /// The headroom in MiB on a machine of 16 GiB, half of it free, that also has these `files`.
    fn headroom(case: &str, files: &[(&str, String)]) -> usize {
        let root = std::env::temp_dir().join(format!("specc-{case}-{}", std::process::id()));
        let machine = ("proc/meminfo", "MemTotal: 16777216 kB\nMemAvailable: 8388608 kB\n".into());
        for (path, text) in files.iter().chain([&machine]) {
            std::fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
            std::fs::write(root.join(path), text).unwrap();
        }
        let headroom = measure(&root);
        std::fs::remove_dir_all(root).unwrap();
        headroom.unwrap() / MIB
    }

    #[test]
    fn the_tightest_limit_counts_less_its_reserve() {
        let mib = |count: usize| format!("{}\n", count * MIB);
        assert_eq!(headroom("machine", &[]), 8192 - 512);

        let nested = [
            ("proc/self/cgroup", "0::/pod/job\n".to_owned()),
            ("sys/fs/cgroup/pod/job/memory.max", "max\n".to_owned()),
            ("sys/fs/cgroup/pod/memory.max", mib(1024)),
            ("sys/fs/cgroup/pod/memory.current", mib(600)),
            ("sys/fs/cgroup/pod/memory.stat", format!("anon 1\ninactive_file {}", mib(100))),
        ];
        assert_eq!(headroom("version-2", &nested), 1024 - 500 - 64);

        let container = [
            ("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/1f\n0::/\n".to_owned()),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", mib(256)),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", mib(40)),
        ];
        assert_eq!(headroom("version-1", &container), 256 - 40 - 16);

        let ulimit = [
            (
                "proc/self/limits",
                format!("Max data size unlimited\nMax address space {}", mib(512)),
            ),
            ("proc/self/status", "VmSize: 102400 kB\nVmData: 1024 kB\n".to_owned()),
        ];
        assert_eq!(headroom("ulimit", &ulimit), 512 - 100 - 32);
    }
}
