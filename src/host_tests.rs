//! Every layer under the floating-point environments that a host may have set.

use num_bigint::BigUint;

use crate::arch::StandardFloats;
use crate::ring::Modulo;
use crate::testing::{Random, big};
use crate::{Algorithm, int, ntt, poly, series};

/// Runs `job` on this thread, and then on new threads that have inherited its environment.
fn in_every_environment(job: impl Fn() + Sync) {
    StandardFloats::in_other_environments(|| {
        job();
        #[cfg(feature = "parallel")]
        rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(&job);
    });
}

#[test]
fn integer_products_do_not_depend_on_the_environment() {
    let mut random = Random::new(1);
    for limbs in [23, 24, 25, 48, 49, 60, 300, 6000] {
        for x in &random.hard_limbs(limbs)[1..3] {
            let a = big(x);
            let b = &a - 1u8;
            let product = &a * &b;
            in_every_environment(|| {
                for algorithm in [Algorithm::Auto, Algorithm::Ntt, Algorithm::Float] {
                    assert!(int::mul_with(&a, &b, algorithm).unwrap() == product, "{algorithm} {limbs}");
                }
                assert!(int::div_rem(&product, &b).unwrap() == (a.clone(), BigUint::ZERO));
            });
        }
    }
}

#[test]
fn residues_do_not_depend_on_the_environment() {
    for m in [1_000_000_007, 1_125_844_072_267_777, u64::MAX - 58] {
        let ring = Modulo::new(m).unwrap();
        let f = Vec::from_iter(Random::new(m).words(2048).iter().map(|word| word % m));
        let work = || {
            let mut values = f.clone();
            if let Ok(plan) = ntt::Plan::new(f.len(), m) {
                plan.forward(&mut values).unwrap();
                plan.mul_pointwise(&mut values, &f).unwrap();
            }
            [values, poly::mul_mod(&f, &f, m).unwrap(), series::inverse(&f, f.len(), &ring).unwrap()]
        };
        let expected = work();
        in_every_environment(|| assert!(work() == expected, "mod {m}"));
    }
}

#[cfg(feature = "float")]
#[test]
fn floats_keep_their_subnormal_numbers_and_their_rounding() {
    use crate::float;

    let tiny = std::hint::black_box(1e-310);
    let expected = [tiny * 1e300, 0.1 * 1e300];
    let widened = f64::from(1e-40f32);
    in_every_environment(|| {
        let product = float::convolve(&[tiny, 0.1], &[1e300]).unwrap();
        assert_eq!([product[0].to_bits(), product[1].to_bits()], expected.map(f64::to_bits));
        let spectrum = float::dft(&[1e-40f32], &float::Transform::new()).unwrap();
        assert_eq!(spectrum.data()[0].re.to_bits(), widened.to_bits());
        assert!(!float::check(&[tiny], &[1e300], &[0.0], &float::Options::new()).unwrap().ok);
    });
}
