use super::*;

const NO_SKINS: &str = "top_solid_layers=0 bottom_solid_layers=0";

fn direction(layer: &Layer, role: Role) -> DVec2 {
    let moves = of_role(layer, role)
        .flat_map(|path| path.points.windows(2))
        .map(|ends| ends[1] - ends[0]);
    moves
        .max_by(|a, b| a.length().total_cmp(&b.length()))
        .unwrap()
        .normalize()
}

#[test]
fn every_pattern_has_its_true_density_in_few_runs() {
    let block = stack(&[(&square(100.0), 24)]);
    for pattern in [
        "rectilinear",
        "grid",
        "triangles",
        "stars",
        "cubic",
        "gyroid",
        "honeycomb",
        "concentric",
    ] {
        for density in [10.0, 40.0] {
            let changes = format!("{NO_SKINS} fill_pattern={pattern} fill_density={density}%");
            let share = |layers: &[Layer]| {
                let laid = plastic(
                    layers
                        .iter()
                        .flat_map(|layer| of_role(layer, Role::InternalInfill)),
                );
                laid / (24.0 * 98.33 * 98.33) / (density / 100.0)
            };
            let (apart, joined) = (
                slice(&block, &format!("{changes} infill_anchor_max=0")),
                slice(&block, &changes),
            );
            assert!(
                (share(&apart) - 1.0).abs() < 0.025,
                "{changes}: {}",
                share(&apart)
            );
            assert!(
                share(&joined) < 1.12,
                "{changes}: {} with links",
                share(&joined)
            );
            let runs = |layers: &[Layer]| {
                layers
                    .iter()
                    .map(|layer| of_role(layer, Role::InternalInfill).count())
                    .sum::<usize>()
            };
            assert!(
                pattern == "concentric" || 3 * runs(&joined) < runs(&apart),
                "{changes}: {} runs",
                runs(&joined)
            );
        }
    }
}

#[test]
fn skins_have_the_asked_thickness_and_the_first_over_infill_is_bridged() {
    let kinds = |changes| {
        let kind = |layer: &Layer| match layer.paths.last().unwrap().role {
            Role::SolidInfill => 's',
            Role::BridgeInfill => 'b',
            Role::TopSolidInfill => 't',
            _ => '.',
        };
        slice(&stack(&[(&square(20.0), 12)]), changes)
            .iter()
            .map(kind)
            .collect::<String>()
    };
    assert_eq!(
        kinds("bottom_solid_layers=2 top_solid_layers=3"),
        "ss.......bst"
    );
    assert_eq!(
        kinds("bottom_solid_min_thickness=1 top_solid_min_thickness=0.9"),
        "sssss..bssst"
    );
    assert_eq!(kinds("fill_density=100%"), "ssssssssssst");
}

#[test]
fn a_slope_keeps_its_shell() {
    let steps: Vec<Area> = (0..30)
        .map(|layer| square(30.0 - 0.6 * f64::from(layer)))
        .collect();
    let pyramid = stack(&steps.iter().map(|step| (step, 1)).collect::<Vec<_>>());
    let layers = slice(&pyramid, "");
    // Four layers up, the walls have moved in by 1.2 mm, and they stand on solid all the way.
    let inside_walls = 15.0 - 0.3 * 10.0 - 0.836;
    assert!(
        points(&layers[10], Role::InternalInfill)
            .all(|point| point.abs().max_element() < inside_walls - 1.2)
    );
    assert!(plastic(of_role(&layers[10], Role::SolidInfill)) > 8.0 * (inside_walls - 0.6) * 1.2);
}

#[test]
fn a_top_surface_is_laid_from_one_side_to_the_other() {
    let plate = stack(&[(
        &square(30.0)
            .minus(&polygon(6.0, 60))
            .minus(&rectangle([9.0, -20.0], [11.0, 5.0])),
        2,
    )]);
    let layers = slice(&plate, "fill_angle=90");
    let moves = of_role(&layers[1], Role::TopSolidInfill).flat_map(|path| path.points.windows(2));
    let lines: Vec<&[DVec2]> = moves
        .filter(|ends| (ends[0].y - ends[1].y).abs() < 1e-6 && ends[0].distance(ends[1]) > 1.7)
        .collect();
    assert!(lines.len() > 100);
    for (index, line) in lines.iter().enumerate() {
        let (from, to) = (line[0].x.min(line[1].x), line[0].x.max(line[1].x));
        let beside = |later: &&&[DVec2]| {
            later[0].x.max(later[1].x) > from && later[0].x.min(later[1].x) < to
        };
        // At this angle the second layer's rows run toward -y.
        assert!(
            lines[index..]
                .iter()
                .filter(beside)
                .all(|later| !(0.1..0.5).contains(&(later[0].y - line[0].y)))
        );
    }
}

#[test]
fn a_bridge_runs_from_pier_to_pier_and_rests_on_both() {
    for degrees in [0.0f64, 37.0, 90.0] {
        let along = DVec2::from_angle(degrees.to_radians());
        let turned = |area: Area| {
            Area::new(area.rings().iter().map(|ring| {
                ring.iter()
                    .map(|&at| MIDDLE + along.rotate(at - MIDDLE))
                    .collect()
            }))
        };
        let deck = rectangle([-20.0, -4.0], [20.0, 4.0]);
        let piers = deck.minus(&square(30.0));
        let layers = slice(&stack(&[(&turned(piers), 10), (&turned(deck), 10)]), "");
        assert!(
            direction(&layers[10], Role::BridgeInfill)
                .perp_dot(along)
                .abs()
                < 0.01,
            "{degrees}°"
        );
        let reach = points(&layers[10], Role::BridgeInfill)
            .map(|point| point.dot(along).abs())
            .fold(f64::MAX, f64::min);
        assert!(reach > 16.0 && has(&layers[10], Role::OverhangPerimeter));
    }
}

#[test]
fn a_roof_held_all_round_is_bridged_the_short_way() {
    let layers = slice(
        &stack(&[
            (
                &square(40.0).minus(&rectangle([-15.0, -4.0], [15.0, 4.0])),
                10,
            ),
            (&square(40.0), 10),
        ]),
        "",
    );
    assert!(direction(&layers[10], Role::BridgeInfill).x.abs() < 0.01);
}

#[test]
fn ironing_goes_over_the_chosen_tops_last() {
    let steps = stack(&[(&square(20.0), 10), (&square(10.0), 10)]);
    let ironed = |changes| {
        let layers = slice(&steps, changes);
        (0..20)
            .filter(|&layer| layers[layer].paths.last().unwrap().role == Role::Ironing)
            .collect::<Vec<_>>()
    };
    assert_eq!(ironed("ironing=1"), [9, 19]);
    assert_eq!(ironed("ironing=1 ironing_type=topmost"), [19]);
    let laid = plastic(of_role(&slice(&steps, "ironing=1")[19], Role::Ironing));
    assert!((laid / (0.15 * 9.6 * 9.6) - 1.0).abs() < 0.03, "{laid}");
}

#[test]
fn dense_infill_is_neither_overfilled_nor_bridged() {
    let changes = format!("{NO_SKINS} fill_pattern=honeycomb fill_density=90% infill_anchor_max=0");
    let layers = slice(&stack(&[(&square(40.0), 6)]), &changes);
    let share = plastic(
        layers
            .iter()
            .flat_map(|layer| of_role(layer, Role::InternalInfill)),
    ) / (6.0 * 38.33 * 38.33);
    assert!((share - 0.9).abs() < 0.04, "{share}");
    assert!(
        !slice(&stack(&[(&square(20.0), 14)]), "fill_density=80%")
            .iter()
            .any(|layer| has(layer, Role::BridgeInfill))
    );
}
