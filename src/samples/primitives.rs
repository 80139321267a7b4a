//! A box, a cylinder and a sphere as STEP files, so that they are as exact as any other CAD.

use glam::DVec3;

use super::step::{Id, StepWriter, list};
use super::touches::{cylinder, round};

/// Each fills a cube of this size around the origin.
pub const SIZE_MM: f64 = 10.0;

/// A simple solid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Primitive {
    Box,
    /// About Z.
    Cylinder,
    Sphere,
}

impl Primitive {
    pub fn name(self) -> &'static str {
        match self {
            Self::Box => "Box",
            Self::Cylinder => "Cylinder",
            Self::Sphere => "Sphere",
        }
    }

    pub fn to_step(self) -> String {
        let (mut file, half) = (StepWriter::default(), SIZE_MM / 2.0);
        let solid = match self {
            Self::Box => cube(&mut file, half),
            Self::Cylinder => {
                cylinder(&mut file, [DVec3::NEG_Z * half, DVec3::Z], SIZE_MM, &[half])
            }
            Self::Sphere => round(
                &mut file,
                DVec3::ZERO,
                "SPHERICAL_SURFACE",
                &[half],
                &[half],
            ),
        };
        let context = file.millimetres();
        file.product(self.name(), &[solid], context);
        file.finish()
    }
}

fn cube(file: &mut StepWriter, half: f64) -> Id {
    let mut faces = Vec::new();
    for axis in 0..3 {
        for side in [-1.0, 1.0] {
            let (normal, across) = (side * DVec3::AXES[axis], DVec3::AXES[(axis + 1) % 3]);
            let up = normal.cross(across);
            let corners = [across + up, up - across, -across - up, across - up]
                .map(|corner| file.point(half * (normal + corner)));
            let outline = file.add(&format!("POLY_LOOP('',{})", list(&corners)));
            let bound = file.add(&format!("FACE_OUTER_BOUND('',{outline},.T.)"));
            let axes = file.axes(half * normal, normal, across);
            let plane = file.add(&format!("PLANE('',{axes})"));
            faces.push(file.add(&format!("FACE_SURFACE('',({bound}),{plane},.T.)")));
        }
    }
    file.solid(&faces)
}
