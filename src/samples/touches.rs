//! A STEP file of five turned solids. The planes at 0 and at 6 mm each touch them in all four ways.

use glam::DVec3;

use super::step::{Id, StepWriter};

/// A point on a solid's axis, and the direction of the axis.
type Axis = [DVec3; 2];

/// A curve or surface about `axis`, with the `sizes` that follow its placement.
fn about(file: &mut StepWriter, [origin, axis]: Axis, kind: &str, sizes: &[f64]) -> Id {
    let axes = file.axes(origin, axis, DVec3::Y);
    let sizes: Vec<String> = sizes.iter().map(|size| format!(",{size:?}")).collect();
    file.add(&format!("{kind}('',{axes}{})", sizes.concat()))
}

fn circles(file: &mut StepWriter, axis: Axis, radii: &[f64]) -> Vec<Id> {
    let edge = |&radius: &f64| {
        let curve = about(file, axis, "CIRCLE", &[radius]);
        file.closed_edge(curve, axis[0] + DVec3::Y * radius)
    };
    radii.iter().map(edge).collect()
}

/// A face that runs along the first of its circles `forward`, and the other way along the second if it has one.
fn between(file: &mut StepWriter, surface: Id, same_sense: bool, rims: &[Id], forward: bool) -> Id {
    let rims: Vec<(Id, bool)> = rims.iter().copied().zip([forward, !forward]).collect();
    file.face(surface, same_sense, &rims.chunks(1).collect::<Vec<_>>())
}

/// A ball or a torus, as an upper and a lower half.
pub fn round(
    file: &mut StepWriter,
    centre: DVec3,
    kind: &str,
    sizes: &[f64],
    equators: &[f64],
) -> Id {
    let (surface, rims) = (
        about(file, [centre, DVec3::Z], kind, sizes),
        circles(file, [centre, DVec3::Z], equators),
    );
    let halves = [true, false].map(|upper| between(file, surface, true, &rims, upper));
    file.solid(&halves)
}

/// A cylinder, or a tube if it has a second radius.
pub fn cylinder(file: &mut StepWriter, axis: Axis, length: f64, radii: &[f64]) -> Id {
    let ends = [axis, [axis[0] + axis[1] * length, axis[1]]];
    let rims = ends.map(|end| circles(file, end, radii));
    let mut faces = Vec::new();
    for (index, (&radius, outer)) in radii.iter().zip([true, false]).enumerate() {
        let wall = about(file, axis, "CYLINDRICAL_SURFACE", &[radius]);
        faces.push(between(
            file,
            wall,
            outer,
            &[rims[0][index], rims[1][index]],
            outer,
        ));
    }
    for ((end, rims), is_top) in ends.into_iter().zip(&rims).zip([false, true]) {
        let plane = about(file, end, "PLANE", &[]);
        faces.push(between(file, plane, is_top, rims, is_top));
    }
    file.solid(&faces)
}

/// A ball, a lying cylinder, a torus and a washer, each 6 mm tall, and a tall ball that the plane at 6 mm crosses.
pub fn touches() -> String {
    let mut file = StepWriter::default();
    let solids = [
        round(
            &mut file,
            DVec3::new(-16.0, 12.0, 3.0),
            "SPHERICAL_SURFACE",
            &[3.0],
            &[3.0],
        ),
        cylinder(
            &mut file,
            [DVec3::new(-22.0, -12.0, 3.0), DVec3::X],
            14.0,
            &[3.0],
        ),
        round(
            &mut file,
            DVec3::new(18.0, 12.0, 3.0),
            "TOROIDAL_SURFACE",
            &[6.0, 3.0],
            &[9.0, 3.0],
        ),
        cylinder(
            &mut file,
            [DVec3::new(18.0, -12.0, 0.0), DVec3::Z],
            6.0,
            &[7.0, 3.0],
        ),
        round(
            &mut file,
            DVec3::new(0.0, 0.0, 10.0),
            "SPHERICAL_SURFACE",
            &[10.0],
            &[10.0],
        ),
    ];
    let context = file.millimetres();
    file.product("Touches", &solids, context);
    file.finish()
}
