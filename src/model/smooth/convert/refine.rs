//! Splits the sides of patches that stray too far, in both of their triangles at once, until none does.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::ConvertError;
use super::arcs::{Arc, Exact, Strays};
use crate::model::brep::Brep;
use crate::model::steiner::Patch;
use crate::model::tessellate::{Facet, Tessellation};
use crate::parallel;

/// Their file is about 700 MB, which can still be read back.
pub const MAX_PATCHES: usize = 2_000_000;

/// The share of the tolerance that the probes may show. The rest is for what lies between them.
const PROBED_SHARE: f64 = 0.8;

/// Where the file's own gap uses up the tolerance, patches may add this share of it. With none they would split forever.
const SHARE_BEYOND_GAP: f64 = 0.2;

/// Each round divides a smooth surface's error by eight, and that beside a crease by two.
const MAX_ROUNDS: usize = 16;

/// The sides that are split are those with at least this share of the patch's worst need. At 0 the long straight
/// sides of fillets would be split for nothing, and at 1 patches would grow ever thinner.
const SPLIT_SHARE: f64 = 0.6;

/// What a side lies on, which tells apart two arcs between the same vertices.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Carrier {
    Edge(usize),
    Face(usize),
    /// Its two triangles disagree, as beside a seam or a pole, where only one may know of an edge.
    Disputed,
}

/// Names a side alike in both of its triangles.
type SideKey = (u32, u32, Carrier);

#[derive(Clone, Copy)]
struct Triangle {
    corners: [u32; 3],
    facet: Facet,
    carriers: [Carrier; 3],
    /// None until it is measured.
    strays: Option<Strays>,
}

impl Triangle {
    fn key(&self, side: usize) -> SideKey {
        let (a, b) = (self.corners[side], self.corners[(side + 1) % 3]);
        (a.min(b), a.max(b), self.carriers[side])
    }
}

struct Refinement<'a> {
    exact: Exact<'a>,
    vertices: Vec<DVec3>,
    triangles: Vec<Triangle>,
    arcs: FxHashMap<SideKey, Arc>,
}

/// For each face, patches on the triangles of `coarse`, split until they are within `tolerance` of `brep`.
pub fn patches(
    brep: &Brep,
    coarse: Tessellation,
    tolerance: f64,
    warnings: &mut Vec<String>,
) -> Result<Vec<Vec<Patch>>, ConvertError> {
    let triangles = paired(&coarse);
    let mut work = Refinement {
        exact: Exact::new(brep),
        vertices: coarse.mesh.vertices,
        triangles,
        arcs: FxHashMap::default(),
    };
    work.measure();
    for _ in 0..MAX_ROUNDS {
        let middles = work.add_middles(tolerance);
        if middles.is_empty() {
            break;
        }
        if work.triangles.len() + 2 * middles.len() > MAX_PATCHES {
            return Err(ConvertError::TooManyPatches);
        }
        work.split(&middles);
        work.measure();
    }
    warnings.extend(work.shortfall(tolerance));
    let mut faces = vec![Vec::new(); brep.faces.len()];
    work.triangles
        .iter()
        .for_each(|triangle| faces[triangle.facet.face].push(work.patch(triangle)));
    Ok(faces)
}

/// The triangles, with each side named so that it finds its other triangle.
fn paired(coarse: &Tessellation) -> Vec<Triangle> {
    let triangle = |(&corners, &facet): (&[u32; 3], &Facet)| {
        let carriers = facet
            .sides
            .map(|side| side.map_or(Carrier::Face(facet.face), |side| Carrier::Edge(side.edge)));
        Triangle {
            corners,
            facet,
            carriers,
            strays: None,
        }
    };
    let mut triangles: Vec<Triangle> = coarse
        .mesh
        .triangles
        .iter()
        .zip(&coarse.facets)
        .map(triangle)
        .collect();
    let mut is_odd = FxHashMap::<SideKey, bool>::default();
    for triangle in &triangles {
        (0..3).for_each(|side| *is_odd.entry(triangle.key(side)).or_default() ^= true);
    }
    for triangle in &mut triangles {
        let settled = |side: usize| {
            if is_odd[&triangle.key(side)] {
                Carrier::Disputed
            } else {
                triangle.carriers[side]
            }
        };
        triangle.carriers = [0, 1, 2].map(settled);
    }
    triangles
}

impl Refinement<'_> {
    fn corners(&self, triangle: &Triangle) -> [DVec3; 3] {
        triangle
            .corners
            .map(|corner| self.vertices[corner as usize])
    }

    fn patch(&self, triangle: &Triangle) -> Patch {
        Patch {
            corners: self.corners(triangle),
            bends: [0, 1, 2].map(|side| self.arcs[&triangle.key(side)].bend),
        }
    }

    /// Gives new sides their arcs, and measures the new patches.
    fn measure(&mut self) {
        let mut triangles = std::mem::take(&mut self.triangles);
        // Sides along edges come first, so that a disputed side follows its edge.
        for along_edge in [true, false] {
            for triangle in triangles
                .iter()
                .filter(|triangle| triangle.strays.is_none())
            {
                let corners = self.corners(triangle);
                for side in
                    (0..3).filter(|&side| triangle.facet.sides[side].is_some() == along_edge)
                {
                    let arc = || {
                        self.exact.arc(
                            &triangle.facet,
                            side,
                            (corners[side], corners[(side + 1) % 3]),
                        )
                    };
                    self.arcs.entry(triangle.key(side)).or_insert_with(arc);
                }
            }
        }
        let strays = parallel::map(triangles.len(), &|index| {
            let triangle = &triangles[index];
            triangle
                .strays
                .unwrap_or_else(|| self.exact.strays(&triangle.facet, &self.patch(triangle)))
        });
        triangles
            .iter_mut()
            .zip(strays)
            .for_each(|(triangle, strays)| triangle.strays = Some(strays));
        self.triangles = triangles;
    }

    /// Adds a vertex in the middle of each side that must be split.
    fn add_middles(&mut self, tolerance: f64) -> FxHashMap<SideKey, u32> {
        let mut middles = FxHashMap::default();
        for triangle in &self.triangles {
            let Some(strays) = triangle.strays else {
                continue;
            };
            let allowed = (PROBED_SHARE * tolerance).max(strays.gap + SHARE_BEYOND_GAP * tolerance);
            if strays.worst() <= allowed {
                continue;
            }
            let patch = self.patch(triangle);
            // If only the inside strays, the most curved sides are to blame.
            let sags = [0, 1, 2].map(|side| patch.sag(side).max(strays.sides[side]));
            let needs = if strays.sides.iter().any(|&off| off > allowed) {
                strays.sides
            } else {
                sags
            };
            let worst = needs.into_iter().fold(0.0, f64::max);
            for key in (0..3)
                .filter(|&side| needs[side] >= SPLIT_SHARE * worst)
                .map(|side| triangle.key(side))
            {
                middles.entry(key).or_insert_with(|| {
                    self.vertices.push(self.arcs[&key].middle);
                    self.vertices.len() as u32 - 1
                });
            }
        }
        middles
    }

    fn split(&mut self, middles: &FxHashMap<SideKey, u32>) {
        let mut waiting = std::mem::take(&mut self.triangles);
        waiting.reverse();
        while let Some(triangle) = waiting.pop() {
            let corners = self.corners(&triangle);
            let length = |side: usize| corners[side].distance(corners[(side + 1) % 3]);
            let marked = (0..3).filter_map(|side| Some((side, *middles.get(&triangle.key(side))?)));
            match marked.max_by(|a, b| length(a.0).total_cmp(&length(b.0))) {
                Some((side, middle)) => {
                    waiting.extend(self.halves(&triangle, side, middle, length(side)))
                }
                None => self.triangles.push(triangle),
            }
        }
    }

    /// In each half, the vertex `middle` replaces one end of `side`.
    fn halves(&self, whole: &Triangle, side: usize, middle: u32, length: f64) -> [Triangle; 2] {
        let guess = self.exact.half_way(&whole.facet, side, length);
        let at = self
            .exact
            .locate(whole.facet.face, self.vertices[middle as usize], guess);
        [0, 1].map(|end| {
            let (mut half, replaced) = (
                Triangle {
                    strays: None,
                    ..*whole
                },
                (side + end) % 3,
            );
            (half.corners[replaced], half.facet.at[replaced]) = (middle, at);
            if let Some(along) = &mut half.facet.sides[side] {
                along.parameters[end] = along.parameters[0].midpoint(along.parameters[1]);
            }
            let inner = (side + 2 - end) % 3;
            (half.facet.sides[inner], half.carriers[inner]) =
                (None, Carrier::Face(whole.facet.face));
            half
        })
    }

    /// A warning that names the worst place, if the tolerance is not met everywhere.
    fn shortfall(&self, tolerance: f64) -> Option<String> {
        let measured = self
            .triangles
            .iter()
            .filter_map(|triangle| Some((triangle.strays?, triangle.facet.face)));
        let off = |strays: &Strays| strays.worst().max(strays.gap);
        let (strays, face) = measured
            .filter(|(strays, _)| off(strays) > tolerance)
            .max_by(|a, b| off(&a.0).total_cmp(&off(&b.0)))?;
        let cause = match strays.worst() <= tolerance + strays.gap {
            true => format!("its own edges miss it by {:.4} mm in the file", strays.gap),
            false => "splitting them further did not help".into(),
        };
        Some(format!(
            "The patches are up to {:.4} mm from face {}: {cause}.",
            off(&strays),
            self.exact.brep.faces[face].label
        ))
    }
}
