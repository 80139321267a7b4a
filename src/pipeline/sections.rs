//! Cuts an object's volumes, and joins their sections: parts add, and negative volumes and cutting planes take away.
//!
//! All of that happens in the plane of each layer, so it needs no booleans on solids and keeps CAD exact.

use std::borrow::Cow;

use glam::{DVec2, DVec3};

use crate::geometry::polygon::{self, Extent, Fill};
use crate::geometry::polyline::{length, perimeter, signed_area, simplify_ring};
use crate::geometry::{Plane, Region};
use crate::model::Geometry;
use crate::model::mesh::{Meshes, Volume};
use crate::parallel;
use crate::progress::Progress;
use crate::project::{PosedVolume, VolumeRole};
use crate::section::{self, Cut, Section, SectionError};
use crate::settings::{CutSettings, SectionMethod, SlicingMode};

/// How closely exact surfaces are cut. With the wall's offset and the rounding, it leaves 2 of a CAD wall's 5 µm.
pub const EXACT_TOLERANCE_MM: f64 = 0.001;
/// How far a mesh's or a scan's outline is thinned. Every polygon operation after it costs by the point.
const THINNING_MM: f64 = 0.002;
/// How closely a scan is cut. Its points are rarely better.
const SCAN_TOLERANCE_MM: f64 = 0.01;
/// Solids that touch along a curve are approximated apart, which leaves slits up to this wide that would get walls of
/// their own. Five times as much would close the clearances of parts that are printed in place.
const HAIRLINE_MM: f64 = 0.02;
/// A cutting plane whose normal leans less than this is level.
const LEVEL: f64 = 1e-9;

/// A posed volume with its role.
#[derive(Clone, Copy)]
pub struct Solid<'a> {
    pub volume: &'a PosedVolume,
    pub role: VolumeRole,
}

/// Cuts the volumes of one object.
#[derive(Clone, Copy)]
pub struct Cutter<'a> {
    /// From the volumes' coordinates to the bed's.
    pub shift: DVec3,
    pub settings: &'a CutSettings,
    /// Whether to look for touches.
    pub touches: bool,
}

impl Cutter<'_> {
    /// The material of `solids`, which are parts and negative volumes, at ascending `heights` above the bed.
    pub fn material(
        self,
        solids: &[Solid],
        heights: &[f64],
        progress: Progress,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Section>, SectionError> {
        if let Some(geometry) = as_one_geometry(solids) {
            return self.geometry(&geometry, heights, progress, warnings);
        }
        let mut layers: Vec<Vec<(Section, VolumeRole)>> = vec![Vec::new(); heights.len()];
        for (index, solid) in solids.iter().enumerate() {
            let progress = progress.part(index, solids.len());
            for (layer, section) in self.volume(solid.volume, heights, progress, warnings)? {
                layers[layer].push((section, solid.role));
            }
        }
        Ok(parallel::map(layers.len(), &|layer| {
            combine(&layers[layer])
        }))
    }

    /// The sections of one volume at those of `heights` that it reaches, each with the index of its height.
    pub fn volume(
        self,
        volume: &PosedVolume,
        heights: &[f64],
        progress: Progress,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<(usize, Section)>, SectionError> {
        let [bottom, top] = volume.bounds.heights().map(|z| z + self.shift.z);
        let first = heights.partition_point(|&z| z < bottom - HAIRLINE_MM);
        let end = heights.partition_point(|&z| z <= top + HAIRLINE_MM);
        if first >= end {
            return Ok(Vec::new());
        }
        let sections = self.geometry(&volume.geometry, &heights[first..end], progress, warnings)?;
        let mut sections: Vec<(usize, Section)> = (first..).zip(sections).collect();
        for cut in &volume.cuts {
            let on_bed = Plane {
                offset: cut.offset + cut.normal.dot(self.shift),
                ..*cut
            };
            parallel::for_each(&mut sections, &|(layer, section)| {
                keep_behind(section, &on_bed, heights[*layer]);
            });
        }
        Ok(sections)
    }

    fn geometry(
        self,
        geometry: &Geometry,
        heights: &[f64],
        progress: Progress,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Section>, SectionError> {
        let force_grid = self.settings.section_method == SectionMethod::Grid;
        let (tolerance, thinning) = match geometry {
            Geometry::Brep(_) if force_grid => (self.settings.grid_tolerance, THINNING_MM),
            Geometry::Brep(_) | Geometry::Steiner(_) => (EXACT_TOLERANCE_MM, 0.0),
            Geometry::Mesh(_) => (EXACT_TOLERANCE_MM, THINNING_MM),
            Geometry::Cloud(_) => (SCAN_TOLERANCE_MM, THINNING_MM),
        };
        let fill = match self.settings.slicing_mode {
            SlicingMode::EvenOdd => Fill::EvenOdd,
            SlicingMode::Regular => Fill::NonZero,
        };
        let own: Vec<f64> = heights.iter().map(|z| z - self.shift.z).collect();
        let cut = Cut {
            force_grid,
            fill,
            touches: self.touches,
            progress,
            ..Cut::new(&own, tolerance)
        };
        let mut sections = section::cut(geometry, &cut, warnings)?;
        parallel::for_each(&mut sections, &|section| {
            if matches!(geometry, Geometry::Steiner(_)) {
                section.regions =
                    polygon::merge(&rings(&section.regions), Fill::NonZero, HAIRLINE_MM);
            }
            if thinning > 0.0 {
                section.regions.retain_mut(|region| thin(region, thinning));
            }
            section.translate(self.shift.truncate());
        });
        Ok(sections)
    }
}

/// The solids as one model, where that says the same: a single one, or plain meshes with the negative ones last.
fn as_one_geometry<'a>(solids: &[Solid<'a>]) -> Option<Cow<'a, Geometry>> {
    if solids.iter().any(|solid| !solid.volume.cuts.is_empty()) {
        return None;
    }
    if let [only] = solids {
        return Some(Cow::Borrowed(&only.volume.geometry));
    }
    if !solids.is_sorted_by_key(|solid| solid.role == VolumeRole::Negative) {
        return None;
    }
    let mut meshes = Vec::new();
    for solid in solids {
        let Geometry::Mesh(own) = &*solid.volume.geometry else {
            return None;
        };
        if own.volumes.iter().any(|volume| volume.negative) {
            return None;
        }
        meshes.extend(own.volumes.iter().map(|volume| (&volume.mesh, solid.role)));
    }
    let volumes = meshes.into_iter().map(|(mesh, role)| Volume {
        mesh: mesh.clone(),
        object: 0,
        negative: role == VolumeRole::Negative,
    });
    Some(Cow::Owned(Geometry::Mesh(Meshes {
        volumes: volumes.collect(),
    })))
}

/// One layer's sections in the order of their volumes. A negative one takes from those before it.
fn combine(sections: &[(Section, VolumeRole)]) -> Section {
    let mut all = Section::default();
    for alike in sections.chunk_by(|a, b| a.1 == b.1) {
        let mut more = Vec::new();
        for (section, role) in alike {
            more.extend(rings(&section.regions));
            all.circles.extend(&section.circles);
            if *role == VolumeRole::Part {
                all.touches.extend(section.touches.iter().cloned());
            }
        }
        let so_far = rings(&all.regions);
        all.regions = if alike[0].1 == VolumeRole::Part {
            polygon::merge(&[so_far, more].concat(), Fill::NonZero, HAIRLINE_MM)
        } else {
            without(&so_far, &more)
        };
    }
    all
}

/// Takes away what lies in front of `plane`, from a section at height `z`.
fn keep_behind(section: &mut Section, plane: &Plane, z: f64) {
    section.touches.retain(|touch| {
        let points = touch.points();
        points
            .iter()
            .all(|point| plane.distance(point.extend(z)) <= 0.0)
    });
    let outers = || section.regions.iter().flat_map(|region| &region.outer);
    // A section is the material just above its plane, which decides where a level cut lies at just that height.
    let is_behind = |point: &DVec2| plane.distance(point.extend(z + LEVEL)) <= 0.0;
    if outers().all(is_behind) {
        return;
    }
    let lean = plane.normal.truncate().length();
    if lean < LEVEL || !outers().any(is_behind) {
        section.regions.clear();
        return;
    }
    // A rectangle that has the cut as one side, and reaches past the whole section.
    let extent = Extent::around(outers());
    let (middle, reach) = (
        extent.min.midpoint(extent.max),
        extent.size().length() + 1.0,
    );
    let forward = plane.normal.truncate() / lean;
    let on_cut = middle - forward * plane.distance(middle.extend(z)) / lean;
    let (ahead, aside) = (2.0 * reach * forward, reach * forward.perp());
    let in_front = vec![
        on_cut - aside,
        on_cut - aside + ahead,
        on_cut + aside + ahead,
        on_cut + aside,
    ];
    section.regions = without(&rings(&section.regions), &[in_front]);
}

/// What the `cutters` leave, but for the slivers between two faces that were drawn to coincide.
fn without(rings: &[Vec<DVec2>], cutters: &[Vec<DVec2>]) -> Vec<Region> {
    let mut regions = polygon::subtract(rings, cutters);
    regions.retain(|region| {
        let girth: f64 = region.rings().map(|ring| perimeter(ring)).sum();
        2.0 * region.area() > HAIRLINE_MM * girth
    });
    regions
}

fn rings(regions: &[Region]) -> Vec<Vec<DVec2>> {
    regions.iter().flat_map(Region::rings).cloned().collect()
}

/// Drops the points that a region can do without, and its hairline holes. False if nothing is left of it.
fn thin(region: &mut Region, tolerance: f64) -> bool {
    let thin_ring = |ring: &mut Vec<DVec2>| {
        *ring = simplify_ring(ring, tolerance);
        ring.len() >= 3
    };
    region.holes.retain_mut(|hole| {
        thin_ring(hole) && 2.0 * signed_area(hole).abs() > HAIRLINE_MM * length(hole)
    });
    thin_ring(&mut region.outer)
}
