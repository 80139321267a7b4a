//! Cuts a point cloud by virtual edges (Xu, Hou and Zhang), without building a mesh.
//!
//! Mutually nearest points above and below the plane form [`edges`], whose crossings are moved onto the surface by
//! [`adjust`]. The [`net`] links each crossing to its near neighbours and knows which side of a link is material, so
//! that the [`contours`] traced along it always close and nest rightly. [`side`] decides what is material, [`slender`]
//! keeps the parts too thin to trace, and [`closure`] refuses a scan that encloses nothing.

mod adjust;
mod closure;
mod contours;
mod edges;
mod net;
mod side;
mod slender;
#[cfg(test)]
mod tests;
mod trace;

use glam::{DVec2, DVec3};

use self::contours::Contour;
use self::edges::Band;
use self::net::Net;
use super::{Cut, Section, SectionError};
use crate::geometry::Region;
use crate::geometry::polygon::{Fill, merge};
use crate::geometry::polyline::signed_area;
use crate::model::cloud::{Cloud, Surface};
use crate::model::mesh::counted;
use crate::parallel;
use crate::progress::Stage;
use crate::trace::Trace;

/// Two near points are on one smooth sheet if the cosine between their normals is above this.
const ONE_SHEET: f64 = 0.5;

/// In squared spacings. Smaller islands and holes come from noise at edges and grazing planes. A larger bound on
/// islands would cut the neck of a thin limb.
const MIN_ISLAND: f64 = 0.25;
const MIN_HOLE: f64 = 1.5;

/// Why a cloud could not be cut.
#[derive(Debug, thiserror::Error)]
pub enum CloudCutError {
    #[error(
        "the scan encloses nothing: its points are too few or too scattered to form a surface; \
         scan it more densely"
    )]
    NoSurface,
    #[error(
        "the scan encloses nothing: it shows one side of an object, or a scene. Scan the object from all sides, or, if \
         only its underside is missing, turn that side down and cut a flat base"
    )]
    EnclosesNothing,
}

/// A level plane through a cloud's surface.
#[derive(Clone, Copy)]
struct Level<'a> {
    surface: &'a Surface,
    z: f64,
}

/// A point where the surface meets the plane.
#[derive(Clone, Copy, Debug)]
struct Crossing {
    at: DVec2,
    /// The surface's outward normal.
    normal: DVec3,
    /// Of the points around it. Every distance in the method is a multiple of this.
    spacing: f64,
    footing: Footing,
}

/// What a crossing's place rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Footing {
    /// It lies on the quadric of the points around it.
    Quadric,
    /// It is near points, on a virtual edge or where the winding number changes.
    Points,
    /// It is on the cap over an opening, where there are no points.
    Cap,
}

impl Crossing {
    fn is_backed(&self) -> bool {
        self.footing != Footing::Cap
    }

    /// The way out of the material within the plane.
    fn outward(&self) -> DVec2 {
        self.normal.truncate().normalize_or(DVec2::X)
    }
}

pub fn cut(
    cloud: &Cloud,
    cut: &Cut,
    warnings: &mut Vec<String>,
) -> Result<Vec<Section>, SectionError> {
    let surface = &cloud.surface().ok_or(CloudCutError::NoSurface)?;
    closure::check(surface, warnings)?;
    if cloud.strays() > 0 {
        warnings.push(format!(
            "Ignored {}.",
            counted(cloud.strays(), "stray point")
        ));
    }
    let meter = cut.progress.meter(Stage::Sections, cut.heights.len());
    let layer = |index: usize| {
        Level {
            surface,
            z: cut.heights[index],
        }
        .cut(cut.tolerance, cut.trace)
    };
    let layers = parallel::map_metered(cut.heights.len(), &meter, &layer)?;
    let (sections, gaps): (Vec<Section>, Vec<closure::Gaps>) = layers.into_iter().unzip();
    warnings.extend(closure::gap_warning(cut.heights, &gaps));
    Ok(sections)
}

impl Level<'_> {
    fn cut(self, tolerance: f64, trace: Trace) -> (Section, closure::Gaps) {
        let (contours, loose) = self.contours(trace);
        let mut rings: Vec<Vec<DVec2>> = contours
            .iter()
            .map(|contour| self.fill_gaps(contour, tolerance))
            .collect();
        rings.extend(slender::lumps(self, &loose));
        if rings.is_empty() {
            rings.extend(slender::tip(&loose));
        }
        let regions = self.without_specks(merge(&rings, Fill::NonZero, 0.0));
        trace.step(|| trace::outline(self, &contours, &regions));
        (
            Section {
                regions,
                ..Section::default()
            },
            closure::Gaps::of(&contours, &[]),
        )
    }

    /// Drops the islands and holes that are too small for the points to have shown them, but never a whole layer.
    fn without_specks(self, mut regions: Vec<Region>) -> Vec<Region> {
        let is_under = |ring: &[DVec2], cells: f64| {
            let nearest = ring
                .first()
                .and_then(|at| self.surface.support(at.extend(self.z)));
            nearest.is_some_and(|surfel| signed_area(ring).abs() < cells * surfel.spacing.powi(2))
        };
        if regions
            .iter()
            .any(|region| !is_under(&region.outer, MIN_ISLAND))
        {
            regions.retain(|region| !is_under(&region.outer, MIN_ISLAND));
        }
        for region in &mut regions {
            region.holes.retain(|hole| !is_under(hole, MIN_HOLE));
        }
        regions
    }

    /// The contours, and the crossings that are far from all of them.
    fn contours(self, trace: Trace) -> (Vec<Contour>, Vec<Crossing>) {
        let band = Band::around(self);
        trace.step(|| trace::band(self, &band));
        let edges = band.virtual_edges();
        trace.step(|| trace::virtual_edges(&band, &edges));
        let rough: Vec<Crossing> = edges.iter().map(|edge| edge.crossing(self.z)).collect();
        trace.step(|| trace::crossings(self, &edges, &rough));
        let crossings: Vec<Crossing> = rough
            .iter()
            .map(|&crossing| self.adjusted(crossing))
            .collect();
        trace.step(|| trace::adjusting(self, &rough, &crossings));
        let net = Net::new(self, &crossings);
        trace.step(|| trace::sides(self, &net));
        let contours = contours::trace(&net);
        trace.step(|| trace::tracing(self, &contours));
        (contours, net.loose_crossings())
    }
}
