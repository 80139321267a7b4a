use std::f64::consts::PI;

use glam::{DAffine3, DVec2, DVec3};

use super::fixtures::{Writer, list};
use super::{read, recognises};
use crate::geometry::Region;
use crate::geometry::nurbs::Surface;
use crate::model::Geometry;
use crate::model::brep::Brep;
use crate::section::{self, Cut};

const MM: &str = "1.,2,2HMM";

/// Reads a file that must sew shut, and checks the area of its section at `z`.
#[track_caller]
fn assert_section(file: &Writer, z: f64, expected: f64) -> Brep {
    let mut warnings = Vec::new();
    let model = read(&file.text(MM), &mut warnings).unwrap();
    let sections = section::cut(
        &Geometry::Brep(model.clone()),
        &Cut::new(&[z], 1e-4),
        &mut warnings,
    )
    .unwrap();
    let area: f64 = sections[0].regions.iter().map(Region::area).sum();
    assert!(
        warnings.is_empty() && (area - expected).abs() < 0.02,
        "{area}, not {expected}; {warnings:?}"
    );
    model
}

fn error(text: &str) -> String {
    read(text, &mut Vec::new()).unwrap_err().to_string()
}

/// Extrudes the curve that `outline` adds at a height, from 0 to 10, and returns the three faces.
fn extrude(
    file: &mut Writer,
    start: [f64; 2],
    outline: impl Fn(&mut Writer, f64) -> usize,
) -> [usize; 3] {
    let [bottom, top] = [0.0, 10.0].map(|z| outline(file, z));
    [
        file.add(format!("122,{bottom},{},10", list(start))),
        file.cap(bottom, 0.0),
        file.cap(top, 10.0),
    ]
}

fn rod(file: &mut Writer) -> [usize; 3] {
    extrude(file, [5.0, 0.0], |file, z| file.circle(5.0, z))
}

/// A half circle of radius 10 in the plane y = 0, from the south pole to the north.
fn meridian(file: &mut Writer) -> usize {
    let upright = file.add("124,1,0,0,0,0,0,-1,0,0,1,0,0");
    file.add_with(0, upright, "100,0,0,0,0,-10,0,10")
}

#[test]
fn a_tabulated_circle_is_a_true_cylinder() {
    let mut file = Writer::default();
    rod(&mut file);
    assert!(recognises(&file.text(MM)) && !recognises("solid S1\n"));
    assert!(matches!(
        assert_section(&file, 3.0, 25.0 * PI).faces[0].surface,
        Surface::Cone { slope: 0.0, .. }
    ));
}

#[test]
fn every_kind_of_curve_can_be_extruded() {
    type Outline = fn(&mut Writer, f64) -> usize;
    fn closed(file: &mut Writer, arch: usize, z: f64) -> usize {
        let chord = file.line([-2.0, 0.0, z], [2.0, 0.0, z]);
        file.add(format!("102,2,{arch},{chord}"))
    }
    let ellipse: Outline = |file, z| file.add_with(1, 0, format!("104,9,0,4,0,0,-36,{z},2,0,2,0"));
    let triangle: Outline = |file, z| file.add_with(63, 0, format!("106,1,4,{z},2,0,0,4,-2,0,2,0"));
    // Each of these three is the parabola y = 4 - x².
    let conic: Outline = |file, z| {
        let arch = file.add_with(3, 0, format!("104,1,0,0,0,1,-4,{z},2,0,-2,0"));
        closed(file, arch, z)
    };
    let powers: Outline = |file, z| {
        let arch = file.add(format!("112,3,1,2,1,0,4,2,-1,0,0,0,4,-1,0,{z},0,0,0"));
        closed(file, arch, z)
    };
    let b_spline: Outline = |file, z| {
        let arch = file.add(format!(
            "126,2,2,1,0,1,0,0,0,0,1,1,1,1,1,1,2,0,{z},0,8,{z},-2,0,{z},0,1"
        ));
        closed(file, arch, z)
    };
    let arch = 32.0 / 3.0;
    for (outline, area) in [
        (ellipse, 6.0 * PI),
        (triangle, 8.0),
        (conic, arch),
        (powers, arch),
        (b_spline, arch),
    ] {
        let mut file = Writer::default();
        extrude(&mut file, [2.0, 0.0], outline);
        assert_section(&file, 3.0, area);
    }
}

#[test]
fn ruled_surfaces_join_their_rails() {
    for (form, reversed) in [(0, 0), (1, 0), (0, 1)] {
        let mut file = Writer::default();
        let turned_over = if reversed == 1 {
            file.add("124,1,0,0,0,0,-1,0,0,0,0,-1,20")
        } else {
            0
        };
        let (bottom, top) = (
            file.circle(6.0, 0.0),
            file.add_with(0, turned_over, "100,10,0,0,2,0,2,0"),
        );
        file.add_with(form, 0, format!("118,{bottom},{top},{reversed},0"));
        file.cap(bottom, 0.0);
        file.cap(top, 10.0);
        assert_section(&file, 5.0, 16.0 * PI);
    }
}

#[test]
fn revolved_curves_make_balls_cones_and_their_offsets() {
    let mut ball = Writer::default();
    let curve = meridian(&mut ball);
    let surface = ball.revolve(curve);
    assert!(matches!(
        assert_section(&ball, 6.0, 64.0 * PI).faces[0].surface,
        Surface::Torus { major: 0.0, .. }
    ));
    ball.add(format!("140,-1,0,0,2,{surface}"));
    assert_section(&ball, 6.0, 108.0 * PI);

    let mut cone = Writer::default();
    let profile = cone.add_with(12, 0, "106,2,3,0,0,0,8,0,0,0,0,16");
    cone.revolve(profile);
    assert_section(&cone, 6.0, 25.0 * PI);
}

#[test]
fn a_wedge_of_a_ball_is_not_taken_for_the_rest_of_it() {
    let mut file = Writer::default();
    let (curve, axis) = (
        meridian(&mut file),
        file.line([0.0, 0.0, -10.0], [0.0, 0.0, 10.0]),
    );
    file.add(format!("120,{axis},{curve},0,{}", 1.5 * PI));
    let half_disc = file.add(format!("102,2,{curve},{axis}"));
    let quarter_back = file.add("124,0,1,0,0,-1,0,0,0,0,0,1,0");
    for matrix in [0, quarter_back] {
        file.add_with(1, matrix, format!("108,0,1,0,0,{half_disc},0,0,0,0"));
    }
    assert_section(&file, 6.0, 48.0 * PI);
}

#[test]
fn surfaces_are_trimmed_in_space_or_in_parameters() {
    let mut file = Writer::default();
    for radius in [8.0, 3.0] {
        let rim = file.circle(radius, 0.0);
        file.add(format!("122,{rim},{radius},0,10"));
    }
    let bottom = file.square(0.0);
    let [outer, hole] = [0.9, 0.65].map(|u| {
        let curve = file.add(format!("100,0,0.5,0.5,{u},0.5,{u},0.5"));
        file.add(format!("142,1,{bottom},{curve},0,1"))
    });
    file.add(format!("144,{bottom},1,1,{outer},{hole}"));
    let in_powers = |constant: f64, u: f64, v: f64| {
        list([constant, u, 0.0, 0.0, v].into_iter().chain([0.0; 11]))
    };
    let top = [
        in_powers(-10.0, 10.0, 0.0),
        in_powers(-10.0, 0.0, 5.0),
        in_powers(10.0, 0.0, 0.0),
    ];
    let top = file.add(format!("114,3,1,1,1,0,2,0,4,{}", list(top)));
    let rims = [(8.0, 1), (3.0, 2)].map(|(radius, sense)| {
        let curve = file.circle(radius, 10.0);
        file.add(format!("141,0,1,{top},1,{curve},{sense},0"))
    });
    file.add(format!("143,0,{top},2,{}", list(rims)));
    assert_section(&file, 3.0, 55.0 * PI);
}

#[test]
fn a_solid_keeps_its_void_and_a_cone_may_lie_beyond_its_apex() {
    let mut file = Writer::default();
    let (up, down) = (file.add("123,0,0,1"), file.add("123,0,0,-1"));
    let [origin, centre, beyond] = [0, 4, 20].map(|z| file.add(format!("116,0,0,{z},0")));
    let (rim, vertices) = (file.circle(10.0, 0.0), file.add("502,2,10,0,0,0,0,10"));
    let edges = file.add(format!("504,1,{rim},{vertices},1,{vertices},1"));
    let surfaces = [
        format!("194,{beyond},{up},10,45"),
        format!("190,{origin},{down}"),
    ];
    let mut faces = Vec::new();
    for (surface, sense) in surfaces.into_iter().zip([1, 0]) {
        let (surface, around) = (
            file.add(surface),
            file.add(format!("508,1,0,{edges},1,{sense},0")),
        );
        faces.extend([file.add(format!("510,{surface},1,1,{around}")), 1]);
    }
    let ball = file.add(format!("196,{centre},2"));
    let cavity = file.add(format!("510,{ball},0,0"));
    let [outer, void] = [
        format!("514,2,{}", list(faces)),
        format!("514,1,{cavity},1"),
    ]
    .map(|shell| file.add(shell));
    file.add(format!("186,{outer},1,1,{void},0"));
    assert_eq!(assert_section(&file, 4.0, 32.0 * PI).bodies.len(), 1);
}

/// The volume of layers that cross every edge, from a file that must read and cut with no warning.
fn tilted_volume(file: &Writer) -> f64 {
    let mut warnings = Vec::new();
    let model = read(&file.text(MM), &mut warnings).unwrap();
    let model = Geometry::Brep(model.transformed(&DAffine3::from_rotation_x(0.8)));
    let heights: Vec<f64> = (-100..150).map(|it| 0.1 * f64::from(it) + 0.03).collect();
    let sections = section::cut(&model, &Cut::new(&heights, 0.002), &mut warnings).unwrap();
    assert_eq!(warnings, [""; 0]);
    let regions = sections.iter().flat_map(|section| &section.regions);
    0.1 * regions.map(Region::area).sum::<f64>()
}

type Rim = fn(&mut Writer, f64) -> usize;

/// A circle of radius 5 that starts on the x axis: as an arc, as two, and as a B-spline.
const RIMS: [Rim; 3] = [
    |file, z| file.circle(5.0, z),
    |file, z| {
        let halves = [5, -5].map(|x| file.add(format!("100,{z},0,0,{x},0,{},0", -x)));
        file.add(format!("102,2,{}", list(halves)))
    },
    |file, z| {
        let w = std::f64::consts::FRAC_1_SQRT_2;
        let square = [
            "5,0", "5,5", "0,5", "-5,5", "-5,0", "-5,-5", "0,-5", "5,-5", "5,0",
        ];
        let points = list(square.map(|corner| format!("{corner},{z}")));
        file.add(format!(
            "126,8,2,1,1,0,0,0,0,0,1,1,2,2,3,3,4,4,4,1,{w},1,{w},1,{w},1,{w},1,{points},0,4"
        ))
    },
];

#[test]
fn a_closed_edge_need_not_start_at_its_vertex() {
    for rim in RIMS {
        let mut file = Writer::default();
        let [low, high] = [0.0, 10.0].map(|z| rim(&mut file, z));
        let seam = file.line([-3.0, 4.0, 0.0], [-3.0, 4.0, 10.0]);
        let (up, down) = (file.add("123,0,0,1"), file.add("123,0,0,-1"));
        let [origin, top] = [0, 10].map(|z| file.add(format!("116,0,0,{z},0")));
        let v = file.add("502,2,-3,4,0,-3,4,10");
        let e = file.add(format!(
            "504,3,{low},{v},1,{v},1,{high},{v},2,{v},2,{seam},{v},1,{v},2"
        ));
        let around = format!("508,4,0,{e},1,1,0,0,{e},3,1,0,0,{e},2,0,0,0,{e},3,0,0");
        let faces = [
            (format!("192,{origin},{up},5"), around),
            (format!("190,{origin},{down}"), format!("508,1,0,{e},1,0,0")),
            (format!("190,{top},{up}"), format!("508,1,0,{e},2,1,0")),
        ]
        .map(|(surface, around)| {
            let (surface, around) = (file.add(surface), file.add(around));
            format!("{},1", file.add(format!("510,{surface},1,1,{around}")))
        });
        let shell = file.add(format!("514,3,{}", list(faces)));
        file.add(format!("186,{shell},1,0"));
        assert!((tilted_volume(&file) / (250.0 * PI) - 1.0).abs() < 0.002);
    }
}

#[test]
fn a_closed_curve_in_a_boundary_need_not_start_at_the_seam() {
    for rim in [RIMS[0], RIMS[2]] {
        let mut file = Writer::default();
        let [low, high] = [0.0, 10.0].map(|z| rim(&mut file, z));
        let upside_down = file.add("124,1,0,0,0,0,-1,0,0,0,0,-1,0");
        let back = rim(&mut file, -10.0);
        let back = file.add_with(0, upside_down, format!("102,1,{back}"));
        let rise = file.line([-3.0, 4.0, 0.0], [-3.0, 4.0, 10.0]);
        let fall = file.line([-3.0, 4.0, 10.0], [-3.0, 4.0, 0.0]);
        let around = file.add(format!("102,4,{low},{rise},{back},{fall}"));
        let side = file.add(format!("122,{low},5,0,10"));
        let around = file.add(format!("142,1,{side},0,{around},2"));
        file.add(format!("144,{side},1,0,{around}"));
        file.cap(low, 0.0);
        file.cap(high, 10.0);
        assert!((tilted_volume(&file) / (250.0 * PI) - 1.0).abs() < 0.002);
    }
}

#[test]
fn an_arc_that_runs_against_its_boundary_is_the_part_that_fits_its_surface() {
    // Either the arc is right and listed backwards, or its ends are exchanged and it is the rest of its circle.
    for is_mistaken in [false, true] {
        let mut file = Writer::default();
        let plan = [DVec2::ZERO, DVec2::X * 10.0, DVec2::new(6.0, 8.0)];
        let corner = |index: usize, z: f64| plan[index % 3].extend(z).to_array();
        let [low, high] = [0.0, 10.0].map(|z| file.add(format!("100,{z},0,0,10,0,6,8")));
        let high = match is_mistaken {
            true => file.add("100,10,0,0,6,8,10,0"),
            false => high,
        };
        for (arc, z) in [(low, 0.0), (high, 10.0)] {
            let [out, back] = [0, 2].map(|it| file.line(corner(it, z), corner(it + 1, z)));
            let around = file.add(format!("102,3,{out},{arc},{back}"));
            file.cap(around, z);
        }
        for side in [0, 2] {
            let foot = file.line(corner(side, 0.0), corner(side + 1, 0.0));
            file.add(format!("122,{foot},{}", list(corner(side, 10.0))));
        }
        let rise = file.line(corner(1, 0.0), corner(1, 10.0));
        let fall = file.line(corner(2, 10.0), corner(2, 0.0));
        let upside_down = file.add("124,1,0,0,0,0,-1,0,0,0,0,-1,0");
        let back = match is_mistaken {
            true => file.add_with(0, upside_down, "100,0,0,0,6,-8,10,0"),
            false => low,
        };
        let around = file.add(format!("102,4,{rise},{high},{fall},{back}"));
        let wall = file.add(format!("122,{low},10,0,10"));
        let around = file.add(format!("142,1,{wall},0,{around},2"));
        file.add(format!("144,{wall},1,0,{around}"));
        let expected = 500.0 * plan[2].to_angle();
        assert!((tilted_volume(&file) / expected - 1.0).abs() < 0.002);
    }
}

#[test]
fn subfigures_are_scaled_moved_mirrored_and_nested() {
    let mut file = Writer::default();
    let faces = rod(&mut file);
    let part = file.add(format!("308,0,4Hpart,3,{}", list(faces)));
    let mirror = file.add("124,-1,0,0,0,0,1,0,0,0,0,1,0");
    let pair = [
        file.add(format!("408,{part},20,0,0")),
        file.add_with(0, mirror, format!("408,{part},30,0,0,2")),
    ];
    let pair = file.add(format!("308,1,4Hpair,2,{}", list(pair)));
    for y in [0, 50] {
        file.add(format!("408,{pair},0,{y},0,1"));
    }
    let bounds = assert_section(&file, 3.0, 250.0 * PI).bounds();
    assert!(
        bounds.min.abs_diff_eq(DVec3::new(-40.0, -10.0, 0.0), 1e-9),
        "{bounds:?}"
    );
    assert!(
        bounds.max.abs_diff_eq(DVec3::new(25.0, 60.0, 20.0), 1e-9),
        "{bounds:?}"
    );
}

#[test]
fn units_and_scale_become_millimetres() {
    let mut file = Writer::default();
    rod(&mut file);
    for (unit, height) in [
        ("1.,1,4HINCH", 254.0),
        ("1.,6,1HM", 1e4),
        ("1.,3,2Hcm", 100.0),
        ("0.5,2,2HMM", 20.0),
    ] {
        let unbroken = file.text(unit).replace('\n', "");
        assert!(
            (read(&unbroken, &mut Vec::new()).unwrap().bounds().max.z - height).abs() < 1e-6,
            "{unit}"
        );
    }
    assert!(error(&file.text("1.,3,5HCUBIT")).contains("CUBIT"));
}

#[test]
fn any_text_may_stand_in_the_start_section() {
    let mut file = Writer::default();
    rod(&mut file);
    let text = file.text(MM);
    for start in ["Деталь S      1", "no letter at all", "\0"] {
        let text = format!("{start}{}", &text[80..]);
        assert!(
            recognises(&text) && read(&text, &mut Vec::new()).is_ok(),
            "{start}"
        );
    }
}

#[test]
fn errors_name_the_entity_and_its_line() {
    let with = |entities: &[&str]| {
        let mut file = Writer::default();
        for &entity in entities {
            file.add(entity);
        }
        error(&file.text(MM))
    };
    assert!(
        with(&["122,99,0,0,1"]).contains("D1 (type 122, line 3) cannot be read: it refers to D99")
    );
    assert!(with(&["102,1,1", "122,1,0,0,1"]).contains("circular"));
    assert!(with(&["308,0,1Ha,1,3", "408,1,0,0,0", "408,1,0,0,0"]).contains("circular"));
    assert!(
        with(&["110,0,0,0,1,1,1", "158,5,0,0,0"])
            .contains("D3 (type 158, line 5) cannot be read: it is not supported")
    );
    assert!(with(&["128,999999999,1,1,1"]).contains("end too soon"));
    assert!(with(&["110,0,0,0,1,1,1"]).contains("no surfaces"));
    assert!(with(&["110,0,0,0,1,1,0", "122,1,0,0,1"]).contains("no thickness"));
}

#[test]
fn damage_anywhere_never_panics() {
    let mut file = Writer::default();
    rod(&mut file);
    let curve = meridian(&mut file);
    file.revolve(curve);
    let text = file.text(MM).replace('ä', "a");
    assert!(
        (90..text.len() - 90)
            .step_by(61)
            .all(|end| error(&text[..end]).contains("truncated"))
    );
    for (place, _) in text.match_indices(|c: char| c.is_ascii_digit()).step_by(17) {
        let damaged = format!(
            "{}{}{}",
            &text[..place],
            ["0", "7", "-", ","][place % 4],
            &text[place + 1..]
        );
        assert!(read(&damaged, &mut Vec::new()).map_or(true, |model| !model.bodies.is_empty()));
    }
}
