//! The even-odd test on a plane, a cylinder or a torus of parameters.

use glam::DVec2;

use crate::geometry::range_of;

/// Where a period starts, as a share of it. Files put their seams at round shares, and this is far from all of them.
const PERIOD_START: f64 = -0.618_033_988_749_895;

/// Counts the sides between a fixed corner and a point: first along the base line, then straight up.
#[derive(Clone, Debug)]
pub(super) struct Parity {
    /// Whether u and v are exchanged, so that x repeats whenever y does.
    swapped: bool,
    periods: [Option<f64>; 2],
    /// The x at which sides cross the base line, where y repeats.
    base_crossings: Vec<f64>,
    /// The sides over each of some equal strips of x.
    strips: Vec<Vec<[DVec2; 2]>>,
    first_x: f64,
    strips_per_x: f64,
}

/// The y at which a side passes `x`. Of two sides that meet there, it counts for one only.
fn passes([a, b]: [DVec2; 2], x: f64) -> Option<f64> {
    ((a.x > x) != (b.x > x)).then(|| a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x))
}

fn swap(point: DVec2) -> DVec2 {
    DVec2::new(point.y, point.x)
}

/// How far `value` lies from its copy in the first period.
fn excess(value: f64, period: f64) -> f64 {
    (value / period - PERIOD_START).floor() * period
}

impl Parity {
    pub fn new(sides: &[[DVec2; 2]], periods: [Option<f64>; 2]) -> Self {
        let swapped = periods[0].is_none() && periods[1].is_some();
        let periods = if swapped {
            [periods[1], periods[0]]
        } else {
            periods
        };
        let mut sides: Vec<_> = sides
            .iter()
            .map(|&side| if swapped { side.map(swap) } else { side })
            .collect();
        for (axis, period) in [0, 1]
            .into_iter()
            .filter_map(|axis| Some((axis, periods[axis]?)))
        {
            let copies = |side: &[DVec2; 2]| {
                let shifts = side.map(|end| excess(end[axis], period));
                let copies = shifts.map(|shift| side.map(|end| end - DVec2::AXES[axis] * shift));
                copies
                    .into_iter()
                    .take(if shifts[0] == shifts[1] { 1 } else { 2 })
            };
            sides = sides.iter().flat_map(copies).collect();
        }
        let base_crossings = match periods {
            [Some(across), Some(up)] => {
                let crossings = sides
                    .iter()
                    .filter_map(|side| passes(side.map(swap), PERIOD_START * up));
                crossings.filter(|&x| x >= PERIOD_START * across).collect()
            }
            _ => Vec::new(),
        };
        let [first_x, last_x] = range_of(sides.iter().flatten().map(|end| end.x));
        let strips = vec![Vec::new(); sides.len().isqrt() + 1];
        let strips_per_x = strips.len() as f64 / (last_x - first_x).max(f64::MIN_POSITIVE);
        let mut parity = Self {
            swapped,
            periods,
            base_crossings,
            strips,
            first_x,
            strips_per_x,
        };
        for side in sides {
            let [a, b] = side.map(|end| parity.strip(end.x));
            parity.strips[a.min(b)..=a.max(b)]
                .iter_mut()
                .for_each(|strip| strip.push(side));
        }
        parity
    }

    fn strip(&self, x: f64) -> usize {
        (((x - self.first_x) * self.strips_per_x) as usize).min(self.strips.len() - 1)
    }

    pub fn is_odd(&self, at: DVec2) -> bool {
        let at = if self.swapped { swap(at) } else { at };
        let [x, y] = [0, 1].map(|axis| {
            at[axis] - self.periods[axis].map_or(0.0, |period| excess(at[axis], period))
        });
        let base = self.periods[1].map_or(f64::NEG_INFINITY, |period| PERIOD_START * period);
        let along = self
            .base_crossings
            .iter()
            .filter(|&&crossing| crossing < x)
            .count();
        let up = self.strips[self.strip(x)]
            .iter()
            .filter_map(|&side| passes(side, x));
        (along + up.filter(|crossing| (base..y).contains(crossing)).count()) % 2 == 1
    }
}
