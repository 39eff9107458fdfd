//! `mul --scratch`, and what it shares with `--mpi`.

use std::path::Path;

use cyclotome::large::{self, Report, Scratch};
use cyclotome::{Context, Error};

use super::Args;
use crate::failure::{Failure, Result, advise_on_memory, shortage};
use crate::input::Integer;
use crate::limits::{self, Bytes};
use crate::progress;

/// What the program holds besides the product: its code, its stacks and the text of a stream.
const PROGRAM_BYTES: u64 = 16 << 20;

/// Both operands, as the library reads them.
pub struct Factors {
    a: Box<dyn large::Operand>,
    /// `None` for a square.
    b: Option<Box<dyn large::Operand>>,
    pub is_negative: bool,
    /// The bytes that are in memory.
    held: u64,
}

impl Factors {
    /// Also refuses a product that could not be written.
    pub fn open(args: &Args) -> Result<Self> {
        let [a, b] = limits::context().run(|| args.open())??;
        let is_negative = a.is_negative() != b.is_negative() && a.bits().min(b.bits()) > 0;
        args.writer.accept(is_negative)?;
        advise_on_memory(if args.writer.streams() {
            "allow more memory (see --max-memory)"
        } else {
            "allow more memory (see --max-memory); past it, the result needs --raw or --base 16"
        });
        args.writer.make_room(a.bits().div_ceil(8) + b.bits().div_ceil(8), args.scratch.as_deref())?;
        let mut held = 0;
        let [a, b] = [a, b].map(|integer| -> Box<dyn large::Operand> {
            match integer {
                Integer::Streamed(stream) => Box::new(stream),
                Integer::Held(value) => {
                    held += value.bits() / 8;
                    Box::new(value.magnitude().to_bytes_le())
                }
            }
        });
        Ok(Self { a, b: (args.a != args.b).then_some(b), is_negative, held })
    }

    /// Runs `mul` on them, within the memory that they leave.
    pub fn multiply(
        &self,
        mul: impl FnOnce(&dyn large::Operand, &dyn large::Operand, &Context) -> cyclotome::Result<Report>,
    ) -> Result<Report> {
        let memory = limits::memory();
        // An allowance too small for the program itself is taken to mean the data.
        let left = memory.saturating_sub(self.held + PROGRAM_BYTES.min(memory / 2));
        let a = &*self.a;
        let context = limits::context().memory(left);
        let outcome = mul(a, self.b.as_deref().unwrap_or(a), &context);
        cyclotome::cache::release();
        outcome.map_err(|error| match error {
            Error::MemoryLimit { what, needed, .. } => {
                let needed = needed + u128::from(self.held);
                shortage(&what, needed + needed.min(PROGRAM_BYTES.into()))
            }
            error => explain(error),
        })
    }
}

fn explain(error: Error) -> Failure {
    let advice = match error {
        Error::ForeignScratch { .. } => "let that product finish, delete the directory, or name another",
        Error::DiskSpace { .. } => "make room, or name another directory with --scratch",
        Error::DamagedScratch { .. } => "this happened twice, so test the disk",
        Error::VerificationFailed { .. } => {
            "unless an operand changed meanwhile, test the memory and the disk"
        }
        _ => return error.into(),
    };
    Failure::from(error).advise(advice)
}

pub fn on_disk(args: &Args, directory: &Path) -> Result {
    let mut scratch = Scratch::open(directory).map_err(explain)?;
    let factors = Factors::open(args)?;
    let mut draft = args.writer.draft(directory)?;
    progress::stage("multiplying on disk");
    let report = factors.multiply(|a, b, context| scratch.mul(a, b, draft.file(), context));
    let delivered =
        report.and_then(|report| args.writer.deliver(draft, factors.is_negative).map(|()| report));
    let report = delivered.map_err(|failure| match failure.advice() {
        None if scratch.can_resume() => {
            failure.advise("the finished passes are kept, and the same command resumes")
        }
        _ => failure,
    })?;
    scratch.clear()?;
    if report.repaired {
        progress::note("scratch data was damaged, and was computed again");
    } else if report.resumed {
        progress::note("resumed after the last finished pass");
    }
    let [read, written] = [report.read, report.written].map(|bytes| Bytes(bytes.into()));
    progress::note(format_args!(
        "the product passed its check modulo random primes; read {read}, wrote {written}"
    ));
    Ok(())
}
