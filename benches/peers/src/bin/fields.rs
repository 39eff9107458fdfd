//! Transforms over the scalar fields of BLS12-381 and BN254, beside arkworks.

use ark_ff::PrimeField;
use ark_poly::{EvaluationDomain, Radix2EvaluationDomain};
use cyclotome::BigInt;
use cyclotome::ntt::Transform;
use cyclotome_peers::inputs::{Random, big};
use cyclotome_peers::{Table, sizes, start, wanted};

/// Both work in natural order, and arkworks on its own form of residues.
fn row<F: PrimeField>(table: &mut Table, name: &str, len: usize, in_limbs: bool) {
    let prime = BigInt::from(big(F::MODULUS.as_ref()));
    let transform = Transform::builder(&[len], prime).build().unwrap();
    let domain = Radix2EvaluationDomain::<F>::new(len).unwrap();
    let element = |limbs: &[u64]| F::from_le_bytes_mod_order(&big(limbs).to_bytes_le());
    let mut theirs = Vec::from_iter(Random::new(1).words(4 * len).chunks(4).map(element));
    let limbs_of =
        |values: &[F]| Vec::from_iter(values.iter().flat_map(|x| x.into_bigint().as_ref().to_vec()));
    let mut limbs = limbs_of(&theirs);
    let mut integers = Vec::from_iter(limbs.chunks(4).map(|entry| BigInt::from(big(entry))));

    transform.forward_limbs(&mut limbs).unwrap();
    domain.fft_in_place(&mut theirs);
    assert!(limbs == limbs_of(&theirs), "the transforms differ");
    table.row(
        format!("{name}, {len}"),
        &mut [
            ("Cyclotome", &mut || {
                if in_limbs { transform.forward_limbs(&mut limbs) } else { transform.forward(&mut integers) }
                    .unwrap();
            }),
            ("arkworks", &mut || domain.fft_in_place(&mut theirs)),
        ],
    );
}

fn main() {
    start();
    for (name, title) in [("limbs", "on limbs"), ("big-integers", "on `BigInt`s")] {
        if wanted(name) {
            let mut table = Table::new(&format!("Transforms over 256-bit fields, {title}"), "field, points");
            for len in sizes(&[1 << 16]) {
                row::<ark_bls12_381::Fr>(&mut table, "BLS12-381", len, name == "limbs");
                row::<ark_bn254::Fr>(&mut table, "BN254", len, name == "limbs");
            }
            table.finish();
        }
    }
}
