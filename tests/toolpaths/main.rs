//! Slices generated models, paints the G-code into rasters, and compares those with the models' own formulas.

mod raster;
mod solids;

use raster::{CELL_MM, Cell, Print};
use solids::Solid;

const SPARSE: &str = "Internal infill";
/// The roles that are meant to span air.
const SPANNING: [&str; 3] = ["Bridge infill", "Overhang perimeter", SPARSE];
/// The thickness of the skins, and of the walls, with the default settings.
const SKIN_LAYERS: i32 = 4;
const WALLS_MM: f64 = 0.8;
const LAYER_MM: f64 = 0.2;

/// Every cell that is close to a surface of the solid must get plastic, and none may get two lines' worth.
fn assert_solid_areas_are_covered(solid: &Solid, print: &Print) {
    for layer in &print.layers {
        let near_surface = |cell: Cell| {
            let depths = (-SKIN_LAYERS..=SKIN_LAYERS)
                .map(|up| solid.depth(cell.centre(), layer.middle + LAYER_MM * f64::from(up)));
            solid.depth(cell.centre(), layer.middle) < WALLS_MM
                || depths.fold(f64::MAX, f64::min) < 0.0
        };
        let inside = print
            .cells()
            .filter(|cell| solid.depth(cell.centre(), layer.middle) > CELL_MM / 2.0);
        let wanted: Vec<Cell> = inside.filter(|&cell| near_surface(cell)).collect();
        let bare = wanted
            .iter()
            .filter(|&&cell| !layer.is_painted_within(cell, 1))
            .count();
        assert!(
            bare * 200 <= wanted.len(),
            "z {:.1}: {bare} of {} cells are bare",
            layer.middle,
            wanted.len()
        );
        let voids = wanted
            .iter()
            .filter(|&&cell| !layer.is_painted_within(cell, 4))
            .count();
        assert_eq!(
            voids, 0,
            "z {:.1} has a void as wide as a line",
            layer.middle
        );
        let doubled = wanted
            .iter()
            .filter(|&&cell| layer.is_doubled(cell))
            .count();
        assert!(
            doubled * 100 <= wanted.len(),
            "z {:.1}: {doubled} of {} cells are doubled",
            layer.middle,
            wanted.len()
        );
    }
}

/// A rib thinner than the narrowest line is printed up to 0.07 mm too wide on each side.
fn assert_nothing_is_outside(solid: &Solid, print: &Print) {
    for layer in &print.layers {
        for cell in print
            .cells()
            .filter(|&cell| layer.is_painted_within(cell, 0))
        {
            let depth = solid.depth(cell.centre(), layer.middle);
            assert!(
                depth > -0.08,
                "z {:.1}: plastic {:.2} mm outside at {:?}",
                layer.middle,
                -depth,
                cell.centre()
            );
        }
    }
}

/// A line is held if it overlaps plastic below. Over sparse infill, it may also lean on a held line beside it.
fn assert_only_bridges_span_air(solid: &Solid, print: &Print) {
    for (below, layer) in print.layers.iter().zip(&print.layers[1..]) {
        for (role, cell) in layer
            .centre_lines()
            .filter(|(role, _)| !SPANNING.contains(role))
        {
            let is_over_part = solid.depth(cell.centre(), below.middle) > 0.0;
            let reach_mm = if is_over_part { 0.9 } else { 0.3 };
            let is_held = below.is_painted_within(cell, (reach_mm / CELL_MM).round() as i32);
            assert!(
                is_held,
                "z {:.1}: {role} hangs in the air at {:?}",
                layer.middle,
                cell.centre()
            );
        }
    }
}

fn assert_prints_well(solid: &Solid) -> Print {
    let model = lamella::Model::read(solid.obj.as_bytes(), "solid.obj").unwrap();
    let mut settings = lamella::Settings::default();
    for (key, value) in [("skirts", "0"), ("arc_fitting", "disabled")] {
        settings.set(key, value).unwrap();
    }
    let sliced = lamella::slice(&[model], &settings, lamella::Progress::default()).unwrap();
    let print = Print::paint(&String::from_utf8(sliced.gcode).unwrap(), solid.half_size);
    assert_eq!(
        print.layers.len(),
        (solid.height / LAYER_MM).round() as usize
    );
    assert_solid_areas_are_covered(solid, &print);
    assert_nothing_is_outside(solid, &print);
    assert_only_bridges_span_air(solid, &print);
    print
}

#[test]
fn thin_ribs() {
    assert_prints_well(&solids::comb(&[
        0.2, 0.3, 0.45, 0.6, 0.75, 0.9, 1.1, 1.3, 1.5, 1.8, 2.1, 2.6,
    ]));
}

#[test]
fn a_bridge() {
    let print = assert_prints_well(&solids::bridge());
    let deck = print
        .layers
        .iter()
        .find(|layer| layer.middle > solids::DECK_MM)
        .unwrap();
    assert!(deck.centre_lines().any(|(role, _)| role == "Bridge infill"));
}

#[test]
fn an_overhang() {
    assert_prints_well(&solids::overhang());
}

#[test]
fn a_dome() {
    let print = assert_prints_well(&solids::dome());
    assert!(
        print.layers[10]
            .centre_lines()
            .any(|(role, _)| role == SPARSE)
    );
}
