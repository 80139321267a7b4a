//! Cuts a model with level planes, with one module for each method.

mod brep;
mod cloud;
mod grid;
mod mesh;
mod ridges;
mod steiner;
#[cfg(test)]
mod stretch_tests;

use glam::DVec2;

use crate::geometry::polygon::Fill;
use crate::geometry::{Arc, Region};
use crate::model::Geometry;
use crate::model::mesh::counted;
use crate::progress::{Cancelled, Progress};
use crate::trace::Trace;

/// What to cut, and how well.
#[derive(Clone, Copy)]
pub struct Cut<'a> {
    /// Finite and strictly ascending.
    pub heights: &'a [f64],
    /// How far an outline may stray from the true section.
    pub tolerance: f64,
    /// Whether CAD faces go to the grid method even where their exact section would close.
    pub force_grid: bool,
    /// For meshes.
    pub fill: Fill,
    /// Whether to look for touches.
    pub touches: bool,
    pub progress: Progress<'a>,
    pub trace: Trace<'a>,
}

impl<'a> Cut<'a> {
    pub fn new(heights: &'a [f64], tolerance: f64) -> Self {
        let (fill, progress, trace) = Default::default();
        Self {
            heights,
            tolerance,
            force_grid: false,
            fill,
            touches: true,
            progress,
            trace,
        }
    }
}

/// What one plane finds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Section {
    /// The union of all bodies just above the plane.
    pub regions: Vec<Region>,
    /// The stretches of the outlines that are true circles. A union may have hidden parts of them.
    pub circles: Vec<Arc>,
    pub touches: Vec<Touch>,
}

/// One connected place where the surface meets the plane without crossing it.
#[derive(Clone, Debug, PartialEq)]
pub enum Touch {
    Point(DVec2),
    Line(DVec2, DVec2),
    /// A closed curve repeats its first point.
    Curve(Vec<DVec2>),
    Planar(Region),
}

impl Touch {
    /// The name that users see.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Point(_) => "point",
            Self::Line(..) => "line",
            Self::Curve(_) => "curve",
            Self::Planar(_) => "planar",
        }
    }

    /// Its points in order; for a planar touch, those of its outer ring.
    pub fn points(&self) -> Vec<DVec2> {
        match self {
            Self::Point(point) => vec![*point],
            Self::Line(start, end) => vec![*start, *end],
            Self::Curve(points) | Self::Planar(Region { outer: points, .. }) => points.clone(),
        }
    }
}

impl Section {
    /// Moves everything by `offset` within the plane.
    pub fn translate(&mut self, offset: DVec2) {
        let ring = |points: &mut Vec<DVec2>| points.iter_mut().for_each(|point| *point += offset);
        let region = |region: &mut Region| {
            std::iter::once(&mut region.outer)
                .chain(&mut region.holes)
                .for_each(ring)
        };
        self.regions.iter_mut().for_each(region);
        self.circles
            .iter_mut()
            .for_each(|circle| circle.centre += offset);
        for touch in &mut self.touches {
            match touch {
                Touch::Point(point) => *point += offset,
                Touch::Line(start, end) => (*start, *end) = (*start + offset, *end + offset),
                Touch::Curve(points) => ring(points),
                Touch::Planar(touched) => region(touched),
            }
        }
    }
}

/// Why a model could not be cut.
#[derive(Debug, thiserror::Error)]
pub enum SectionError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Mesh(#[from] mesh::MeshCutError),
    #[error(transparent)]
    Brep(#[from] brep::BrepCutError),
    #[error(transparent)]
    Grid(#[from] grid::GridError),
    #[error(transparent)]
    Steiner(#[from] steiner::SteinerCutError),
    #[error(transparent)]
    Cloud(#[from] cloud::CloudCutError),
}

/// A warning of the planes that had to be moved by more than `allowed`. `moves` has a distance for each height.
fn moved_warning(heights: &[f64], moves: &[f64], allowed: f64) -> Option<String> {
    let moved = || {
        moves
            .iter()
            .zip(heights)
            .filter(|(distance, _)| **distance > allowed)
    };
    let (farthest, z) = moved().max_by(|a, b| a.0.total_cmp(b.0))?;
    Some(format!(
        "To get clear of gaps between faces, the plane was moved up or down in {}; the most is {farthest:.4} mm, at \
         z = {z:.3}.",
        counted(moved().count(), "section")
    ))
}

/// Says that straight lines were drawn across gaps. `gaps` has the widest at each height, where there is one.
fn gap_warning(heights: &[f64], gaps: &[Option<f64>]) -> Option<String> {
    let Worst {
        sections,
        length,
        z,
    } = Worst::of(heights, gaps)?;
    Some(format!(
        "Gaps between faces were closed with straight lines in {sections}; the widest is {length:.2} mm, at z = {z:.3}."
    ))
}

/// The longest of one kind of flaw, which some sections have.
struct Worst {
    /// How many, such as "3 sections".
    sections: String,
    length: f64,
    z: f64,
}

impl Worst {
    fn of(heights: &[f64], lengths: &[Option<f64>]) -> Option<Self> {
        let found = lengths
            .iter()
            .zip(heights)
            .filter_map(|(&length, &z)| Some((length?, z)));
        let (length, z) = found.max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Self {
            sections: counted(lengths.iter().flatten().count(), "section"),
            length,
            z,
        })
    }
}

/// One section for each of the cut's heights.
pub fn cut(
    geometry: &Geometry,
    cut: &Cut,
    warnings: &mut Vec<String>,
) -> Result<Vec<Section>, SectionError> {
    match geometry {
        Geometry::Mesh(meshes) => mesh::cut(meshes, cut, warnings),
        Geometry::Brep(model) => brep::cut(model, cut, warnings),
        Geometry::Steiner(patches) => steiner::cut(patches, cut, warnings),
        Geometry::Cloud(points) => cloud::cut(points, cut, warnings),
    }
}
