//! The `cyclotome` command.

mod messages;

mod progress;
mod signals;
mod stack;

mod limits;

mod failure;

mod os;

mod options;

mod definitions;
mod input;
mod output;

mod commands;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};
use cyclotome::Backend;

use crate::commands::Command;
use crate::failure::{Failure, Result};

const EXAMPLES: &str = "\
Examples:
  cyclotome mul 123456789 987654321
  cyclotome calc '2^521-1'
  cyclotome convolve '[1,2,3]' '1+x^2' --mod 10^9+7
  cyclotome series '1/(1-x-x^2)' --terms 10

Exit status: 0 done, 1 the answer is no (a mismatch, a composite, no guess), 2 refused.";

/// Exact products of huge integers, polynomials and power series
#[derive(Debug, Parser)]
#[command(name = "cyclotome", version, after_help = EXAMPLES, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    resources: Resources,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Resources")]
struct Resources {
    /// Use N threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = options::threads)]
    threads: Option<usize>,
    /// Stop work that needs more memory, as in 512M or 8G [default: what the system allows]
    #[arg(long, global = true, value_name = "SIZE", value_parser = options::bytes)]
    max_memory: Option<u64>,
    /// Show no notes and no progress
    #[arg(long, global = true)]
    quiet: bool,
}

fn main() -> ExitCode {
    signals::start();
    let outcome = stack::with_room(|| parse_arguments().map_or_else(explain_usage, run));
    progress::finish();
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn parse_arguments() -> Result<Arguments, clap::Error> {
    let mut definition = Arguments::command();
    // Only when needed, since clap then takes a misspelt option for an operand too.
    if std::env::args_os().skip(1).any(is_negative_literal) {
        definition = definition.mut_subcommands(|command| {
            command.mut_args(|arg| {
                let takes_values = arg.get_action().takes_values();
                arg.allow_hyphen_values(takes_values)
            })
        });
    }
    Arguments::from_arg_matches(&definition.try_get_matches()?)
}

/// Prints the help, the version or a fault in the arguments. Left to itself, clap would pass on the escape
/// codes of an argument, and take a failed write for a success.
fn explain_usage(usage: clap::Error) -> Result {
    if usage.use_stderr() {
        messages::print(usage.render().to_string().trim_end());
        return Err(Failure::Reported);
    }
    match os::streams::require_output().and_then(|()| usage.print()).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(error).about("cannot write standard output"))
        }
        _ => Ok(()),
    }
}

fn is_negative_literal(argument: OsString) -> bool {
    match argument.as_encoded_bytes() {
        b"-h" | b"-V" | [b'-', b'-' | b'o', ..] => false,
        bytes => matches!(bytes, [b'-', _, ..]),
    }
}

fn run(Arguments { command, resources }: Arguments) -> Result {
    Backend::current()?;
    limits::set_max_memory(resources.max_memory);
    progress::start(resources.quiet);
    start_threads(resources.threads)?;
    os::allocator::enforce_limit();
    let context = if command.plans_its_memory() { limits::unlimited_context() } else { limits::context() };
    context.run(|| command.run())?
}

/// Makes this thread the first of a pool, which then serves every parallel call.
fn start_threads(threads: Option<usize>) -> Result {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or_else(limits::default_threads))
        .use_current_thread()
        .build();
    match pool {
        Ok(pool) => std::mem::forget(pool),
        // This thread has joined the pool all the same, and does the jobs that no other takes.
        Err(error) if threads.is_none() => progress::note(format_args!("working on one thread: {error}")),
        Err(error) => {
            return Err(
                Failure::new(format!("cannot start threads: {error}")).advise("ask for fewer with --threads")
            );
        }
    }
    Ok(())
}
