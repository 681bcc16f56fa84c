//! The `hither` command.

fn main() -> std::process::ExitCode {
    hither::__main()
}
