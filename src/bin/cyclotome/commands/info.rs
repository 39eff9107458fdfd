//! `cyclotome info`: the back end, threads and limits.

use cyclotome::{Backend, expr, formats};

use crate::failure::Result;
use crate::limits::{self, Allowance, Bytes};
use crate::output::Destination;

pub const EXAMPLES: &str = "\
Examples:
  cyclotome info
  cyclotome info --threads 1 --max-memory 2G
  CYCLOTOME_BACKEND=portable cyclotome info";

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    destination: Destination,
}

pub fn run(args: Args) -> Result {
    let available: Vec<String> = Backend::available().iter().map(Backend::to_string).collect();
    let Allowance { bytes, source } = limits::allowance();
    let facts = [
        ("version", env!("CARGO_PKG_VERSION").to_owned()),
        ("back end", Backend::current()?.to_string()),
        ("available back ends", available.join(", ")),
        ("threads", rayon::current_num_threads().to_string()),
        ("memory limit", format!("{}, as {source} allows", Bytes(bytes.into()))),
        ("input size limit", Bytes((bytes / 2).into()).to_string()),
        ("term limit", limits::MAX_TERMS.to_string()),
        ("axis limit", formats::MAX_AXES.to_string()),
        ("expression depth limit", expr::MAX_DEPTH.to_string()),
        (".npy header limit", Bytes(formats::MAX_NPY_HEADER as u128).to_string()),
    ];
    let lines = facts.map(|(name, value)| format!("{:24}{value}\n", format!("{name}:")));
    args.destination.text(&lines.concat())
}
