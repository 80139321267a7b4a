//! Bends each edge of a mesh onto the surfaces on both sides of it.

use glam::{DMat3, DVec3, DVec4};

use super::facets::{Facets, previous_side};
use super::freeform::Freeform;
use super::primitive::Primitive;
use super::recognise::{Recognised, recognise};
use crate::model::steiner::{Bend, Patch, off_chord};

/// Surfaces that meet at a sine below this are tangent: their intersection is lost in the errors of the fits.
const TANGENT_SINE: f64 = 0.08;

/// No arc's middle leaves that of its chord by more than this share of the chord, which is a turn of about 90 degrees.
/// An intersection that asks for more has jumped to another branch.
const MOST_BOW: f64 = 0.2;

/// Nor does it sag by more than this many times what the hinges beside it show. The rim of a cone that rises at 10
/// degrees needs 6; with no limit, surfaces that nearly graze each other bow a long edge by millimetres.
const BOW_LIMIT: f64 = 6.5;

/// Tangent primitives agree on their common edge to a few hundredths of its sag. This share is a contradiction.
const DISAGREEMENT: f64 = 0.25;

/// The intersection starts within a sag of its answer, so Newton's method is at rounding after this many rounds.
const ROUNDS: usize = 4;

/// The smooth surface on one side of an edge.
#[derive(Clone, Copy)]
enum Surface<'a> {
    Flat { normal: DVec3 },
    Free { bend: Bend, normal: DVec3 },
    Known(&'a Primitive),
}

/// One patch for each triangle, with the same corners.
pub fn patches(facets: &Facets) -> Vec<Patch> {
    let recognised = recognise(facets);
    let freeform = Freeform::new(facets, &recognised);
    let mut patches: Vec<Patch> = (0..facets.mesh.triangles.len())
        .map(|t| Patch::flat(facets.corners(t)))
        .collect();
    for side in 0..3 * patches.len() {
        let Some(twin) = facets.twin(side).filter(|&twin| twin > side) else {
            continue;
        };
        let (a, b) = patches[side / 3].ends(side % 3);
        let surfaces = [side, twin].map(|side| surface(facets, &recognised, &freeform, side));
        let evident = |side: usize| match recognised.claimed[facets.of_side(side)] {
            Some(id) => recognised.sags[id as usize],
            None => freeform.evident_sag(facets, side),
        };
        // Inside one primitive an arc may also swerve along the surface, as a cone's diagonals do, within its triangles.
        let [left, right] = [side, twin].map(|side| recognised.claimed[facets.of_side(side)]);
        let height =
            |side: usize| off_chord(a, facets.point(facets.ends(previous_side(side))[0]), b);
        let swerve = if left.is_some() && left == right {
            height(side).min(height(twin))
        } else {
            0.0
        };
        let most_bow =
            (MOST_BOW * a.distance(b)).min(swerve + BOW_LIMIT * evident(side).max(evident(twin)));
        if let Some(bend) = (Edge {
            a,
            b,
            noise: facets.noise,
            most_bow,
        })
        .bend(surfaces)
        {
            patches[side / 3].bends[side % 3] = bend;
            patches[twin / 3].bends[twin % 3] = bend;
        }
    }
    patches
}

/// How far the middle of any of the mesh's `patches`, or of any of their sides, is from the triangles.
pub fn moved(facets: &Facets, patches: &[Patch]) -> f64 {
    let normal = |side: usize| facets.all[facets.of_side(side)].normal;
    let from_triangle = |side: usize| {
        let patch = &patches[side / 3];
        let (a, b) = patch.ends(side % 3);
        let offset = patch.shoulder(side % 3) - a;
        let is_over_it = normal(side).cross(b - a).dot(offset) > 0.0;
        if is_over_it {
            normal(side).dot(offset).abs()
        } else {
            patch.sag(side % 3)
        }
    };
    let sides = (0..3 * patches.len())
        .filter_map(|side| Some(from_triangle(side).min(from_triangle(facets.twin(side)?))));
    let middles = patches.iter().map(Patch::lift);
    sides.chain(middles).fold(0.0, f64::max)
}

fn surface<'a>(
    facets: &Facets,
    recognised: &'a Recognised,
    freeform: &Freeform,
    side: usize,
) -> Surface<'a> {
    let facet = facets.of_side(side);
    match recognised.claimed[facet] {
        Some(id) => Surface::Known(&recognised.primitives[id as usize]),
        None if freeform.curved[facet] => {
            let (bend, normal) = freeform.bend(facets, side);
            Surface::Free { bend, normal }
        }
        None => Surface::Flat {
            normal: facets.all[facet].normal,
        },
    }
}

struct Edge {
    a: DVec3,
    b: DVec3,
    noise: f64,
    /// How far the middle of its arc may be from that of its chord.
    most_bow: f64,
}

impl Edge {
    /// The arc that lies on both surfaces, or None if the edge stays straight.
    fn bend(&self, [left, right]: [Surface; 2]) -> Option<Bend> {
        let (leader, other) = if self.rank(&left) >= self.rank(&right) {
            (left, right)
        } else {
            (right, left)
        };
        let (own, apex) = match leader {
            Surface::Flat { .. } => return None,
            Surface::Free { bend, .. } => (bend, None),
            Surface::Known(primitive) => (primitive.bend(self.a, self.b), primitive.apex()),
        };
        let shoulder = own.shoulder(self.a, self.b);
        let ((_, normal), (off, other_normal)) =
            (self.probe(&leader, shoulder), self.probe(&other, shoulder));
        let met = match apex {
            _ if off.abs() <= self.noise || normal.cross(other_normal).length() < TANGENT_SINE => {
                None
            }
            Some(apex) => self.slide(own, apex, &other),
            None => self.intersect(shoulder, &leader, &other),
        };
        let mut bend = met.unwrap_or_else(|| self.milder(own, off, &other));
        if let Surface::Flat { .. } = other {
            let (off, normal) = self.probe(&other, bend.control);
            bend.control -= normal * off;
        }
        (bend.weight > 0.0 && bend.sag(self.a, self.b) <= self.most_bow).then_some(bend)
    }

    /// Where two primitives neither cross nor agree, one of them is wrong, and the flatter arc does less harm.
    fn milder(&self, own: Bend, off: f64, other: &Surface) -> Bend {
        let Surface::Known(primitive) = other else {
            return own;
        };
        let (rival, sag) = (primitive.bend(self.a, self.b), own.sag(self.a, self.b));
        if off.abs() > DISAGREEMENT * sag && rival.sag(self.a, self.b) < sag {
            rival
        } else {
            own
        }
    }

    /// Which surface's own arc is the one to start from: the most exact kind, and of two cones the more curved.
    fn rank(&self, surface: &Surface) -> (u8, f64) {
        match surface {
            Surface::Flat { .. } => (0, 0.0),
            Surface::Free { .. } => (1, 0.0),
            Surface::Known(Primitive::Sphere { .. }) => (2, 0.0),
            Surface::Known(Primitive::Torus(..)) => (3, 0.0),
            Surface::Known(cone) => (4, -cone.half_turn_cosine(self.a, self.b)),
        }
    }

    /// The signed distance of `point` from a surface that is shifted to pass through the edge's ends, and its normal.
    fn probe(&self, surface: &Surface, point: DVec3) -> (f64, DVec3) {
        let plane = |through: DVec3, normal: DVec3| {
            let normal = normal.reject_from(self.b - self.a).normalize_or_zero();
            (normal.dot(point - through), normal)
        };
        match *surface {
            Surface::Flat { normal } => plane(self.a, normal),
            Surface::Free { bend, normal } => plane(bend.shoulder(self.a, self.b), normal),
            Surface::Known(primitive) => {
                let missed = primitive
                    .distance(self.a)
                    .midpoint(primitive.distance(self.b));
                (primitive.distance(point) - missed, primitive.normal(point))
            }
        }
    }

    /// Slides an arc over its cone, towards the apex or away, until its middle is on the other surface too.
    fn slide(&self, mut bend: Bend, apex: DVec4, other: &Surface) -> Option<Bend> {
        for _ in 0..ROUNDS {
            let shoulder = bend.shoulder(self.a, self.b);
            let (off, normal) = self.probe(other, shoulder);
            let speed = normal.dot(apex.truncate() - shoulder * apex.w) / (1.0 + bend.weight);
            let pulled = bend.control.extend(1.0) * bend.weight - apex * (off / speed);
            bend = Bend {
                control: pulled.truncate() / pulled.w,
                weight: pulled.w,
            };
        }
        (bend.weight > 0.0 && self.is_near(bend.shoulder(self.a, self.b))).then_some(bend)
    }

    /// The round arc whose middle is on both surfaces.
    fn intersect(&self, mut shoulder: DVec3, first: &Surface, second: &Surface) -> Option<Bend> {
        for _ in 0..ROUNDS {
            let ((off, normal), (other_off, other_normal)) =
                (self.probe(first, shoulder), self.probe(second, shoulder));
            let rows = DMat3::from_cols(normal, other_normal, self.b - self.a).transpose();
            shoulder -= rows.inverse() * DVec3::new(off, other_off, 0.0);
        }
        self.is_near(shoulder)
            .then(|| Bend::round(self.a, shoulder, self.b))
    }

    fn is_near(&self, shoulder: DVec3) -> bool {
        let near_middle =
            shoulder.distance(self.a.midpoint(self.b)) <= MOST_BOW * self.a.distance(self.b);
        near_middle && off_chord(self.a, shoulder, self.b) <= self.most_bow
    }
}
