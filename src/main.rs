fn main() -> std::process::ExitCode {
    abc2::run_command_line()
}
