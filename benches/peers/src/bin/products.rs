//! Integer products and modular products.

use ac_library::ModInt998244353;
use cyclotome::{Backend, int, poly};
use cyclotome_peers::inputs::{Random, big};
use cyclotome_peers::{Entry, Table, flint_mul, gmp_mul, race, show, sizes, start, wanted};
use malachite_nz::natural::Natural;

const SMALL: [usize; 12] = [16, 20, 27, 40, 64, 90, 128, 180, 256, 350, 500, 700];
const MEDIUM: [usize; 10] = [100, 170, 310, 560, 1000, 1800, 3300, 6000, 11_000, 20_000];
const LARGE: [usize; 12] =
    [1024, 1900, 3500, 8192, 12_000, 23_000, 45_000, 65_536, 150_000, 280_000, 530_000, 1_000_000];
const TERMS: [usize; 10] = [512, 1100, 3000, 4096, 11_000, 25_000, 65_536, 100_000, 300_000, 1 << 19];
const PRIME_30: u32 = 998_244_353;
const PRIME_50: u64 = 1_125_844_072_267_777;

fn main() {
    start();
    let even = |lens: &[usize]| sizes(lens).into_iter().map(|len| (len, Some(len))).collect();
    let squared = |lens: &[usize]| sizes(lens).into_iter().map(|len| (len, None)).collect();
    integers("small", "Small integer products", even(&SMALL));
    integers("small-squares", "Small integer squares", squared(&SMALL));
    integers("medium", "Medium integer products", even(&MEDIUM));
    integers("integers", "Integer products", even(&LARGE));
    integers("squares", "Integer squares", squared(&LARGE));
    integers(
        "large",
        "Integer products past the cache",
        even(&[150_000, 280_000, 530_000, 1_000_000, 1_700_000, 3_000_000]),
    );
    integers("huge", "Huge integer products", even(&[6_000_000, 10_000_000, 17_000_000]));
    integers("uneven", "Uneven integer products", vec![(1_000_000, Some(1500)), (400_000, Some(30_000))]);
    modular("mod30", "998244353", PRIME_30.into());
    modular("mod50", "a 50-bit NTT prime", PRIME_50);
    modular("mod1e9", "10^9 + 7", 1_000_000_007);
    modular("mod64", "2^64 − 59", u64::MAX - 58);
    if wanted("threads") {
        threads();
    }
}

/// A second length of `None` asks for a square. `PEERS=1` keeps only FLINT, and `PEERS=2` GMP too.
fn integers(name: &str, title: &str, shapes: Vec<(usize, Option<usize>)>) {
    if !wanted(name) {
        return;
    }
    let mut table = Table::new(title, "limbs");
    let mut random = Random::new(1);
    for (len, other) in shapes {
        let (x, second) = (random.words(len), other.map(|len| random.words(len)));
        let y = second.as_ref().unwrap_or(&x);
        let [mut ours, mut flint, mut gmp] = [(); 3].map(|()| vec![0; len + y.len()]);
        let (a, b) = (Natural::from_limbs_asc(&x), second.as_deref().map(Natural::from_limbs_asc));
        let (c, d) = (big(&x), big(y));
        let (mut malachite, mut num) = (None, None);
        let mut entries: [Entry; 5] = [
            ("Cyclotome", &mut || int::mul_limbs(&mut ours, &x, y)),
            ("FLINT", &mut || flint_mul(&mut flint, &x, y)),
            ("GMP", &mut || gmp_mul(&mut gmp, &x, y)),
            ("malachite", &mut || malachite = Some(&a * b.as_ref().unwrap_or(&a))),
            ("num-bigint", &mut || num = Some(&c * &d)),
        ];
        let peers = cyclotome_peers::setting("PEERS", 3 + usize::from(len <= 12_000));
        let label = if y.len() == len { len.to_string() } else { format!("{len} × {}", y.len()) };
        table.row(label, &mut entries[..=peers]);
        assert!(ours == flint && (peers == 1 || ours == gmp));
        assert!(malachite.is_none_or(|product| product == Natural::from_limbs_asc(&ours)));
        assert!(num.is_none_or(|product| product == big(&ours)));
    }
    table.finish();
}

/// Our speed on two threads, against ours on one and FLINT's on either.
fn threads() {
    /// A virtual core that has been idle takes milliseconds to wake, so each turn is several products.
    const CALLS: u32 = 5;

    println!(
        "\n### Two threads\n\n| limbs | two threads | one thread | gain | FLINT on two | speed | FLINT's gain |"
    );
    println!("|{}", "---:|".repeat(7));
    let pools = [2, 1].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for len in sizes(&[1 << 16, 150_000, 1 << 18, 600_000, 1_000_000, 3_000_000]) {
        let [x, y] = [1, 2].map(|seed| Random::new(seed).words(len));
        let [mut a, mut b, mut c, mut d] = [(); 4].map(|()| vec![0; 2 * len]);
        let ours = |pool: &rayon::ThreadPool, out: &mut [u64]| {
            pool.install(|| (0..CALLS).for_each(|_| int::mul_limbs(out, &x, &y)))
        };
        let flint = |threads, out: &mut [u64]| {
            // SAFETY: no FLINT call is running.
            unsafe { flint3_sys::flint_set_num_threads(threads) };
            (0..CALLS).for_each(|_| flint_mul(out, &x, &y));
        };
        let times = race(&mut [
            ("", &mut || ours(&pools[0], &mut a)),
            ("", &mut || ours(&pools[1], &mut b)),
            ("", &mut || flint(2, &mut c)),
            ("", &mut || flint(1, &mut d)),
        ]);
        assert!(a == c && b == d);
        let [two, one, theirs] = [0, 1, 2].map(|index| show(times[index] / f64::from(CALLS)));
        let [gain, speed, their_gain] = [times[1] / times[0], times[2] / times[0], times[3] / times[2]];
        println!("| {len} | {two} | {one} | {gain:.2}× | {theirs} | {speed:.2}× | {their_gain:.2}× |");
    }
}

/// A linear product through a prepared negacyclic plan of tfhe-ntt, in buffers that are reused.
macro_rules! tfhe_product {
    ($module:ident, $prime:expr, $f:expr, $g:expr, $out:expr) => {{
        let len = (2 * $f.len() - 1).next_power_of_two();
        let plan = tfhe_ntt::$module::Plan::try_new(len, $prime).expect("a prime with these roots");
        let (f, g, out, mut other) = (&$f, &$g, &mut $out, vec![0; len]);
        out.resize(len, 0);
        move || {
            for (buffer, operand) in [(&mut *out, f), (&mut other, g)] {
                buffer[..operand.len()].copy_from_slice(operand);
                buffer[operand.len()..].fill(0);
                plan.fwd(buffer);
            }
            plan.mul_assign_normalize(out, &other);
            plan.inv(out);
        }
    }};
}

/// tfhe-ntt takes AVX-512 wherever the CPU has it, so it is left out where we are held to less.
fn is_tfhe_comparable() -> bool {
    !Backend::available().contains(&Backend::Avx512F)
        || matches!(Backend::current(), Ok(Backend::Avx512F | Backend::Avx512))
}

fn modular(name: &str, title: &str, modulus: u64) {
    if !wanted(name) {
        return;
    }
    let mut table = Table::new(&format!("Products mod {title}"), "terms");
    let mut random = Random::new(2);
    for len in sizes(&TERMS) {
        let [f, g] = [(); 2].map(|()| (0..len).map(|_| random.below(modulus)).collect::<Vec<u64>>());
        let [f_narrow, g_narrow] = [&f, &g].map(|f| f.iter().map(|&c| c as u32).collect::<Vec<u32>>());
        let [f_acl, g_acl] = [&f, &g].map(|f| f.iter().map(|&c| ModInt998244353::new(c)).collect::<Vec<_>>());
        let (mut ours, mut ours_narrow, mut tfhe, mut tfhe_narrow, mut acl) =
            (vec![], vec![], vec![], vec![], vec![]);
        let mut flint = vec![0; 2 * len - 1];
        // SAFETY: the struct is plain data, which the call fills in.
        let nmod = unsafe {
            let mut nmod = std::mem::zeroed();
            flint3_sys::nmod_init(&mut nmod, modulus);
            nmod
        };
        let us: Entry = ("Cyclotome", &mut || match u32::try_from(modulus) {
            Ok(modulus) => ours_narrow = poly::mul_mod(&f_narrow, &g_narrow, modulus).unwrap(),
            Err(_) => ours = poly::mul_mod(&f, &g, modulus).unwrap(),
        });
        // SAFETY: the output has room for the whole product, the inputs are reduced, and `nmod` is plain data.
        let them: Entry = ("FLINT", &mut || unsafe {
            flint3_sys::_nmod_poly_mul(
                flint.as_mut_ptr(),
                f.as_ptr(),
                len as i64,
                g.as_ptr(),
                len as i64,
                std::ptr::read(&nmod),
            );
        });
        let mut entries: Vec<Entry> = vec![(us.0, us.1), (them.0, them.1)];
        let mut by_tfhe_narrow;
        let mut by_tfhe;
        let mut by_acl = || acl = ac_library::convolution(&f_acl, &g_acl);
        if modulus == u64::from(PRIME_30) && is_tfhe_comparable() {
            by_tfhe_narrow = tfhe_product!(prime32, PRIME_30, f_narrow, g_narrow, tfhe_narrow);
            entries.push(("tfhe-ntt", &mut by_tfhe_narrow));
        } else if modulus == PRIME_50 && is_tfhe_comparable() {
            by_tfhe = tfhe_product!(prime64, PRIME_50, f, g, tfhe);
            entries.push(("tfhe-ntt", &mut by_tfhe));
        }
        if modulus == u64::from(PRIME_30) {
            entries.push(("ac-library-rs", &mut by_acl));
        }
        table.row(len, &mut entries);
        ours.extend(ours_narrow.into_iter().map(u64::from));
        tfhe.extend(tfhe_narrow.into_iter().map(u64::from));
        assert!(ours == flint && (tfhe.is_empty() || tfhe.starts_with(&ours)));
        assert!(acl.iter().zip(&ours).all(|(theirs, &ours)| u64::from(theirs.val()) == ours));
    }
    table.finish();
}
