//! The memory of products of polynomials and grids.

use num_bigint::BigInt;

use crate::algorithm::Algorithm;
use crate::error::Result;
use crate::poly::sizes::Sizes;
use crate::poly::{Convolution, peak_bytes};

/// For [`poly::convolve`](crate::poly::convolve), or any other product by a named algorithm, on grids
/// of these shapes in the narrowest ring that serves. A polynomial has one axis.
///
/// It follows the method that the product will take. With a `modulus`, which is positive, the
/// `sizes` of the coefficients are ignored.
///
/// # Errors
///
/// Those that the product would give for its shapes alone.
///
/// ```
/// use cyclotome::memory::{self, Sizes};
/// use cyclotome::{Algorithm, poly};
///
/// let (shape, sizes) = (&[2; 18][..], Sizes::new(std::iter::repeat_n(8, 1 << 18)));
/// let cyclic = poly::Convolution::new().mode(poly::Mode::Cyclic);
/// let bytes = |algorithm| memory::poly_mul([shape; 2], [sizes; 2], &cyclic, None, algorithm);
/// assert!(bytes(Algorithm::Auto)? < 100 << 20 && bytes(Algorithm::Karatsuba)? > 4 << 30);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn poly_mul(
    shapes: [&[usize]; 2],
    sizes: [Sizes; 2],
    convolution: &Convolution,
    modulus: Option<&BigInt>,
    algorithm: Algorithm,
) -> Result<u128> {
    let [f, g] = shapes;
    let arrangement = convolution.arrange(f, g, None)?;
    let (batching, products) = (&arrangement.result, &arrangement.products);
    let (f_member, g_member) = (batching.inner(f), batching.inner(g));
    // A lone product that has the result's shape is the result; anything else is copied into it.
    let computed = (0..products.len()).map(|axis| products[axis].terms(f_member[axis], g_member[axis]));
    let volume = |shape: &[usize]| shape.iter().map(|&len| len as f64).product::<f64>();
    let is_direct = computed.eq(batching.shape.iter().copied()) && !convolution.correlate;
    let others = if is_direct { 0.0 } else { volume(f) + volume(g) + volume(&batching.shape) };
    peak_bytes([&f_member, &g_member], sizes, products, modulus, algorithm, others)
}
