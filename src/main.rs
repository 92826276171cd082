//! The `serecheck` command.

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    return_large_blocks();
    serecheck::run_command_line()
}

/// Once a large block has been freed, glibc takes such blocks from one heap for each thread and keeps
/// them there, so what one engine gives up is of no use to the next. A fixed threshold turns that off.
/// The gain is in `docs/performance.md`.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn return_large_blocks() {
    const LARGE_BLOCK: libc::c_int = 128 << 10;
    // SAFETY: `mallopt` takes no pointers, and no other thread has started.
    unsafe { libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE_BLOCK) };
}
