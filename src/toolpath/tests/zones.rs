use super::*;

/// A 40 × 20 mm block whose right half has the `changes`.
fn halves(changes: &str) -> Vec<Layer> {
    let block = stack(&[(&rectangle([-20.0, -10.0], [20.0, 10.0]), 20)]);
    let zoning = Zoning {
        rest: 0,
        claims: vec![Claim {
            area: rectangle([0.0, -15.0], [30.0, 15.0]),
            set: 1,
        }],
    };
    let no_trace = (Trace::default(), 0);
    let toolpaths = lay_out(&block, &["", changes], zoning, no_trace);
    toolpaths.unwrap().layers
}

fn plastic_of(layer: &Layer, role: Role, set: u8) -> f64 {
    plastic(of_role(layer, role).filter(|path| path.set == set))
}

#[test]
fn a_zone_with_other_infill_gets_it_within_the_same_walls() {
    let layer = &halves("fill_density=100%")[10];
    // Two walls take 0.86 mm of each side.
    let room = (20.0 - 0.86) * (20.0 - 2.0 * 0.86);
    assert!((plastic_of(layer, Role::SolidInfill, 1) / room - 1.0).abs() < 0.05);
    assert!(points(layer, Role::InternalInfill).all(|point| point.x < 0.0));
    assert!(points(layer, Role::SolidInfill).all(|point| point.x > -0.2));
    let is_on_outline = |point: DVec2| point.x.abs() > 19.7 || point.y.abs() > 9.7;
    assert!(points(layer, Role::ExternalPerimeter).all(is_on_outline));
}

#[test]
fn a_zone_with_more_walls_is_walled_all_round() {
    let layer = &halves("perimeters=4")[10];
    let ratio = plastic_of(layer, Role::Perimeter, 1) / plastic_of(layer, Role::Perimeter, 0);
    // Three inner loops against one, each a little shorter than the last.
    assert!((2.8..3.0).contains(&ratio), "{ratio}");
}

#[test]
fn a_zone_that_changes_no_path_leaves_the_plastic_as_it_is_and_names_its_paths() {
    let block = stack(&[(&rectangle([-20.0, -10.0], [20.0, 10.0]), 20)]);
    for (zoned, plain) in halves("").iter().zip(slice(&block, "")) {
        assert!((plastic(&zoned.paths) - plastic(&plain.paths)).abs() < 0.1);
    }
    for path in of_role(&halves("")[10], Role::ExternalPerimeter) {
        let side = if path.set == 1 { 1.0 } else { -1.0 };
        assert!(path.points.iter().all(|at| (at.x - MIDDLE.x) * side > -0.2));
    }
}

#[test]
fn a_zone_without_top_layers_is_left_open() {
    let top = &halves("top_solid_layers=0")[19];
    assert!(has(top, Role::TopSolidInfill) && has(top, Role::InternalInfill));
    assert!(points(top, Role::TopSolidInfill).all(|point| point.x < 0.2));
    assert!(points(top, Role::InternalInfill).all(|point| point.x > -0.2));
}

#[test]
fn a_zone_of_other_infill_leaves_no_trace_in_walls_or_tops_beside_one_with_other_walls() {
    let block = stack(&[(&rectangle([-20.0, -10.0], [20.0, 10.0]), 20)]);
    let claims = [
        (rectangle([-15.0, -5.0], [-5.0, 5.0]), 1),
        (rectangle([10.0, -15.0], [30.0, 15.0]), 2),
    ];
    let zoning = Zoning {
        rest: 0,
        claims: claims.map(|(area, set)| Claim { area, set }).into(),
    };
    let sets = ["", "fill_density=60%", "perimeters=4"];
    let layers = lay_out(&block, &sets, zoning, (Trace::default(), 0))
        .unwrap()
        .layers;
    let is_near_dense_zone = |point: DVec2| (point.x + 10.0).abs() < 6.0 && point.y.abs() < 6.0;
    for layer in &layers {
        assert!(!points(layer, Role::ExternalPerimeter).any(is_near_dense_zone));
    }
    // Lines of the top surface cross the zone without turning. Where they enter it, they only change their settings.
    let turning = of_role(&layers[19], Role::TopSolidInfill)
        .filter(|path| path.set == 1 && path.points.len() > 2);
    assert_eq!(turning.count(), 0);
}
