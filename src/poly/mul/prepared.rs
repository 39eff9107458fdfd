//! An operand that is transformed once and multiplied many times.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::tuning::PREPARED_LENGTH_RATIO;
use super::{Multiply, Product, Request};
use crate::algorithm::Algorithm;
use crate::error::Result;
use crate::runtime::Shared;

/// A polynomial g kept with its transform, for many products f·g of one kind.
///
/// The first product transforms g. Later ones of about the same size reuse that, and so take two
/// transforms in place of three. Any f is allowed: one much longer, shorter or wider than the last
/// only transforms g anew. Many threads may share one value.
///
/// ```
/// use cyclotome::poly::{Prepared, Product};
/// use cyclotome::ring::Modulo;
///
/// let times_x = Prepared::new(vec![0, 1], Product::Negacyclic(3), &Modulo::new(17u32)?);
/// assert_eq!(times_x.mul(&[1, 2, 3])?, [14, 1, 2]);
/// assert_eq!(times_x.mul(&[14, 1, 2])?, [15, 14, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub struct Prepared<R: Multiply> {
    g: Vec<R::Element>,
    product: Product,
    ring: R,
    memo: Memo,
}

impl<R: Multiply> Prepared<R> {
    /// Keeps `g` for products of the given kind in `ring`. O(1).
    pub fn new(g: Vec<R::Element>, product: Product, ring: &R) -> Self {
        Self { g, product, ring: ring.clone(), memo: Memo::default() }
    }

    /// What [`mul_with`](super::mul_with) gives for f and g, in about two thirds of its time.
    ///
    /// # Errors
    ///
    /// Those of [`mul_with`](super::mul_with).
    pub fn mul(&self, f: &[R::Element]) -> Result<Vec<R::Element>> {
        let (f_shape, g_shape, products) = ([f.len()], [self.g.len()], [self.product]);
        let request = Request::new(&f_shape, &g_shape, &products, Algorithm::Auto)?;
        self.ring.convolve(f, &self.g, &Request { memo: Some(&self.memo), ..request })
    }
}

impl<R: Multiply> fmt::Debug for Prepared<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { g, product, ring, .. } = self;
        f.debug_struct("Prepared").field("g", g).field("product", product).field("ring", ring).finish()
    }
}

/// The last transform made for a [`Prepared`].
///
/// What reaches a transform is g after any cutting, folding and packing. Each entry holds that
/// input and is reused only for an equal one, so the layers above need promise nothing.
#[derive(Debug, Default)]
pub(super) struct Memo {
    last: Shared<Option<Arc<dyn Any + Send + Sync>>>,
    modulus_is_prime: OnceLock<bool>,
}

impl Memo {
    /// Whether the ring's own modulus is prime; tested once.
    pub(super) fn is_prime(&self, modulus: u64) -> bool {
        *self.modulus_is_prime.get_or_init(|| crate::modular::is_prime(modulus))
    }
}

/// The transform of an operand, with a copy of that operand if a memo holds it.
pub(super) struct Kept<E, T> {
    operand: Vec<E>,
    pub(super) transform: T,
}

/// The transform of `g`: the memo's, if that is of an equal operand and `serves`, or else a new
/// one, which the memo then keeps. The lock is not held while it is built.
pub(super) fn transform_of<E: Any + Clone + PartialEq + Send + Sync, T: Any + Send + Sync>(
    g: &[E],
    memo: Option<&Memo>,
    serves: impl FnOnce(&T) -> bool,
    build: impl FnOnce() -> Result<T>,
) -> Result<Arc<Kept<E, T>>> {
    let Some(memo) = memo else { return Ok(Arc::new(Kept { operand: Vec::new(), transform: build()? })) };
    let last = memo.last.read().and_then(|last| last.clone()?.downcast::<Kept<E, T>>().ok());
    if let Some(kept) = last.filter(|kept| serves(&kept.transform) && kept.operand == g) {
        return Ok(kept);
    }
    let kept = Arc::new(Kept { transform: build()?, operand: g.to_vec() });
    if let Some(mut last) = memo.last.write() {
        *last = Some(kept.clone());
    }
    Ok(kept)
}

impl Request<'_> {
    /// The memo, unless the lengths are so uneven that cutting the longer into blocks is quicker.
    pub(super) fn memo_for(&self, f_len: usize, g_len: usize) -> Option<&Memo> {
        self.memo.filter(|_| f_len.max(g_len) / PREPARED_LENGTH_RATIO <= f_len.min(g_len))
    }
}

/// Whether a plan for a size of `planned` suits one of `needed`: large enough, and not wasteful.
pub(super) fn suits(planned: usize, needed: usize) -> bool {
    (needed..=needed + needed / 4).contains(&planned)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::{Integers, Modulo, Ring};

    fn reuses_its_transform<R: Ring + Multiply>(ring: &R, product: Product, power: u64) {
        let terms =
            |from: i128| Vec::from_iter((from..from + 1024).map(|c| ring.pow(&ring.element(c), power)));
        let prepared = Prepared::new(terms(2000), product, ring);
        let [first, second] = [2010, 2020].map(|from| {
            prepared.mul(&terms(from)).unwrap();
            prepared.memo.last.read().unwrap().clone().expect("a transform is kept")
        });
        assert!(Arc::ptr_eq(&first, &second), "{ring:?} {product:?}");
    }

    #[test]
    fn the_operand_is_transformed_once() {
        for product in
            [Product::Full, Product::Truncated(1000), Product::Cyclic(1024), Product::Negacyclic(512)]
        {
            reuses_its_transform(&Modulo::new(998_244_353u32).unwrap(), product, 5);
            reuses_its_transform(&Modulo::<u64>::wrapping(), product, 7);
            reuses_its_transform(&Integers, product, 3);
            reuses_its_transform(&Integers, product, 30);
        }
    }
}
