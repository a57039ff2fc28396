//! The `satchel` command: flags, files and the terminal, over the library's public API.

mod cli;

fn main() {
    // Exiting here skips the teardown of whatever is still alive.
    cli::exit(cli::run());
}
