//! `cyclotome is-prime`: whether a number is prime, and how that is known.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io};

use clap::builder::{PathBufValueParser, TypedValueParser};
use cyclotome::Error;
use cyclotome::int::primality::{Test, Verdict};

use crate::failure::{Failure, Result, need_memory};
use crate::input::IntegerReader;
use crate::output::{self, Destination};
use crate::{options, progress};

/// The least time between two writes of the checkpoint, but for the last.
const SAVING_INTERVAL: Duration = Duration::from_secs(2);

pub const EXAMPLES: &str = "\
After trial division, 2^p-1 takes the test of Lucas-Lehmer, 2^2^m+1 Pepin's, k*2^n+1 with k < 2^n
Proth's, and any other number that of Baillie-PSW. The status is 1 if the number is not prime.

Examples:
  cyclotome is-prime '2^521-1'
  cyclotome is-prime '10^100+267'
  cyclotome is-prime '2^44497-1' --iterations 100
  cyclotome is-prime '3*2^534+1' --checkpoint proth.save";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The number: an expression, a file, or - for standard input
    #[arg(value_name = "N")]
    number: String,
    /// Skip trial division, stop after K steps, and print the residue there
    #[arg(long, value_name = "K", value_parser = options::count)]
    iterations: Option<usize>,
    /// Save the progress in FILE, and go on from it if it is there
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(output::replaceable))]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    reader: IntegerReader,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(args: Args) -> Result {
    let number = args.reader.integer(&args.number.as_str().into())?;
    args.reader.agreement.require_modulus(None)?;
    let path = args.checkpoint.as_deref();
    let saved = path.map(read).transpose()?.flatten();

    let mut unsaved = Vec::new();
    let mut last_write = None::<Instant>;
    let mut save = |checkpoint: &[u8]| {
        checkpoint.clone_into(&mut unsaved);
        if let Some(path) = path.filter(|_| last_write.is_none_or(|time| time.elapsed() >= SAVING_INTERVAL)) {
            output::replace(path, &std::mem::take(&mut unsaved))?;
            last_write = Some(Instant::now());
        }
        Ok(())
    };
    let mut test = Test::new();
    if let Some(iterations) = args.iterations {
        test = test.iterations(iterations as u64);
    }
    if let Some(saved) = &saved {
        test = test.resuming(saved);
    }
    if path.is_some() {
        test = test.saving(&mut save);
    }
    progress::stage("testing");
    let report = test.run(&number).map_err(|error| match (&error, path) {
        (Error::InvalidCheckpoint { .. }, Some(path)) => {
            Failure::from(error).about(path.display()).advise("name another file, or delete this one")
        }
        _ => error.into(),
    })?;

    if report.repeats > 0 {
        progress::note(format_args!(
            "{} checks failed, and their steps were done again: the hardware is faulty",
            report.repeats
        ));
    }
    args.destination.text(&format!("{report}\n"))?;
    if let Some(path) = path.filter(|_| !unsaved.is_empty()) {
        output::replace(path, &unsaved).map_err(|error| Failure::new(error).about(path.display()))?;
    }
    if matches!(report.verdict, Verdict::Composite | Verdict::Neither) {
        Err(Failure::Negative)
    } else {
        Ok(())
    }
}

/// None if there is no such file yet, or an empty one, as `mktemp` makes.
fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    need_memory("the checkpoint", fs::metadata(path).map_or(0, |file| file.len()).into())?;
    match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Failure::new(format!("cannot read {}: {error}", path.display()))),
        Ok(bytes) => Ok((!bytes.is_empty()).then_some(bytes)),
    }
}
