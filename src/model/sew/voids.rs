//! Turns the voids of closed bodies inwards. Some CAD programs reverse a void twice, so that it reads as material.

use super::enclosure::{measure, triangulate};
use super::shells::{self, Shell};
use crate::model::brep::Brep;

/// How closely triangles follow a void, as a share of its size. Much coarser, and a thin curved slit could measure
/// with the wrong sign.
const CHORD_SHARE: f64 = 2e-4;

pub fn turn_inwards(brep: &mut Brep) {
    let (mut faces, mut body_of) = (Vec::new(), vec![0; brep.faces.len()]);
    for (index, body) in brep
        .bodies
        .iter()
        .enumerate()
        .filter(|(_, body)| body.closed)
    {
        faces.extend(&body.faces);
        body.faces.iter().for_each(|&face| body_of[face] = index);
    }
    let mut shells = shells::find(brep, &faces);
    shells.retain(|shell| shell.closed);
    for shells in shells
        .chunk_by(|a, b| body_of[a.faces[0].0] == body_of[b.faces[0].0])
        .filter(|it| it.len() > 1)
    {
        let sizes: Vec<f64> = shells
            .iter()
            .map(|shell| brep.size_of(&shell.indices()))
            .collect();
        let outer = sizes.iter().copied().fold(0.0, f64::max);
        for (void, size) in shells.iter().zip(sizes).filter(|&(_, size)| size < outer) {
            let as_read = Shell {
                faces: void.faces.iter().map(|&(face, _)| (face, false)).collect(),
                closed: true,
            };
            if measure(&triangulate(brep, &[as_read], CHORD_SHARE * size).concat()).0 > 0.0 {
                void.faces
                    .iter()
                    .for_each(|&(face, _)| brep.faces[face].flip());
            }
        }
    }
}
