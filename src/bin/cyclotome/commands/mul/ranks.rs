//! `mul --mpi`. Rank 0 makes the draft of the result, publishes it, and speaks for all.

use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use cyclotome::large::{agree, mul_across};
use mpi::Threading;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Root};

use super::Args;
use super::large::Factors;
use crate::failure::{Failure, Result, refuse};
use crate::limits::{self, Bytes};
use crate::output::Draft;
use crate::{os, progress, signals};

/// The exit status of a Rust program that panics.
const PANICKED: i32 = 101;

pub fn run(args: &Args) -> Result {
    let Some((universe, _)) = mpi::initialize_with_threading(Threading::Funneled) else {
        refuse!("cannot start MPI");
    };
    let world = universe.world();
    // After a panic the other ranks would wait for this one, and it for them to end MPI.
    let outcome = catch_unwind(AssertUnwindSafe(|| multiply(args, &world)));
    let outcome = outcome.unwrap_or_else(|_| world.abort(PANICKED));
    // Before MPI ends, since the first rank to exit with an error has the others killed.
    outcome.map_err(|failure| {
        if world.rank() == 0 {
            progress::finish();
            failure.report();
        }
        Failure::Reported
    })
}

fn multiply(args: &Args, world: &SimpleCommunicator) -> Result {
    limits::share_among(world.split_shared(0).size() as u64);
    os::allocator::enforce_limit();
    let prepare = || {
        if args.a.is_standard_input() || args.b.is_standard_input() {
            refuse!("with --mpi every rank reads the operands, so none can be standard input");
        }
        let Some(path) = args.writer.destination.file()? else {
            refuse!("with --mpi every rank writes a part of the result, so -o must name a regular file");
        };
        let factors = Factors::open(args)?;
        let draft = (world.rank() == 0).then(|| Draft::named(&path)).transpose();
        Ok((factors, draft.map_err(|error| args.writer.destination.failure(&error))?, path))
    };
    let (factors, draft, path) = agree(world, prepare())?;

    let mut name = [0; 255];
    if let Some(own) = draft.as_ref().and_then(Draft::name) {
        name[..own.len()].copy_from_slice(own.as_bytes());
    }
    world.process_at_rank(0).broadcast_into(&mut name[..]);
    let path =
        path.with_file_name(OsStr::from_bytes(name.split(|&byte| byte == 0).next().unwrap_or_default()));
    // Whichever ranks outlive a crash remove the draft.
    let out = signals::with_removal_of(&path, || File::options().read(true).write(true).open(&path));
    let out = out.map_err(|error| {
        Failure::new(format!("cannot open {}: {error}", path.display()))
            .advise("all ranks must share the directory of -o")
    });
    let out = agree(world, out)?;

    progress::stage("multiplying");
    let report = factors.multiply(|a, b, context| mul_across(world, a, b, &out, context))?;
    let delivered = draft.map(|draft| {
        args.writer.deliver(draft, factors.is_negative)?;
        let [read, written, sent] = [report.read, report.written, report.sent].map(|bytes| Bytes(bytes.into()));
        progress::note(format_args!(
            "the product passed its check modulo random primes; rank 0 read {read}, wrote {written}, sent {sent}"
        ));
        Ok(())
    });
    agree(world, delivered.unwrap_or(Ok(())))
}
