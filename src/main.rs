//! The `ontotrace` program.

/// Reading and comparing make many small allocations on several threads. The system's allocator is
/// slow at that.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ontotrace::cli::main()
}
