//! Every operation against num-bigint, on both sides of each change of form.

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{Signed, Zero};

use super::Integer;
use crate::testing::{Random, big};

fn samples() -> Vec<BigInt> {
    let mut random = Random::new(1);
    let powers = [0, 1, 63, 64, 127, 128, 192, 704].map(|bits| BigInt::from(1) << bits);
    let mut all =
        Vec::from_iter(powers.iter().flat_map(|power: &BigInt| [power - 1, power.clone(), power + 1]));
    all.extend([1, 2, 3, 9, 12, 40].map(|len| BigInt::from(big(&random.words(len)))));
    all.iter().flat_map(|a| [a.clone(), -a]).collect()
}

#[test]
fn pairs_agree_with_num_bigint() {
    let samples = samples();
    for (a, b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
        let x = Integer::from(a);
        let y = Integer::from(b);
        let ours = [x.add(&y), x.sub(&y), x.mul(&y), x.and(&y), x.or(&y), x.xor(&y)];
        assert_eq!(
            ours,
            [a + b, a - b, a * b, a & b, a | b, a ^ b].map(|c| Ok(Integer::from(&c))),
            "{a} {b}"
        );
        assert_eq!(x.cmp(&y), a.cmp(b));
        let quotients = [x.div_floor(&y).ok(), x.mod_floor(&y).ok()];
        let expected = [BigInt::div_floor, BigInt::mod_floor].map(|f| (!b.is_zero()).then(|| f(a, b)));
        assert_eq!(quotients.map(|c| c.map(|c| c.to_big())), expected, "{a} {b}");
    }
}

#[test]
fn bits_agree_with_num_bigint() {
    for a in samples() {
        let x = Integer::from(&a);
        assert_eq!([x.neg(), x.abs(), x.not()], [-&a, a.abs(), !&a].map(|c| Ok(Integer::from(&c))));
        for count in [0u64, 1, 63, 64, 65, 127, 128, 129, 192, 704, 5000] {
            let shift = Integer::from(i128::from(count));
            assert_eq!([x.shl(&shift), x.shr(&shift)], [&a << count, &a >> count].map(|c| Ok((&c).into())));
            assert_eq!(x.bit(count), a.bit(count), "{a} {count}");
            for value in [false, true] {
                assert_eq!(
                    x.next_bit(value, count),
                    (count..5100).find(|&i| a.bit(i) == value),
                    "{a} {count}"
                );
            }
        }
    }
}
