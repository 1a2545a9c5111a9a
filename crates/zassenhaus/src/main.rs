//! The `zassenhaus` command.

fn main() -> std::process::ExitCode {
    zassenhaus::cli::main()
}
