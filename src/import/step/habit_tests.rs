//! What CAD programs write beside the standard, or against it.

use glam::{DAffine3, DVec2, DVec3};

use super::tests::{can, extruded, finish, line, model};
use crate::geometry::Region;
use crate::model::Geometry;
use crate::samples::step::{Id, StepWriter, list};
use crate::section::{Cut, cut};

/// How the edge along an arc is written.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Written {
    Rightly,
    VerticesExchanged,
    SenseWrong,
    /// The edge is right, and its loops say that they run the other way along it.
    UsedBackwards,
}

/// A slice of a cake of radius 10 and height 8, from the angle 0 to `sweep`. `rim` adds its closed curve at a height.
fn cake(sweep: f64, arcs: [Written; 2], rim: fn(&mut StepWriter, f64) -> Id) -> String {
    let mut file = StepWriter::default();
    let plan = [
        DVec2::ZERO,
        DVec2::X * 10.0,
        DVec2::from_angle(sweep) * 10.0,
    ];
    let corners = [0.0, 8.0].map(|z| plan.map(|corner| corner.extend(z)));
    let straight = |file: &mut StepWriter, from: DVec3, to: DVec3| {
        let (curve, from, to) = (
            line(file, from, to - from),
            file.vertex(from),
            file.vertex(to),
        );
        file.add(&format!("EDGE_CURVE('',{from},{to},{curve},.T.)"))
    };
    let [low, high] = [0, 1].map(|level| {
        let [centre, first, last] = corners[level];
        let (curve, from, to) = (
            rim(&mut file, centre.z),
            file.vertex(first),
            file.vertex(last),
        );
        let arc = file.add(&match arcs[level] {
            Written::VerticesExchanged => format!("EDGE_CURVE('',{to},{from},{curve},.T.)"),
            Written::SenseWrong => format!("EDGE_CURVE('',{from},{to},{curve},.F.)"),
            _ => format!("EDGE_CURVE('',{from},{to},{curve},.T.)"),
        });
        [
            (straight(&mut file, centre, first), true),
            (arc, arcs[level] != Written::UsedBackwards),
            (straight(&mut file, last, centre), true),
        ]
    });
    let back = |(edge, forward): (Id, bool)| (edge, !forward);
    let posts = [0, 1, 2].map(|it| (straight(&mut file, corners[0][it], corners[1][it]), true));
    let [bed, lid] = corners.map(|level| file.upright("PLANE", level[0], ""));
    let mut faces = vec![
        file.face(bed, false, &[&[low[2], low[1], low[0]].map(back)]),
        file.face(lid, true, &[&high]),
    ];
    for side in 0..3 {
        let (from, to) = (corners[0][side], corners[0][(side + 1) % 3]);
        let surface = if side == 1 {
            file.upright("CYLINDRICAL_SURFACE", DVec3::ZERO, ",10.")
        } else {
            let foot = line(&mut file, from, to - from);
            extruded(&mut file, foot)
        };
        let (up, down) = (posts[(side + 1) % 3], back(posts[side]));
        faces.push(file.face(surface, true, &[&[low[side], up, back(high[side]), down]]));
    }
    let solid = file.solid(&faces);
    finish(file, &[solid])
}

fn circle(file: &mut StepWriter, z: f64) -> Id {
    file.upright("CIRCLE", DVec3::Z * z, ",10.")
}

/// The same circle as a B-spline, which starts on the y axis.
fn spline_circle(file: &mut StepWriter, z: f64) -> Id {
    let square = [
        (0, 1),
        (-1, 1),
        (-1, 0),
        (-1, -1),
        (0, -1),
        (1, -1),
        (1, 0),
        (1, 1),
        (0, 1),
    ];
    let points =
        square.map(|(x, y)| file.point(DVec3::new(10.0 * f64::from(x), 10.0 * f64::from(y), z)));
    let w = std::f64::consts::FRAC_1_SQRT_2;
    file.add(&format!(
        "(B_SPLINE_CURVE(2,{},.UNSPECIFIED.,.T.,.F.)B_SPLINE_CURVE_WITH_KNOTS((3,2,2,2,3),(0.,1.,2.,3.,4.),.UNSPECIFIED.)\
         RATIONAL_B_SPLINE_CURVE((1.,{w},1.,{w},1.,{w},1.,{w},1.))REPRESENTATION_ITEM(''))",
        list(&points)
    ))
}

/// The volume of layers that cross the arcs.
fn tilted_volume(text: &str) -> f64 {
    let model = Geometry::Brep(model(text)).transformed(&DAffine3::from_rotation_x(0.8));
    let heights: Vec<f64> = (-100..150).map(|it| 0.1 * f64::from(it) + 0.03).collect();
    let mut warnings = Vec::new();
    let sections = cut(&model, &Cut::new(&heights, 0.002), &mut warnings).unwrap();
    assert_eq!(warnings, [""; 0]);
    let regions = sections.iter().flat_map(|section| &section.regions);
    0.1 * regions.map(Region::area).sum::<f64>()
}

#[test]
fn an_arc_is_the_part_of_its_curve_that_its_faces_agree_with() {
    use Written::*;
    type Rim = fn(&mut StepWriter, f64) -> Id;
    let cases: [([Written; 2], Rim); 8] = [
        ([Rightly, Rightly], circle),
        ([VerticesExchanged, Rightly], circle),
        ([VerticesExchanged, VerticesExchanged], circle),
        ([Rightly, SenseWrong], circle),
        ([UsedBackwards, Rightly], circle),
        ([UsedBackwards, UsedBackwards], circle),
        ([Rightly, VerticesExchanged], spline_circle),
        ([UsedBackwards, Rightly], spline_circle),
    ];
    for (arcs, rim) in cases {
        for sweep in [0.6, 4.5] {
            let volume = tilted_volume(&cake(sweep, arcs, rim));
            let error = volume / (400.0 * sweep) - 1.0;
            assert!(error.abs() < 0.002, "{arcs:?} over {sweep}: {volume}");
        }
    }
}

#[test]
fn a_part_lies_in_the_frame_that_it_was_exported_in() {
    let mut file = StepWriter::default();
    let solid = can(&mut file);
    let home = file.axes(DVec3::ZERO, DVec3::Z, DVec3::X);
    let frame = file.axes(DVec3::Z * 3.0, DVec3::Y, DVec3::X);
    let bounds = model(&finish(file, &[solid, frame, home])).bounds();
    assert!(bounds.min.distance(DVec3::new(-5.0, 0.0, -2.0)) < 1e-9);
    assert!(bounds.max.distance(DVec3::new(5.0, 8.0, 8.0)) < 1e-9);
}

#[test]
fn datums_and_the_frames_of_components_move_nothing() {
    for is_component in [false, true] {
        let mut file = StepWriter::default();
        let (solid, context) = (can(&mut file), file.millimetres());
        let home = file.axes(DVec3::ZERO, DVec3::Z, DVec3::X);
        let frame = file.axes(DVec3::Z * 3.0, DVec3::Y, DVec3::X);
        if is_component {
            let part = file.add(&format!(
                "SHAPE_REPRESENTATION('',({solid},{frame}),{context})"
            ));
            let map = file.add(&format!("REPRESENTATION_MAP({home},{part})"));
            let item = file.add(&format!("MAPPED_ITEM('',{map},{home})"));
            file.product("assembly", &[item], context);
        } else {
            let datums = file.add(&format!("SHAPE_REPRESENTATION('',({frame}),{context})"));
            let [_, part] = file.product("part", &[solid], context);
            file.add(&format!(
                "SHAPE_REPRESENTATION_RELATIONSHIP('','',{part},{datums})"
            ));
        }
        assert_eq!(model(&file.finish()).bounds().heights(), [0.0, 8.0]);
    }
}

#[test]
fn a_fault_that_cannot_be_mended_is_named() {
    let text = cake(0.6, [Written::Rightly; 2], |file, z| circle(file, z + 1.0));
    let mut warnings = Vec::new();
    super::read(&text, &mut warnings).unwrap();
    let expected = "of body 1 (\"part\") has edges that miss each other by 1.00 mm";
    assert!(warnings.concat().contains(expected), "{warnings:?}");
}
