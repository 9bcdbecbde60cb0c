//! How much memory the process has and may have, as far as the system tells. Only Linux does so without a foreign call.

use std::fs::read_to_string;
use std::sync::LazyLock;

/// In bytes.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub resident: u64,
    /// Address space, which is what `ulimit -v` counts.
    pub mapped: u64,
}

/// The first number on the line of a file that starts with `name`.
fn number_after(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

pub fn usage() -> Usage {
    let status = read_to_string("/proc/self/status").unwrap_or_default();
    let bytes = |name| number_after(&status, name).unwrap_or(0) << 10;
    Usage { resident: bytes("VmRSS:"), mapped: bytes("VmSize:") }
}

/// The address space beyond which an allocation fails.
pub fn most_mapped() -> u64 {
    static MOST: LazyLock<u64> = LazyLock::new(|| {
        let limits = read_to_string("/proc/self/limits").unwrap_or_default();
        let caps = ["Max address space", "Max data size"].into_iter().filter_map(|name| number_after(&limits, name));
        caps.min().unwrap_or(u64::MAX)
    });
    *MOST
}

/// Three quarters of the least of the machine's memory and the caps on the process and its control groups.
pub fn default_limit() -> u64 {
    static LIMIT: LazyLock<u64> = LazyLock::new(|| {
        let machine = number_after(&read_to_string("/proc/meminfo").unwrap_or_default(), "MemTotal:");
        let least = [machine.map(|kilobytes| kilobytes << 10), control_group_cap()].into_iter().flatten();
        match least.fold(most_mapped(), u64::min) {
            u64::MAX => u64::MAX,
            bytes => bytes / 4 * 3,
        }
    });
    *LIMIT
}

fn control_group_cap() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let own = groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or_default();
    let root = std::path::Path::new("/sys/fs/cgroup");
    let folder = root.join(own);
    let files =
        folder.ancestors().take_while(|folder| folder.starts_with(root)).map(|folder| folder.join("memory.max"));
    let of_first_version = root.join("memory/memory.limit_in_bytes");
    files.chain([of_first_version]).filter_map(|file| read_to_string(file).ok()?.trim().parse().ok()).min()
}
