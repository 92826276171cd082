//! What the system says of our memory, and of the address space that `ulimit -v` leaves us.

/// The bytes that this process has in RAM.
pub fn resident() -> usize {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem)
}

/// The bytes that another process has in RAM. Only Linux tells.
pub fn resident_in(process: u32) -> Option<usize> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let (_, rest) = status.split_once("VmRSS:")?;
    let kibibytes: usize = rest.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes << 10)
}

#[cfg(target_os = "linux")]
fn address_space() -> Option<usize> {
    let limit = rustix::process::getrlimit(rustix::process::Resource::As);
    usize::try_from(limit.current?).ok()
}

#[cfg(not(target_os = "linux"))]
fn address_space() -> Option<usize> {
    None
}

/// An allocation that is refused aborts the process, so a run must end while an eighth is left.
pub fn is_address_space_short() -> bool {
    let Some(limit) = address_space() else {
        return false;
    };
    memory_stats::memory_stats().is_some_and(|usage| usage.virtual_mem > limit - limit / 8)
}

/// How many jobs the address space has room for.
pub fn most_jobs() -> usize {
    /// A worker's stack, and a small solver.
    const BYTES_PER_JOB: usize = 24 << 20;
    address_space().map_or(usize::MAX, |limit| limit / BYTES_PER_JOB)
}
