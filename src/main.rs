//! The `lineten` command.

fn main() -> std::process::ExitCode {
    lineten::main()
}
