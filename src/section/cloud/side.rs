//! Whether a point of the plane is in the material.
//!
//! The winding number decides, since it weighs the whole cloud and a few bad points cannot sway it. It is blurred
//! within a spacing of the surface, and there the local quadric tips the balance.

use glam::{DVec2, DVec3};

use super::{Crossing, Footing, Level};

/// How far the quadrics can shift the winding number, which is a quarter at a square edge. On a clean scan they restore
/// that edge. On a rough one they would add warts, and only help with flat tops and bottoms.
const CLEAN_SAY: f64 = 0.35;
const ROUGH_SAY: f64 = 0.12;
/// In spacings, how closely the boundary is sought.
const PRECISION: f64 = 0.02;

impl Level<'_> {
    pub(super) fn is_inside(self, at: DVec2) -> bool {
        let point = at.extend(self.z);
        let lead = self.surface.winding(point) - 0.5;
        let say = CLEAN_SAY + (ROUGH_SAY - CLEAN_SAY) * self.surface.roughness();
        if lead.abs() > say {
            return lead > 0.0;
        }
        lead + say * self.local_side(point).unwrap_or(0.0) > 0.0
    }

    /// The boundary between a point that is `inside` and one that is `outside`.
    pub(super) fn boundary(self, mut inside: DVec2, mut outside: DVec2, spacing: f64) -> Crossing {
        let outward = (outside - inside).normalize_or(DVec2::X).extend(0.0);
        let halvings = (inside.distance(outside) / (PRECISION * spacing))
            .log2()
            .min(f64::MANTISSA_DIGITS.into());
        for _ in 0..halvings.ceil() as usize {
            let middle = inside.midpoint(outside);
            *(if self.is_inside(middle) {
                &mut inside
            } else {
                &mut outside
            }) = middle;
        }
        let at = inside.midpoint(outside);
        match self.surface.support(at.extend(self.z)) {
            Some(surfel) => Crossing {
                at,
                normal: surfel.normal,
                spacing: surfel.spacing,
                footing: Footing::Points,
            },
            None => Crossing {
                at,
                normal: outward,
                spacing,
                footing: Footing::Cap,
            },
        }
    }

    /// From -1 well in front of the nearest sheet to 1 well behind it, and fading with the distance from its points.
    fn local_side(self, point: DVec3) -> Option<f64> {
        let nearest = self.surface.support(point)?;
        // A point in a flat face counts as just above it.
        let point = point + 1e-6 * nearest.spacing * DVec3::Z;
        let height = self.surface.sheets(point).height()?;
        let fade = (2.0 - point.distance(nearest.centre) / nearest.spacing).clamp(0.2, 1.0);
        Some(
            fade * (-height / (0.5 * self.surface.noise() + 1e-7 * nearest.spacing))
                .clamp(-1.0, 1.0),
        )
    }
}
