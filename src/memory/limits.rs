//! How much more memory this process may take. Only Linux says.

use std::path::Path;

const KIB: f64 = 1024.0;

/// In bytes.
#[derive(Debug, PartialEq)]
pub struct Usage {
    pub used: f64,
    pub free: f64,
}

pub fn usage() -> Option<Usage> {
    usage_by(&read)
}

fn read(path: &Path) -> String {
    let is_off = std::env::var_os("RINGFENCE_MEMORY_CHECK").is_some_and(|value| value == "off");
    if is_off { String::new() } else { std::fs::read_to_string(path).unwrap_or_default() }
}

/// What `ulimit -v` sets.
pub fn on_addresses() -> Option<f64> {
    number_after("Max address space", &read("/proc/self/limits".as_ref()))
}

/// `read` gives a file's text, or none.
fn usage_by(read: &dyn Fn(&Path) -> String) -> Option<Usage> {
    let [status, limits, machine] =
        ["/proc/self/status", "/proc/self/limits", "/proc/meminfo"].map(|path| read(path.as_ref()));
    let swap = KIB * number_after("SwapFree:", &machine).unwrap_or(0.0);
    let left_by =
        |limit, used| Some(number_after(limit, &limits)? - KIB * number_after(used, &status)?);
    let each = [
        number_after("MemAvailable:", &machine).map(|free| KIB * free + swap),
        left_by("Max address space", "VmSize:"),
        left_by("Max data size", "VmData:"),
    ];
    let groups = read("/proc/self/cgroup".as_ref());
    let of_groups = groups.lines().flat_map(|line| left_in_groups(line, read));
    let free = each.into_iter().flatten().chain(of_groups).reduce(f64::min)?;
    Some(Usage { used: KIB * number_after("VmRSS:", &status).unwrap_or(0.0), free })
}

/// Containers and batch queues limit a control group, or one above it. Cached files make way.
fn left_in_groups(line: &str, read: &dyn Fn(&Path) -> String) -> Vec<f64> {
    let (root, group, [limit, used, cached]) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, "", group] => ("/sys/fs/cgroup", group, ["memory.max", "memory.current", "file "]),
        [_, "memory", group] => (
            "/sys/fs/cgroup/memory",
            group,
            ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_cache "],
        ),
        _ => return Vec::new(),
    };
    let left_in = |group: &Path| {
        let folder = Path::new(root).join(group);
        let number = |file, label| number_after(label, &read(&folder.join(file)));
        let cached = [cached, "slab_reclaimable "].map(|label| number("memory.stat", label));
        Some(number(limit, "")? - number(used, "")? + cached.into_iter().flatten().sum::<f64>())
    };
    Path::new(group.trim_start_matches('/')).ancestors().filter_map(left_in).collect()
}

/// `None` for a word, such as "unlimited".
fn number_after(label: &str, text: &str) -> Option<f64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn free_with(files: &[(&str, &str)]) -> Option<f64> {
        let read = |path: &Path| {
            let found = files.iter().find(|(name, _)| Path::new(name) == path);
            found.map_or(String::new(), |(_, text)| (*text).to_owned())
        };
        usage_by(&read).map(|usage| usage.free)
    }

    #[test]
    fn the_tightest_limit_counts() {
        let machine = [
            ("/proc/meminfo", "MemFree: 1 kB\nMemAvailable:  90 kB\nSwapFree: 10 kB"),
            ("/proc/self/status", "VmSize:\t 20 kB\nVmRSS:\t 5 kB\nVmData:\t 8 kB"),
        ];
        let with = |more: &[(&str, &str)]| free_with(&[&machine, more].concat());
        assert_eq!(free_with(&[]), None);
        assert_eq!(with(&[]), Some(102_400.0));
        let limits = "Max data size  unlimited  unlimited  bytes\nMax address space  30720  unlimited  bytes";
        assert_eq!(with(&[("/proc/self/limits", limits)]), Some(10_240.0));
        let job = [
            ("/proc/self/cgroup", "0::/job/step"),
            ("/sys/fs/cgroup/job/step/memory.max", "max"),
            ("/sys/fs/cgroup/job/memory.max", "5000"),
            ("/sys/fs/cgroup/job/memory.current", "4000"),
            ("/sys/fs/cgroup/job/memory.stat", "anon 1000\nfile_mapped 7\nfile 3000"),
        ];
        assert_eq!(with(&job), Some(4000.0));
        let container = [
            ("/proc/self/cgroup", "5:cpu:/\n4:memory:/docker/one"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "700"),
            ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "200"),
        ];
        assert_eq!(with(&container), Some(500.0));
    }
}
