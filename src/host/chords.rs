//! Arcs as straight moves, for firmware that has none.

use std::f64::consts::TAU;

use glam::DVec2;

use super::command::{code, decimal, word};
use super::machine::Machine;

/// What Marlin's own chords miss by. Finer chords flood a 115200-baud line; coarser ones show as facets.
const CHORD_ERROR_MM: f64 = 0.005;
/// Enough for a full circle of 10 m radius.
const MAX_CHORDS: f64 = 4000.0;

/// Whether the command is `G2` or `G3`.
pub fn is_arc(command: &str) -> bool {
    matches!(code(command), Some(('G', 2 | 3)))
}

/// The `G1` moves that follow an arc from where `machine` stands, or why there are none.
pub fn chords(command: &str, machine: &Machine) -> Result<Vec<String>, &'static str> {
    if machine.has_upright_arcs || machine.uses_inches {
        return Err("it is not in millimetres in the XY plane");
    }
    let mut after = machine.clone();
    after.apply(command);
    let relative = machine.modes.relative;
    let span = |axis: usize| match (relative, machine.axes[axis], after.axes[axis]) {
        (true, ..) => Ok((0.0, word(command, ['X', 'Y', 'Z'][axis]).unwrap_or(0.0))),
        (false, Some(from), Some(to)) => Ok((from, to)),
        _ => Err("no move before it says where it starts"),
    };
    let (x, y) = (span(0)?, span(1)?);
    let arc = Arc::read(command, DVec2::new(x.0, y.0), DVec2::new(x.1, y.1))?;

    let mut columns = vec![
        Column::new('X', 3, x, relative),
        Column::new('Y', 3, y, relative),
    ];
    if word(command, 'Z').is_some() {
        columns.push(Column::new('Z', 3, span(2)?, relative));
    }
    if word(command, 'E').is_some() {
        columns.push(Column::new(
            'E',
            5,
            (machine.extruder, after.extruder),
            machine.modes.extrudes_relatively(),
        ));
    }
    let count = arc.chord_count()?;
    let mut feed = word(command, 'F');
    let chord = |index: u32| {
        let share = f64::from(index) / f64::from(count);
        let point = if index == count {
            arc.end
        } else {
            arc.at(share)
        };
        let mut line = String::from("G1");
        for (axis, column) in columns.iter_mut().enumerate() {
            line += &column.word(if axis < 2 {
                point[axis]
            } else {
                column.from + share * (column.to - column.from)
            });
        }
        line + &feed
            .take()
            .map_or(String::new(), |feed| format!(" F{}", decimal(feed, 3)))
    };
    Ok((1..=count).map(chord).collect())
}

struct Arc {
    centre: DVec2,
    start: DVec2,
    end: DVec2,
    /// Counter-clockwise is positive.
    sweep: f64,
}

impl Arc {
    fn read(command: &str, start: DVec2, end: DVec2) -> Result<Self, &'static str> {
        let sense = if code(command) == Some(('G', 2)) {
            -1.0
        } else {
            1.0
        };
        let centre = match word(command, 'R') {
            // A negative radius asks for the longer way round.
            Some(radius) => {
                let half = (end - start) / 2.0;
                let rise = (radius * radius - half.length_squared()).max(0.0).sqrt();
                start + half + half.normalize().perp() * rise * sense * radius.signum()
            }
            None => {
                start
                    + DVec2::new(
                        word(command, 'I').unwrap_or(0.0),
                        word(command, 'J').unwrap_or(0.0),
                    )
            }
        };
        if !centre.is_finite() || centre == start {
            return Err("it has no centre");
        }
        let (from, to) = (start - centre, end - centre);
        let turn = if start == end {
            TAU
        } else {
            (sense * from.perp_dot(to).atan2(from.dot(to))).rem_euclid(TAU)
        };
        let extra_turns = word(command, 'P').unwrap_or(0.0).max(0.0).floor();
        Ok(Self {
            centre,
            start,
            end,
            sweep: sense * (turn + TAU * extra_turns),
        })
    }

    fn chord_count(&self) -> Result<u32, &'static str> {
        // A chord over the angle a misses its arc by r (1 - cos(a/2)), which is at most r a² / 8.
        let step = (8.0 * CHORD_ERROR_MM / self.start.distance(self.centre)).sqrt();
        let count = (self.sweep.abs() / step).ceil();
        if count <= MAX_CHORDS {
            Ok(count.max(1.0) as u32)
        } else {
            Err("it is too long")
        }
    }

    fn at(&self, share: f64) -> DVec2 {
        self.centre + DVec2::from_angle(self.sweep * share).rotate(self.start - self.centre)
    }
}

/// One axis over the chords. Relative words are differences of rounded totals, so that they add up exactly.
struct Column {
    letter: char,
    places: i32,
    from: f64,
    to: f64,
    written: Option<f64>,
}

impl Column {
    fn new(letter: char, places: i32, (from, to): (f64, f64), relative: bool) -> Self {
        Self {
            letter,
            places,
            from,
            to,
            written: relative.then_some(0.0),
        }
    }

    fn word(&mut self, mut value: f64) -> String {
        if let Some(written) = &mut self.written {
            let scale = 10f64.powi(self.places);
            let total = ((value - self.from) * scale).round() / scale;
            value = total - std::mem::replace(written, total);
        }
        format!(" {}{}", self.letter, decimal(value, self.places))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks the chords against the circle, and gives their length and the state that they leave.
    fn follow(setup: &str, arc: &str, centre: DVec2) -> (f64, Machine) {
        let mut machine = Machine::after(setup);
        let place = |machine: &Machine| machine.position().unwrap().truncate();
        let radius = place(&machine).distance(centre);
        let mut length = 0.0;
        for chord in chords(arc, &machine).unwrap() {
            let from = place(&machine);
            machine.apply(&chord);
            for point in [place(&machine), from.midpoint(place(&machine))] {
                assert!(
                    (point.distance(centre) - radius).abs() <= CHORD_ERROR_MM + 0.001,
                    "{arc}: {chord}"
                );
            }
            length += from.distance(place(&machine));
        }
        (length, machine)
    }

    #[test]
    fn chords_go_the_right_way_round_and_end_where_the_arc_does() {
        for modes in ["M82\nG92 E7", "M83", "G91"] {
            let setup = format!("G1 X10 Y0 Z1\n{modes}");
            let end = if modes == "G91" { "X-10 Y10" } else { "X0 Y10" };
            for (arc, turns) in [
                (format!("G3 {end} I-10 J0 E8.12345 F1200"), 0.25),
                (format!("G2 {end} I-10 E8.12345"), 0.75),
                (format!("G3 {end} R10 Z2"), 0.25),
                (format!("G2 {end} R-10"), 0.75),
                ("G2 I-10 J0 E9".to_string(), 1.0),
                (format!("G3 {end} I-10 P1"), 1.25),
            ] {
                let (length, machine) = follow(&setup, &arc, DVec2::ZERO);
                let expected = Machine::after(&format!("{setup}\n{arc}"));
                assert!(
                    (length - turns * TAU * 10.0).abs() < 0.02,
                    "{arc} is {length} long"
                );
                assert!(
                    machine
                        .position()
                        .unwrap()
                        .distance(expected.position().unwrap())
                        < 1e-9,
                    "{arc}"
                );
                assert!((machine.extruder - expected.extruder).abs() < 1e-9, "{arc}");
                assert_eq!(machine.feed, expected.feed);
            }
        }
    }

    #[test]
    fn small_and_large_radii_keep_the_tolerance() {
        for radius in [0.05, 1.0, 600.0] {
            let arc = format!("G3 X-{radius} Y0 I-{radius} J0");
            assert!(follow(&format!("G1 X{radius} Y0 Z0"), &arc, DVec2::ZERO).0 > 3.0 * radius);
        }
    }

    #[test]
    fn arcs_that_cannot_be_followed_are_refused() {
        for (setup, arc) in [
            ("G28", "G2 X1 Y1 I1"),
            ("G1 X0 Y0", "G2 X1 Y1"),
            ("G1 X0 Y0", "G2 R5"),
            ("G1 X0 Y0", "G2 I99999999999"),
            ("G1 X0 Y0\nG18", "G2 X2 I1"),
        ] {
            assert!(chords(arc, &Machine::after(setup)).is_err(), "{arc}");
        }
    }
}
