//! Guesses the unit of a model that declares none, or the wrong one.

use glam::DVec3;

use crate::geometry::Bounds;
use crate::model::Geometry;

/// A scale to offer.
#[derive(Clone, Debug, PartialEq)]
pub struct Rescale {
    pub factor: f64,
    /// Such as "Convert from inches".
    pub label: &'static str,
    /// The warning that suggests it.
    pub advice: String,
}

/// In metres this is the largest usual bed. Higher, and small parts in inches are taken for metres.
const LONGEST_IN_METRES: f64 = 0.4;
/// In inches this fills a usual bed. Higher, and ordinary small parts in millimetres get the offer too.
const LONGEST_IN_INCHES: f64 = 12.0;
/// The box of a 6 mm cube. Real parts in millimetres, such as nuts and spacers, are seldom smaller.
const BULKIEST_IN_INCHES: f64 = 216.0;
/// Ten metres. Lower, and furniture and buildings drawn in millimetres are taken for micrometres.
const SHORTEST_IN_MICROMETRES: f64 = 10_000.0;

impl Rescale {
    /// The likely scale for a model, if its size suggests one.
    pub(super) fn guess(geometry: &Geometry, has_unit: bool) -> Option<Self> {
        match geometry {
            // A cloud's own bounds leave out strays, which takes a survey of all its points.
            Geometry::Cloud(cloud) => {
                Self::without_unit(Bounds::around(cloud.points().iter().copied()).size(), true)
            }
            // Exact bounds take long, so they are found only for a model that is nearly large enough.
            Geometry::Brep(brep)
                if has_unit
                    && brep.meshes.is_empty()
                    && brep.rough_bounds().size().length() < SHORTEST_IN_MICROMETRES / 2.0 =>
            {
                None
            }
            _ => Self::for_size(geometry.bounds().size(), has_unit),
        }
    }

    /// The same for anything but a scan.
    pub(super) fn for_size(size: DVec3, has_unit: bool) -> Option<Self> {
        if has_unit {
            Self::despite_unit(size)
        } else {
            Self::without_unit(size, false)
        }
    }

    /// Some programs write millimetres and declare metres.
    fn despite_unit(size: DVec3) -> Option<Self> {
        let metres = size.max_element() / 1000.0;
        (size.max_element() >= SHORTEST_IN_MICROMETRES).then(|| Self {
            factor: 0.001,
            label: "Shrink 1000 times",
            advice: format!(
                "By the unit that the file declares, the model is {metres:.3} m long. If it should be {metres:.3} mm, scale it by 0.001."
            ),
        })
    }

    /// A scan that is not in metres is seldom in any unit at all.
    fn without_unit(size: DVec3, is_scan: bool) -> Option<Self> {
        let (factor, label) = match size.max_element() {
            ..=0.0 => return None,
            ..LONGEST_IN_METRES => (1000.0, "Convert from metres"),
            ..2.0 if is_scan => (100.0, "Enlarge 100 times"),
            ..LONGEST_IN_INCHES if is_scan => (10.0, "Enlarge 10 times"),
            ..LONGEST_IN_INCHES if size.element_product() < BULKIEST_IN_INCHES => {
                (25.4, "Convert from inches")
            }
            SHORTEST_IN_MICROMETRES.. => (0.001, "Convert from micrometres"),
            _ => return None,
        };
        let condition = label
            .strip_prefix("Convert from ")
            .map_or("too small".into(), |unit| format!("in {unit}"));
        let advice = format!(
            "The file declares no unit, so the model is taken to be {:.3} mm long. If it is {condition}, scale it by {factor}.",
            size.max_element()
        );
        Some(Self {
            factor,
            label,
            advice,
        })
    }
}
