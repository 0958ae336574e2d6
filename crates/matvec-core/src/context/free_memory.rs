//! How much memory the process could still take, as Linux tells it in `/proc` and `/sys`.
//!
//! Other systems have no such files. Nothing counts as free there, so that an `auto` budget stays
//! the default one.

use std::path::Path;

use crate::long_run::Digest;

/// Returns the text of a file, which is empty if the file cannot be read.
type Reader<'a> = dyn Fn(&Path) -> String + 'a;

/// The bytes that a process could still take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FreeMemory {
    /// A digest that is the same for the processes of one machine.
    pub(crate) host: u64,
    /// What the machine and the control groups leave to all the processes on it.
    pub(crate) shared: usize,
    /// What `ulimit -v` and `ulimit -d` leave to this process.
    pub(crate) own: usize,
}

impl FreeMemory {
    /// Asks the operating system.
    pub(crate) fn now() -> Self {
        Self::from_files(&|path| std::fs::read_to_string(path).unwrap_or_default())
    }

    fn from_files(read: &Reader<'_>) -> Self {
        let text = |path| read(Path::new(path));
        let machine = kibibytes(&text("/proc/meminfo"), "MemAvailable:").unwrap_or(0);
        let groups = text("/proc/self/cgroup");
        let groups = groups.lines().filter_map(|line| left_by_groups(line, read));
        let limits = text("/proc/self/limits");
        let status = text("/proc/self/status");
        let left_by_limit = |(limit, used)| {
            Some(number(&limits, limit)?.saturating_sub(kibibytes(&status, used).unwrap_or(0)))
        };
        let own = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];
        Self {
            host: Digest::named(&text("/proc/sys/kernel/random/boot_id"), |_| ()),
            shared: groups.fold(machine, usize::min),
            own: own.into_iter().filter_map(left_by_limit).fold(usize::MAX, usize::min),
        }
    }

    /// Returns the most that an `auto` budget may come to on each of the processes of a run.
    pub(crate) fn ceiling(processes: &[Self]) -> usize {
        let share = |process: &Self| {
            let on_host = processes.iter().filter(|other| other.host == process.host).count();
            process.own.min(process.shared / on_host) / 2
        };
        processes.iter().map(share).min().unwrap_or(0)
    }
}

/// The files of the memory controller in one version of control groups.
struct Controller {
    root: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// The key in `memory.stat` of the cache that is given up first, which counts as free.
    idle_cache: &'static str,
}

const VERSION_1: Controller = Controller {
    root: "/sys/fs/cgroup/memory",
    limits: &["memory.limit_in_bytes"],
    usage: "memory.usage_in_bytes",
    idle_cache: "total_inactive_file ",
};

const VERSION_2: Controller = Controller {
    root: "/sys/fs/cgroup",
    limits: &["memory.max", "memory.high"],
    usage: "memory.current",
    idle_cache: "inactive_file ",
};

/// Returns the least that is left by the group on a `line` of `/proc/self/cgroup` and by those
/// above it. In a container only the top one may be visible.
fn left_by_groups(line: &str, read: &Reader<'_>) -> Option<usize> {
    let (names, group) = line.split_once(':')?.1.split_once(':')?;
    let controller = match names {
        "" => VERSION_2,
        _ if names.split(',').any(|name| name == "memory") => VERSION_1,
        _ => return None,
    };
    let left_by = |group: &Path| {
        let folder = Path::new(controller.root).join(group);
        let value = |file: &str, key| number(&read(&folder.join(file)), key);
        let limit = controller.limits.iter().filter_map(|file| value(file, "")).min()?;
        let idle = value("memory.stat", controller.idle_cache).unwrap_or(0);
        Some(limit.saturating_sub(value(controller.usage, "").unwrap_or(0).saturating_sub(idle)))
    };
    Path::new(group.trim_start_matches('/')).ancestors().filter_map(left_by).min()
}

/// Returns the number after the `key` that starts a line. A word such as `unlimited` is none.
fn number(text: &str, key: &str) -> Option<usize> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

fn kibibytes(text: &str, key: &str) -> Option<usize> {
    number(text, key).map(|count| count.saturating_mul(1024))
}

#[cfg(test)]
mod tests {
    use super::*;

    const MACHINE: (&str, &str) =
        ("/proc/meminfo", "MemTotal: 9000 kB\nMemFree: 10 kB\nMemAvailable:    8000 kB\n");

    fn free(files: &[(&str, &str)]) -> FreeMemory {
        FreeMemory::from_files(&|path| {
            files.iter().find(|file| path == Path::new(file.0)).map_or("", |file| file.1).into()
        })
    }

    #[test]
    fn the_machine_gives_half_and_a_silent_system_nothing() {
        assert_eq!(FreeMemory::ceiling(&[free(&[MACHINE])]), 4000 << 10);
        assert_eq!(FreeMemory::ceiling(&[free(&[])]), 0);
    }

    #[test]
    fn the_tightest_group_of_version_2_counts() {
        let files = [
            MACHINE,
            ("/proc/self/cgroup", "0::/jobs/7/step\n"),
            ("/sys/fs/cgroup/jobs/7/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/jobs/7/memory.max", "9000\n"),
            ("/sys/fs/cgroup/jobs/7/memory.high", "5000\n"),
            ("/sys/fs/cgroup/jobs/7/memory.current", "3000\n"),
            ("/sys/fs/cgroup/jobs/7/memory.stat", "active_file 7\ninactive_file 500\n"),
            ("/sys/fs/cgroup/jobs/memory.max", "6000\n"),
        ];
        assert_eq!(free(&files).shared, 2500);
    }

    #[test]
    fn a_container_of_version_1_sees_its_group_at_the_top() {
        let shared = |limit| {
            let files = [
                MACHINE,
                ("/proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/1f\n0::/\n"),
                ("/sys/fs/cgroup/memory/memory.limit_in_bytes", limit),
                ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "3000\n"),
                ("/sys/fs/cgroup/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 200\n"),
            ];
            free(&files).shared
        };
        assert_eq!(["4000\n", "100\n", "9223372036854771712\n"].map(shared), [1200, 0, 8000 << 10]);
    }

    #[test]
    fn soft_limits_count_less_what_is_mapped() {
        let own = |data, space| {
            let limits = format!(
                "Limit  Soft Limit  Hard Limit  Units\nMax data size  {data}  unlimited  bytes\n\
                 Max address space  {space}  unlimited  bytes\n"
            );
            let status = "VmPeak:\t 9 kB\nVmSize:\t 4 kB\nVmData:\t 1 kB\n";
            free(&[("/proc/self/limits", &limits), ("/proc/self/status", status)]).own
        };
        assert_eq!(own("unlimited", "unlimited"), usize::MAX);
        assert_eq!(own("unlimited", "5000"), 5000 - 4096);
        assert_eq!(own("1500", "5000"), 1500 - 1024);
    }

    #[test]
    fn processes_on_one_host_share_it() {
        let on = |host, shared| FreeMemory { host, shared, own: 1000 };
        assert_eq!(FreeMemory::ceiling(&[on(1, 1200), on(2, 900), on(1, 1200)]), 300);
        assert_eq!(FreeMemory::ceiling(&[on(1, 9000), on(1, 9000)]), 500);
    }
}
