//! Heaps of loose faces for tests.

use glam::{DAffine3, DVec3};

use crate::geometry::nurbs::{Curve, Frame, Surface};
use crate::model::brep::{Body, Brep};

/// One flat face that runs counter-clockwise round `corners`, as a body that is not closed.
pub fn polygon(corners: &[DVec3]) -> Brep {
    let mut brep = Brep::default();
    let side = |index: usize| {
        brep.edge(
            Curve::through(corners[index], corners[(index + 1) % corners.len()]),
            [0.0, 1.0],
        )
    };
    let coedges = (0..corners.len()).map(side).collect();
    let normal = (1..corners.len() - 1)
        .map(|i| (corners[i] - corners[0]).cross(corners[i + 1] - corners[0]))
        .sum();
    brep.face(
        Surface::Plane(Frame::new(corners[0], normal, DVec3::X)),
        true,
        vec![coedges],
    );
    brep.bodies.push(Body {
        faces: vec![0],
        closed: false,
        declared_solid: false,
    });
    brep
}

/// The bottom, the top and then the sides of an upright prism over a counter-clockwise `plan`.
pub fn prism(plan: &[[f64; 2]], [bottom, top]: [f64; 2]) -> Vec<Brep> {
    let at = |index: usize, z: f64| {
        DVec3::new(plan[index % plan.len()][0], plan[index % plan.len()][1], z)
    };
    let caps = [
        (0..plan.len()).rev().map(|i| at(i, bottom)).collect(),
        (0..plan.len()).map(|i| at(i, top)).collect(),
    ];
    let sides =
        (0..plan.len()).map(|i| vec![at(i, bottom), at(i + 1, bottom), at(i + 1, top), at(i, top)]);
    caps.into_iter()
        .chain(sides)
        .map(|corners: Vec<DVec3>| polygon(&corners))
        .collect()
}

pub fn cuboid([x, y, z]: [f64; 3], [to_x, to_y, to_z]: [f64; 3]) -> Vec<Brep> {
    prism(&[[x, y], [to_x, y], [to_x, to_y], [x, to_y]], [z, to_z])
}

/// Each face of `solid` by itself.
pub fn taken_apart(solid: &Brep) -> Vec<Brep> {
    let alone = |face: usize| Brep {
        bodies: vec![Body {
            faces: vec![face],
            closed: false,
            declared_solid: false,
        }],
        ..solid.clone()
    };
    (0..solid.faces.len())
        .map(alone)
        .map(super::without_unused)
        .collect()
}

/// Moves each flat face by `distance` along its outward normal.
pub fn blown_apart(faces: Vec<Brep>, distance: f64) -> Vec<Brep> {
    let moved = |brep: Brep| match brep.faces[0].surface {
        Surface::Plane(frame) => {
            let outward = if brep.faces[0].same_sense {
                frame.z
            } else {
                -frame.z
            };
            brep.transformed(&DAffine3::from_translation(outward * distance))
        }
        _ => brep,
    };
    faces.into_iter().map(moved).collect()
}

/// Turns every second face inside out.
pub fn jumbled(mut faces: Vec<Brep>) -> Vec<Brep> {
    faces
        .iter_mut()
        .step_by(2)
        .for_each(|brep| brep.faces[0].flip());
    faces
}

/// All the faces as one body that is not closed.
pub fn heap(faces: Vec<Brep>) -> Brep {
    let mut heap = Brep::default();
    faces.into_iter().for_each(|face| heap.append(face));
    heap.bodies = vec![Body {
        faces: (0..heap.faces.len()).collect(),
        closed: false,
        declared_solid: false,
    }];
    heap
}
