//! How much memory the process could still take.

/// Returns the bytes that the machine has available, or zero if it does not say.
pub(super) fn free_memory() -> usize {
    let text = std::fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let line = text.lines().find_map(|line| line.strip_prefix("MemAvailable:"));
    let kib = line.and_then(|line| line.split_whitespace().next()?.parse::<usize>().ok());
    kib.map_or(0, |kib| kib.saturating_mul(1024))
}
