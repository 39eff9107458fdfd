//! From the caller's words to the kernel's lanes, through every stage, and back.
//!
//! A generic function is compiled anew in each crate that calls it. So the generic methods here only
//! name the width of word, and the rest is compiled once.

use bytemuck::{cast_slice, cast_slice_mut};

use super::stage::Stage;
use super::tasks::in_tasks;
use super::tuning::{TASK_BYTES, TRANSPOSED_POINTS};
use crate::arch::Cpu;
use crate::arch::StandardFloats;
use crate::error::Result;
use crate::kernel::complete::{AnyKernel, Axis, Direction, Kernel};
use crate::kernel::tuning::THREADED_BYTES;
use crate::modular::Word;
use crate::runtime::parallel;
use crate::runtime::scratch::Scratch;

/// The transform of one shape over one prime, which the caller's words must hold.
pub(super) enum Pipeline {
    Narrow(Stages<u32>),
    Wide(Stages<u64>),
}

pub(super) struct Stages<L> {
    kernel: Kernel<L>,
    stages: Vec<Stage<L>>,
    len: usize,
}

macro_rules! on_stages {
    ($pipeline:expr, $($call:tt)*) => {
        match $pipeline {
            Pipeline::Narrow(stages) => stages.$($call)*,
            Pipeline::Wide(stages) => stages.$($call)*,
        }
    };
}

impl Pipeline {
    pub(super) fn new(
        cpu: Cpu,
        prime: u64,
        axes: &[Axis],
        columns: usize,
        bit_reversed: bool,
    ) -> Result<Self> {
        let _floats = StandardFloats::enter();
        Ok(match AnyKernel::new(cpu, prime) {
            AnyKernel::Narrow(kernel) => Self::Narrow(Stages::new(kernel, axes, columns, bit_reversed)?),
            AnyKernel::Wide(kernel) => Self::Wide(Stages::new(kernel, axes, columns, bit_reversed)?),
        })
    }

    /// Transforms each array in `data`, from any words to residues.
    pub(super) fn run<W: Word>(&self, direction: Direction, data: &mut [W]) -> Result<()> {
        let _floats = StandardFloats::enter();
        match size_of::<W>() {
            4 => self.run_u32(direction, cast_slice_mut(data)),
            _ => self.run_u64(direction, cast_slice_mut(data)),
        }
    }

    /// a = a·b mod p, entry by entry, for any words.
    pub(super) fn mul_pointwise<W: Word>(&self, a: &mut [W], b: &[W]) {
        let _floats = StandardFloats::enter();
        match size_of::<W>() {
            4 => self.mul_u32(cast_slice_mut(a), cast_slice(b)),
            _ => self.mul_u64(cast_slice_mut(a), cast_slice(b)),
        }
    }

    fn run_u32(&self, direction: Direction, data: &mut [u32]) -> Result<()> {
        on_stages!(self, run(direction, data))
    }

    fn run_u64(&self, direction: Direction, data: &mut [u64]) -> Result<()> {
        on_stages!(self, run(direction, data))
    }

    fn mul_u32(&self, a: &mut [u32], b: &[u32]) {
        on_stages!(self, mul_pointwise(a, b));
    }

    fn mul_u64(&self, a: &mut [u64], b: &[u64]) {
        on_stages!(self, mul_pointwise(a, b));
    }
}

impl<L: Word> Stages<L> {
    fn new(kernel: Kernel<L>, axes: &[Axis], columns: usize, bit_reversed: bool) -> Result<Self> {
        let len = columns * axes.iter().map(|axis| axis.len).product::<usize>();
        Ok(Self { stages: Stage::all(&kernel, axes, columns, bit_reversed)?, kernel, len })
    }

    fn run<W: Word>(&self, direction: Direction, data: &mut [W]) -> Result<()> {
        // Short arrays share vectors, a lane to each.
        let unit = if self.len <= TRANSPOSED_POINTS { self.len * self.kernel.lanes } else { self.len };
        let task = &|data: &mut [W]| {
            if const { size_of::<W>() == size_of::<L>() } {
                return self.run_lanes(direction, cast_slice_mut(data));
            }
            let (mut short, mut long) = ([L::default(); 32], None);
            let lanes = match short.get_mut(..data.len()) {
                Some(lanes) => lanes,
                None => long.insert(Scratch::new::<L>(data.len())?).as_mut_slice(),
            };
            self.kernel.reduce(data);
            convert(lanes, data);
            self.run_lanes(direction, lanes)?;
            convert(data, lanes);
            Ok(())
        };
        match data.len() {
            0 => Ok(()),
            _ if size_of_val(data) < THREADED_BYTES => in_tasks(data, unit, task),
            _ => parallel::enter(true, || in_tasks(data, unit, task)),
        }
    }

    /// The stages act on different axes, so their order is free.
    fn run_lanes(&self, direction: Direction, data: &mut [L]) -> Result<()> {
        if self.stages.is_empty() {
            self.kernel.reduce(data);
        }
        self.stages.iter().try_for_each(|stage| stage.run(&self.kernel, direction, data))
    }

    fn mul_pointwise<W: Word>(&self, a: &mut [W], b: &[W]) {
        const RUN: usize = 256;
        let (kernel, part) = (&self.kernel, TASK_BYTES / size_of::<W>());
        let large = size_of_val(a) >= 2 * THREADED_BYTES;
        parallel::for_each(large, a.chunks_mut(part).zip(b.chunks(part)), |(a, b)| {
            kernel.reduce(a);
            if const { size_of::<W>() == size_of::<L>() } && kernel.is_reduced(cast_slice(b)) {
                return kernel.mul_pointwise(cast_slice_mut(a), cast_slice(b));
            }
            let (mut words, mut left, mut right) =
                ([W::default(); RUN], [L::default(); RUN], [L::default(); RUN]);
            for (a, b) in a.chunks_mut(RUN).zip(b.chunks(RUN)) {
                words[..b.len()].copy_from_slice(b);
                kernel.reduce(&mut words);
                convert(&mut left, a);
                convert(&mut right, &words);
                kernel.mul_pointwise(&mut left[..a.len()], &right[..a.len()]);
                convert(a, &left);
            }
        });
    }
}

/// Copies residues between widths of word.
fn convert<A: Word, B: Word>(to: &mut [A], from: &[B]) {
    to.iter_mut().zip(from).for_each(|(to, &from)| *to = A::truncate(from.into()));
}
