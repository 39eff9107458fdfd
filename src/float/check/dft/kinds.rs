//! Cosine and sine transforms that are right by another convention: of type, scale or end terms.

use strum::VariantArray;

use super::conventions::peak;
use crate::error::Result;
use crate::float::dft::{Kind, Layout, Norm, Signal, Transform};
use crate::float::plan::Engine;
use crate::float::verdict::{Cause, Evidence};

/// The kind and the scale that account for every entry. A norm is preferred to a bare factor.
pub(super) fn find(
    evidence: &Evidence,
    signal: &Signal,
    transform: &Transform,
) -> Result<Option<Vec<Cause>>> {
    let others = Kind::VARIANTS.iter().copied().filter(|&kind| kind != Kind::Dft && kind != transform.kind);
    for kind in [transform.kind].into_iter().chain(others) {
        let layout = |norm| Layout::new(&signal.layout.input, &transform.clone().kind(kind).norm(norm));
        let mut by_factor = None;
        // Only the orthogonal transform differs from the others by more than a factor.
        for norms in [&[Norm::Backward, Norm::Forward][..], &[Norm::Ortho]] {
            let Ok(first) = layout(norms[0]) else { continue };
            let model = Signal::new(signal.input, &first)?.run_fft::<f64>(Engine::RustFft)?;
            let size = peak(&model) / peak(&evidence.exact);
            let fits = |factor: f64| {
                factor.is_normal()
                    && evidence.matches(size * factor.abs(), |position| model[position] * factor)
            };
            let other_kind = |norm| Cause::OtherKind { kind, norm };
            for &norm in norms.iter().filter(|&&norm| (kind, norm) != (transform.kind, transform.norm)) {
                if fits(layout(norm)?.factor() / first.factor()) {
                    return Ok(Some(vec![other_kind(Some(norm))]));
                }
            }
            // Textbooks leave out the factor 2 along each axis, and divide by n where scipy does by 2n.
            let twos = 2f64.powi(first.axes.len() as i32);
            let own = layout(transform.norm)?.factor() / first.factor();
            if norms.contains(&transform.norm)
                && let Some(factor) = [twos.recip(), twos, -1.0].into_iter().find(|factor| fits(factor * own))
            {
                let named = (kind != transform.kind).then(|| other_kind(None));
                by_factor = Some(named.into_iter().chain([Cause::Scaling { factor, norm: None }]).collect());
            }
        }
        if by_factor.is_some() {
            return Ok(by_factor);
        }
    }
    Ok(None)
}
