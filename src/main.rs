//! The `serecheck` command.

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::tune_allocator();
    serecheck::run_command_line()
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use rustix::process::{Resource, getrlimit};

    const LARGE_BLOCK: libc::c_int = 128 << 10;
    /// The address space that each heap reserves, however little of it is used.
    const HEAP_BYTES: u64 = 64 << 20;

    /// To be called before any other thread starts.
    pub fn tune_allocator() {
        // Once a large block has been freed, glibc takes such blocks from one heap for each thread
        // and keeps them there, so what one engine gives up is of no use to the next. A fixed
        // threshold turns that off. The gain is in `docs/performance.md`.
        set(libc::M_MMAP_THRESHOLD, LARGE_BLOCK);

        // With a heap for each, thirty threads would use up 2 GB of address space. They share an
        // eighth of what there is.
        if let Some(address_space) = getrlimit(Resource::As).current {
            let heaps = (address_space / 8 / HEAP_BYTES).clamp(1, 1024);
            set(libc::M_ARENA_MAX, heaps as libc::c_int);
        }
    }

    fn set(parameter: libc::c_int, value: libc::c_int) {
        // SAFETY: `mallopt` takes no pointers, and no other thread has started.
        unsafe { libc::mallopt(parameter, value) };
    }
}
