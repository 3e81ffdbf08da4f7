//! The `meshplan` command.

fn main() -> std::process::ExitCode {
    meshplan::run_command_line()
}
