//! Plonky3's transforms. A batch is the columns of a matrix, which is the layout that suits them.

use p3_baby_bear::BabyBear;
use p3_dft::{Radix2Bowers, Radix2DFTSmallBatch, Radix2Dit, Radix2DitParallel, TwoAdicSubgroupDft};
use p3_field::{PackedValue, PrimeField64, TwoAdicField};
use p3_goldilocks::Goldilocks;
use p3_matrix::Matrix;
use p3_matrix::bitrev::BitReversibleMatrix;
use p3_matrix::dense::RowMajorMatrix;
use p3_monty_31::dft::RecursiveDft;

/// What to transform.
pub struct Batch<'a> {
    /// The lines, end to end.
    pub input: &'a [u64],
    pub len: usize,
    pub bit_reversed: bool,
}

pub struct Rival {
    pub name: &'static str,
    pub root: u64,
    /// The transforms of the input, end to end.
    pub output: Vec<u64>,
    /// Transforms its own matrix again, in place.
    pub job: Box<dyn FnMut()>,
}

fn rival<F: TwoAdicField + PrimeField64>(
    name: &'static str,
    dft: impl TwoAdicSubgroupDft<F> + 'static,
    batch: &Batch,
) -> Rival {
    #[cfg(target_arch = "x86_64")]
    assert!(
        F::Packing::WIDTH > 1 || !is_x86_feature_detected!("avx2"),
        "Plonky3 was built without vectors: build from benches/peers, so that .cargo/config.toml applies"
    );
    let (&Batch { len, bit_reversed, .. }, count) = (batch, batch.input.len() / batch.len);
    let transform = move |values: Vec<F>| match dft.dft_batch(RowMajorMatrix::new(values, count)) {
        evaluations if bit_reversed => evaluations.bit_reverse_rows().to_row_major_matrix().values,
        evaluations => evaluations.to_row_major_matrix().values,
    };
    let mut values =
        transform((0..len * count).map(|i| F::from_u64(batch.input[i % count * len + i / count])).collect());
    Rival {
        name,
        root: F::two_adic_generator(len.ilog2() as usize).as_canonical_u64(),
        output: (0..len * count).map(|i| values[i % len * count + i / len].as_canonical_u64()).collect(),
        job: Box::new(move || values = transform(std::mem::take(&mut values))),
    }
}

fn for_any_field<F: TwoAdicField + PrimeField64 + Ord>(batch: &Batch) -> Vec<Rival> {
    vec![
        rival::<F>("Dit", Radix2Dit::default(), batch),
        rival::<F>("Bowers", Radix2Bowers, batch),
        rival::<F>("DitParallel", Radix2DitParallel::default(), batch),
        rival::<F>("SmallBatch", Radix2DFTSmallBatch::default(), batch),
    ]
}

pub fn goldilocks(batch: &Batch) -> Vec<Rival> {
    for_any_field::<Goldilocks>(batch)
}

pub fn baby_bear(batch: &Batch) -> Vec<Rival> {
    let mut rivals = for_any_field::<BabyBear>(batch);
    rivals.push(rival::<BabyBear>("Recursive", RecursiveDft::default(), batch));
    rivals
}
