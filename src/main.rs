mod cli;

use std::process::ExitCode;

// The checker and the runtime make many small allocations, and free them on other threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    cli::main()
}
