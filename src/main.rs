use std::process::ExitCode;

fn main() -> ExitCode {
    fungi_verify::internal::main()
}
