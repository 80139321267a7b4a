//! Makes the loops of a face run with the face on their left.

use glam::DVec2;

use super::Hint;
use crate::geometry::nurbs::{Projector, Surface};
use crate::geometry::polyline::signed_area;
use crate::model::brep::{Brep, Domain, reversed};

/// How closely loops are followed, as a share of their face's size. It only has to keep holes apart.
const TRIM_SHARE: f64 = 1e-3;

pub fn domain(brep: &Brep, face: usize) -> Domain {
    Domain::new(brep, face, TRIM_SHARE * brep.face_size(face))
}

pub fn settle(brep: &mut Brep, face: usize, hint: Hint) {
    let domain = domain(brep, face);
    let face = &mut brep.faces[face];
    let other_side = allows_both_sides(&face.surface) && contradicts(hint, &domain, &face.surface);
    for (coedges, boundary) in face.loops.iter_mut().zip(&domain.loops) {
        if (boundary.face_on_left != face.same_sense) != other_side {
            *coedges = reversed(coedges);
        }
    }
}

/// Whether the surface has no open border, so that the same loops bound two faces.
fn allows_both_sides(surface: &Surface) -> bool {
    let periods = surface.periods();
    periods != [None; 2]
        && (0..2).all(|axis| periods[axis].is_some() || surface.poles(axis) == [true; 2])
}

fn contradicts(hint: Hint, domain: &Domain, surface: &Surface) -> bool {
    match (hint, domain.loops.first()) {
        (Hint::Point(point), _) => !domain.contains(Projector::new(surface).closest(point)),
        (Hint::FirstLoop, Some(outer)) => {
            let ring: Vec<DVec2> = outer.nodes.iter().map(|node| node.at).collect();
            let closes = ring
                .first()
                .zip(ring.last())
                .is_some_and(|(first, last)| first.abs_diff_eq(*last, 1e-9));
            closes && (signed_area(&ring) > 0.0) != outer.face_on_left
        }
        _ => false,
    }
}
