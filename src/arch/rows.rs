//! The rows of a matrix within a slice, and their transposition in vectors.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::{DoubleLanes, Lanes64, Simd256, Token};

/// Where the rows of a matrix lie in a slice.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub(crate) count: usize,
    pub(crate) stride: usize,
    /// Row i starts at `order[i]` strides, or else at i of them.
    pub(crate) order: Option<&'a [usize]>,
}

impl Rows<'_> {
    pub(crate) fn new(count: usize, stride: usize) -> Self {
        Self { count, stride, order: None }
    }

    #[inline(always)]
    pub(crate) fn start(&self, row: usize) -> usize {
        self.order.map_or(row, |order| order[row]) * self.stride
    }

    /// Whether a slice of `total` entries has the first `len` of every row.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    #[inline(always)]
    fn lie_within(&self, len: usize, total: usize) -> bool {
        let last = match self.order {
            Some(order) => order[..self.count].iter().fold(0, |last, &row| row.max(last)),
            None => self.count.saturating_sub(1),
        };
        last as u128 * self.stride as u128 + len as u128 <= total as u128
    }
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
impl Simd256 {
    /// Makes entry i of row j of `to` entry j of row i of `from`, as far as whole vectors of i and
    /// half vectors of j go, and returns those two bounds. Entries have 32 or 64 bits.
    ///
    /// Checking each access would cost more than the move, so the bounds are checked once.
    pub(crate) fn transpose<T: bytemuck::Pod>(
        self,
        to: &mut [T],
        to_rows: Rows,
        from: &[T],
        from_rows: Rows,
    ) -> [usize; 2] {
        const SIDE: usize = 32;
        const { assert!(size_of::<T>() == 4 || size_of::<T>() == 8) };
        self.vectorize(
            #[inline(always)]
            move || {
                let (lanes, half) = (32 / size_of::<T>(), 16 / size_of::<T>());
                let (height, width) = (from_rows.count / lanes * lanes, to_rows.count / half * half);
                assert!(from_rows.lie_within(width, from.len()) && to_rows.lie_within(height, to.len()));
                let (to, from) = (to.as_mut_ptr(), from.as_ptr());
                let (mut sources, mut targets) = ([from; 8], [to; SIDE]);
                for left in (0..width).step_by(SIDE) {
                    let targets = &mut targets[..SIDE.min(width - left)];
                    for (j, target) in (left..).zip(&mut *targets) {
                        *target = to.wrapping_add(to_rows.start(j));
                    }
                    for i in (0..height / lanes).map(|band| band * lanes) {
                        for (k, source) in sources[..lanes].iter_mut().enumerate() {
                            *source = from.wrapping_add(from_rows.start(i + k) + left);
                        }
                        for (index, targets) in targets.chunks_exact(half).enumerate() {
                            // SAFETY: `half` entries, which end by `width`, of one of the rows checked above.
                            let row = |k: usize| unsafe { &*sources[k].add(index * half).cast::<[u8; 16]>() };
                            // Each half of these vectors holds a square of its own.
                            let load = {
                                #[inline(always)]
                                |k: usize| self.load_parts(|part| row(k + part * half))
                            };
                            let (a, b) = (load(0), load(1));
                            let columns = if half == 2 {
                                [self.unpack64(a, b); 2]
                            } else {
                                let (top, bottom) = (self.unpack32(a, b), self.unpack32(load(2), load(3)));
                                [self.unpack64(top[0], bottom[0]), self.unpack64(top[1], bottom[1])]
                            };
                            for (target, &column) in targets.iter().zip(columns.as_flattened()) {
                                // SAFETY: `lanes` entries, which end by `height`, of one of the rows checked
                                // above. Any bits are a value of `T`.
                                unsafe {
                                    target.add(i).cast::<<Self as Lanes64>::Words>().write_unaligned(column)
                                };
                            }
                        }
                    }
                }
                [height, width]
            },
        )
    }
}
