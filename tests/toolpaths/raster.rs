//! Paints each extruding move of a G-code file at the width that its filament gives.

use std::f64::consts::{FRAC_PI_4, PI};

use crate::solids::Point;

pub const CELL_MM: f64 = 0.05;
/// The middle of the default bed, where the slicer puts the model's.
const BED_MIDDLE_MM: f64 = 110.0;
const FILAMENT_MM2: f64 = PI * 1.75 * 1.75 / 4.0;

/// A square of the raster, counted from the middle of the bed.
#[derive(Clone, Copy)]
pub struct Cell([i32; 2]);

impl Cell {
    fn at(point: Point) -> Self {
        Self(point.map(|mm| (mm / CELL_MM).floor() as i32))
    }

    pub fn centre(self) -> Point {
        self.0.map(|index| (f64::from(index) + 0.5) * CELL_MM)
    }
}

fn cells_between(low: Cell, high: Cell) -> impl Iterator<Item = Cell> {
    (low.0[1]..=high.0[1]).flat_map(move |y| (low.0[0]..=high.0[0]).map(move |x| Cell([x, y])))
}

#[derive(Clone, Copy, Default)]
struct Paint {
    is_painted: bool,
    /// How many solid lines have their middle half here.
    cores: u8,
}

pub struct Layer {
    /// The height at which the model was cut.
    pub middle: f64,
    reach: [i32; 2],
    paint: Vec<Paint>,
    centre_lines: Vec<(String, Vec<Cell>)>,
}

impl Layer {
    fn index(&self, Cell([x, y]): Cell) -> Option<usize> {
        let [columns, rows] = self.reach;
        (x.abs() <= columns && y.abs() <= rows)
            .then(|| ((y + rows) * (2 * columns + 1) + x + columns) as usize)
    }

    /// Whether there is plastic within `reach` cells.
    pub fn is_painted_within(&self, cell: Cell, reach: i32) -> bool {
        let is_painted = |cell| {
            self.index(cell)
                .is_some_and(|index| self.paint[index].is_painted)
        };
        let mut around = cells_between(
            Cell(cell.0.map(|i| i - reach)),
            Cell(cell.0.map(|i| i + reach)),
        );
        is_painted(cell) || around.any(is_painted)
    }

    pub fn is_doubled(&self, cell: Cell) -> bool {
        self.index(cell)
            .is_some_and(|index| self.paint[index].cores > 1)
    }

    pub fn centre_lines(&self) -> impl Iterator<Item = (&str, Cell)> {
        self.centre_lines
            .iter()
            .flat_map(|(role, cells)| cells.iter().map(move |&cell| (role.as_str(), cell)))
    }

    fn paint(&mut self, role: &str, from: Point, to: Point, filament: f64, height: f64) {
        let along = [to[0] - from[0], to[1] - from[1]];
        let length = along[0].hypot(along[1]);
        let radius = (filament * FILAMENT_MM2 / length / height + height * (1.0 - FRAC_PI_4)) / 2.0;
        let at = |share: f64| [0, 1].map(|axis| from[axis] + share * along[axis]);
        let low = Cell::at([0, 1].map(|axis| from[axis].min(to[axis]) - radius));
        let high = Cell::at([0, 1].map(|axis| from[axis].max(to[axis]) + radius));
        for cell in cells_between(low, high) {
            let [x, y] = cell.centre();
            let share = ((x - from[0]) * along[0] + (y - from[1]) * along[1]) / (length * length);
            let nearest = at(share.clamp(0.0, 1.0));
            let squared = (x - nearest[0]).powi(2) + (y - nearest[1]).powi(2);
            if squared <= radius * radius {
                let index = self.index(cell).expect("plastic far outside the model");
                // Corners overlap by nature, and so do the crossings of sparse infill.
                let is_beside = share * length > radius && (1.0 - share) * length > radius;
                let is_core = is_beside && 4.0 * squared < radius * radius && role != crate::SPARSE;
                self.paint[index] = Paint {
                    is_painted: true,
                    cores: self.paint[index].cores + u8::from(is_core),
                };
            }
        }
        let steps = (length / 0.2).ceil();
        let cells = (0..=steps as usize)
            .map(|step| Cell::at(at(step as f64 / steps)))
            .collect();
        self.centre_lines.push((role.into(), cells));
    }
}

pub struct Print {
    pub layers: Vec<Layer>,
    reach: [i32; 2],
}

impl Print {
    /// Reads G-code with straight moves and relative extrusion.
    pub fn paint(gcode: &str, half_size: Point) -> Self {
        let reach = Cell::at(half_size.map(|half| half + 1.0)).0;
        let (mut layers, mut role, mut nozzle, mut height) =
            (Vec::<Layer>::new(), "Custom", [0.0; 2], 0.0);
        for line in gcode.lines() {
            let word = |letter| {
                line.split(' ')
                    .find_map(|word| word.strip_prefix(letter)?.parse::<f64>().ok())
            };
            if let Some(z) = word(";Z:") {
                let paint =
                    vec![Paint::default(); ((2 * reach[0] + 1) * (2 * reach[1] + 1)) as usize];
                layers.push(Layer {
                    middle: z - crate::LAYER_MM / 2.0,
                    reach,
                    paint,
                    centre_lines: Vec::new(),
                });
            }
            role = line.strip_prefix(";TYPE:").unwrap_or(role);
            height = word(";HEIGHT:").unwrap_or(height);
            if line.starts_with("G1 ") || line.starts_with("G0 ") {
                let to = [("X", 0), ("Y", 1)].map(|(letter, axis)| {
                    word(letter).map_or(nozzle[axis], |mm| mm - BED_MIDDLE_MM)
                });
                let filament = word("E")
                    .filter(|&filament| filament > 0.0 && to != nozzle && role != "Custom");
                if let (Some(filament), Some(layer)) = (filament, layers.last_mut()) {
                    layer.paint(role, nozzle, to, filament, height);
                }
                nozzle = to;
            }
        }
        Self { layers, reach }
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        cells_between(Cell(self.reach.map(|reach| -reach)), Cell(self.reach))
    }
}
