//! Holds every corner and every chord of tilted sections against the model's own surfaces.
//!
//!     LAMELLA_CORPUS=CORPUS cargo test --lib accuracy -- --ignored --nocapture
//!
//! `LAMELLA_ONLY=A,B` keeps the files whose names contain one of those, `LAMELLA_PLANES` sets the planes in each pose,
//! and `LAMELLA_STRETCH=X,Y,Z` scales each model first.
//!
//! Distances are measured in the plane of the section. Where a file's edges miss its surfaces, an outline must step
//! across that gap to close, and such steps are counted apart.

use std::path::Path;

use glam::{DAffine3, DVec2, DVec3};

use super::cut;
use super::levels::Scale;
use super::trim::MAX_PLANE_STEP_MM;
use crate::geometry::nurbs::{Projector, Surface};
use crate::geometry::polyline::sides;
use crate::geometry::{Bounds, Region};
use crate::model::Geometry;
use crate::model::brep::fixtures::{Build, Shape};
use crate::model::brep::{Brep, Domain, Face};
use crate::section::Cut;

const TOLERANCE: f64 = 0.001;

/// A step may be this many times as long as its gap is wide: it crosses askew, and the union joins steps that overlap.
const STEP_WIDTHS: f64 = 5.0;

/// Radians about X, then Y.
const TILTS: [[f64; 2]; 3] = [[0.35, 0.52], [1.1, -0.7], [0.03, 0.02]];

/// One face, ready to measure distances to.
struct Gauge<'a> {
    face: &'a Face,
    bounds: Bounds,
    projector: Projector<'a>,
    /// How far the file's own edges are from the surface.
    gap: f64,
    /// The parameters found last, which are near to the next.
    guess: DVec2,
}

/// How a point lies to one surface.
struct Offset {
    distance: f64,
    /// The level part of the unit normal, pointing from the surface to the point.
    away: DVec2,
}

/// A point of an outline that is farther than the tolerance from the section of every surface.
struct Stray {
    point: DVec3,
    /// To the nearest surface, in space.
    distance: f64,
    face: String,
    is_in_gap: bool,
}

impl<'a> Gauge<'a> {
    fn new(model: &'a Brep, index: usize) -> Self {
        let (face, size) = (&model.faces[index], model.face_size(index));
        let domain = Domain::new(model, index, 1e-5 * size);
        let hull = face
            .surface
            .patches(domain.window)
            .patches
            .iter()
            .fold(Bounds::EMPTY, |hull, patch| hull.union(patch.bounds()));
        let margin = 1e-3 * size + 2.0 * domain.gap + 20.0 * TOLERANCE;
        Self {
            face,
            bounds: Bounds {
                min: hull.min - margin,
                max: hull.max + margin,
            },
            projector: Projector::new(&face.surface),
            gap: domain.gap,
            guess: domain.window.centre(),
        }
    }

    fn offset(&mut self, point: DVec3) -> Option<Offset> {
        if self.bounds.with(point) != self.bounds {
            return None;
        }
        self.guess = self.projector.closest_from(point, self.guess, TOLERANCE);
        let offset = point - self.face.surface.point(self.guess);
        let normal = self.face.surface.normal(self.guess);
        Some(Offset {
            distance: offset.length(),
            away: normal.truncate() * normal.dot(offset).signum(),
        })
    }

    /// Whether the surface's section passes within the tolerance of `point`.
    fn passes(&mut self, point: DVec3) -> bool {
        let Some(here) = self.offset(point).filter(|it| it.distance <= TOLERANCE) else {
            return false;
        };
        if here.distance <= 0.9 * TOLERANCE * here.away.length() {
            return true;
        }
        let step = here.away.normalize_or_zero().extend(0.0) * TOLERANCE;
        self.offset(point - step)
            .is_some_and(|there| there.away.dot(here.away) <= 0.0)
    }

    /// Whether a side of this length, through a point at `offset`, only crosses the gap between the surface and its edges.
    fn explains(&self, offset: &Offset, length: f64) -> bool {
        let width = self.gap / offset.away.length() + TOLERANCE;
        let keeps_to_edges =
            matches!(self.face.surface, Surface::Plane(_)) && width > MAX_PLANE_STEP_MM;
        offset.distance <= self.gap + TOLERANCE && (length <= STEP_WIDTHS * width || keeps_to_edges)
    }
}

/// Adds the strays of a model's sections, and returns how many points were measured.
fn measure(
    model: &Brep,
    planes: u32,
    strays: &mut Vec<Stray>,
    warnings: &mut Vec<String>,
) -> usize {
    let [low, high] = model.bounds().heights();
    let heights: Vec<f64> = (0..planes)
        .map(|plane| low + (high - low) * (f64::from(plane) + 0.437) / f64::from(planes))
        .filter(|&z| !is_at_a_corner(model, z))
        .collect();
    let sections = cut(model, &Cut::new(&heights, TOLERANCE), warnings).unwrap();
    let mut gauges: Vec<Gauge> = (0..model.faces.len())
        .map(|face| Gauge::new(model, face))
        .collect();
    let mut count = 0;
    for (section, z) in sections.iter().zip(heights) {
        let rings = section.regions.iter().flat_map(Region::rings);
        for (from, to) in rings.flat_map(|ring| sides(ring)) {
            for share in [0.0, 0.25, 0.5, 0.75] {
                let point = from.lerp(to, share).extend(z);
                match gauges.iter_mut().position(|gauge| gauge.passes(point)) {
                    // The next point is likely to be on the same face.
                    Some(index) => gauges[..=index].rotate_right(1),
                    None => strays.push(stray(&mut gauges, point, from.distance(to))),
                }
                count += 1;
            }
        }
    }
    count
}

/// Whether a plane is so near a vertex that it counts as level with it. It is then cut just above the vertex, which
/// moves its outline along a gentle slope by many times as much.
fn is_at_a_corner(model: &Brep, z: f64) -> bool {
    let snap = Scale::new(model.rough_bounds(), TOLERANCE).snap;
    model
        .vertices
        .iter()
        .any(|vertex| (vertex.z - z).abs() <= snap)
}

fn stray(gauges: &mut [Gauge], point: DVec3, side_length: f64) -> Stray {
    let mut stray = Stray {
        point,
        distance: f64::INFINITY,
        face: String::new(),
        is_in_gap: false,
    };
    for gauge in gauges {
        let Some(offset) = gauge.offset(point) else {
            continue;
        };
        stray.is_in_gap |= gauge.explains(&offset, side_length);
        if offset.distance < stray.distance {
            stray.distance = offset.distance;
            stray.face = format!(
                "{} (gap {:.5} mm, slope {:.3}, side {side_length:.4} mm)",
                gauge.face.label,
                gauge.gap,
                offset.away.length()
            );
        }
    }
    stray
}

/// Prints a report on one model, and says whether it is within the tolerance everywhere but in the file's own gaps.
fn is_accurate(name: &str, model: &Brep, planes: u32, mut warnings: Vec<String>) -> bool {
    let (mut strays, mut count) = (Vec::new(), 0);
    for [x, y] in TILTS {
        let tilt = DAffine3::from_rotation_y(y) * DAffine3::from_rotation_x(x);
        count += measure(
            &model.transformed(&tilt),
            planes,
            &mut strays,
            &mut warnings,
        );
    }
    strays.sort_by(|a, b| b.distance.total_cmp(&a.distance));
    let (in_gaps, off): (Vec<Stray>, Vec<Stray>) = strays.into_iter().partition(|it| it.is_in_gap);
    println!(
        "{} {name}: {count} points, {} off, {} in the file's gaps (up to {:.4} mm)",
        if off.is_empty() { "ok  " } else { "FAIL" },
        off.len(),
        in_gaps.len(),
        in_gaps.first().map_or(0.0, |stray| stray.distance),
    );
    for stray in off.iter().take(3) {
        println!(
            "       {:.4} is {:.5} mm from face {}",
            stray.point, stray.distance, stray.face
        );
    }
    for warning in warnings {
        println!("       {warning}");
    }
    off.is_empty()
}

/// The model with its warnings, if it can be read and all of it is closed exact bodies.
fn read(bytes: &[u8], name: &str) -> Option<(Brep, Vec<String>)> {
    let imported = crate::import::read(bytes, name, None).ok()?;
    let Geometry::Brep(model) = imported.geometry else {
        return None;
    };
    let is_exact = model.meshes.is_empty() && model.bodies.iter().all(|body| body.closed);
    is_exact.then_some((model, imported.warnings))
}

#[test]
fn the_sample_is_cut_within_the_tolerance() {
    let (model, warnings) = read(crate::samples::dune::dune().as_bytes(), "dune.step").unwrap();
    assert!(is_accurate("dune", &model, 8, warnings));
}

#[test]
fn outlines_keep_to_surfaces_that_their_edges_miss() {
    for shift in [0.0009, 0.01] {
        let mut model = Shape::Cylinder.build(Build::Seamless, false);
        let aside = DAffine3::from_translation(DVec3::new(0.0, shift, shift));
        for face in &mut model.faces {
            face.surface = face.surface.transformed(&aside);
        }
        assert!(is_accurate("can", &model, 24, Vec::new()));
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_is_cut_within_the_tolerance() {
    let corpus = std::env::var("LAMELLA_CORPUS").expect("LAMELLA_CORPUS names the corpus's folder");
    let only = std::env::var("LAMELLA_ONLY").unwrap_or_default();
    let planes = std::env::var("LAMELLA_PLANES").map_or(24, |count| count.parse().unwrap());
    let stretch = std::env::var("LAMELLA_STRETCH").unwrap_or("1,1,1".to_owned());
    let stretch: Vec<f64> = stretch.split(',').map(|it| it.parse().unwrap()).collect();
    let stretch = DAffine3::from_scale(DVec3::from_slice(&stretch));
    let mut paths = Vec::new();
    for kind in ["step", "touch", "iges", "traps"] {
        let entries = std::fs::read_dir(Path::new(&corpus).join(kind)).unwrap();
        paths.extend(entries.map(|entry| entry.unwrap().path()));
    }
    paths.sort();
    let mut failed = Vec::new();
    for path in paths {
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        if !only.split(',').any(|part| name.contains(part)) {
            continue;
        }
        let Some((model, warnings)) = read(&std::fs::read(&path).unwrap(), &name) else {
            println!("skip {name}: it is refused, or has triangles or open bodies");
            continue;
        };
        if !is_accurate(&name, &model.transformed(&stretch), planes, warnings) {
            failed.push(name);
        }
    }
    assert_eq!(failed, [""; 0]);
}
