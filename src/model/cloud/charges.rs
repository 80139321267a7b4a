//! Closes the openings of a scan with smooth caps.
//!
//! Near an opening the winding number on the surface sinks below a half, so its level set peels away from the points.
//! A few smooth sources, fitted to bring it back to a half, make the level set follow the points to the rim and carry
//! on across the opening with their slope. On a closed scan they come out near zero.

use glam::{DAffine3, DVec3};

use super::surfel::{Surfel, quantile};
use crate::geometry::LeastSquares;

/// Fewer cannot follow the rim of a small opening. Each costs time in every inside test.
const CHARGES: usize = 96;
/// The points to which they are fitted.
const SAMPLES: usize = 2000;
/// Keeps neighbouring charges from growing large and opposite, which would show away from the points.
const RIDGE: f64 = 1e-4;

/// The rim of an opening falls short by up to this much more than is usual. A loose sheet, such as a thin ear, falls
/// short by more, and making that up would blow it into a bubble.
const MAX_DEFICIT: f64 = 0.25;

/// A source whose field falls off with distance, as the error from a missing piece of surface does.
#[derive(Clone, Copy, Debug)]
struct Charge {
    at: DVec3,
    width_squared: f64,
    strength: f64,
}

impl Charge {
    fn falloff(&self, point: DVec3) -> f64 {
        (self.width_squared / (self.width_squared + self.at.distance_squared(point))).sqrt()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Charges(Vec<Charge>);

impl Charges {
    pub fn fit(surfels: &[Surfel], winding: &dyn Fn(DVec3) -> f64) -> Self {
        let sample = surfels.iter().step_by(surfels.len().div_ceil(SAMPLES));
        let mut deficits: Vec<(&Surfel, f64)> = sample
            .map(|surfel| (surfel, 0.5 - winding(surfel.centre)))
            .collect();
        let usual = quantile(deficits.iter().map(|sample| sample.1).collect(), 0.5);
        for (_, deficit) in deficits
            .iter_mut()
            .filter(|sample| (sample.1 - usual).abs() > MAX_DEFICIT)
        {
            *deficit = usual;
        }
        let mut charges = spread(&deficits);
        let mut system = LeastSquares::default();
        for &(surfel, deficit) in &deficits {
            let mut row = [0.0; CHARGES];
            row.iter_mut()
                .zip(&charges)
                .for_each(|(term, charge)| *term = charge.falloff(surfel.centre));
            system.add(row, deficit, 1.0);
        }
        let strengths = system
            .solve([RIDGE * deficits.len() as f64; CHARGES])
            .unwrap_or([0.0; CHARGES]);
        charges
            .iter_mut()
            .zip(strengths)
            .for_each(|(charge, strength)| charge.strength = strength);
        Self(charges)
    }

    /// What to add to the winding number at `point`.
    pub fn at(&self, point: DVec3) -> f64 {
        self.0
            .iter()
            .map(|charge| charge.strength * charge.falloff(point))
            .sum()
    }

    pub fn transformed(&self, similarity: &DAffine3, scale: f64) -> Self {
        let place = |charge: &Charge| Charge {
            at: similarity.transform_point3(charge.at),
            width_squared: charge.width_squared * scale * scale,
            ..*charge
        };
        Self(self.0.iter().map(place).collect())
    }
}

/// Charges of no strength, each at the sample farthest from those before it.
fn spread(samples: &[(&Surfel, f64)]) -> Vec<Charge> {
    let mut distances = vec![f64::INFINITY; samples.len()];
    let mut sites = Vec::new();
    let mut farthest = (0, f64::INFINITY);
    for _ in 0..CHARGES.min(samples.len() / 8) {
        let site = samples[farthest.0].0.centre;
        sites.push(site);
        farthest = (0, 0.0);
        for (index, (distance, sample)) in distances.iter_mut().zip(samples).enumerate() {
            *distance = distance.min(sample.0.centre.distance_squared(site));
            if *distance > farthest.1 {
                farthest = (index, *distance);
            }
        }
    }
    let width_squared = farthest.1.max(f64::MIN_POSITIVE);
    sites
        .into_iter()
        .map(|at| Charge {
            at,
            width_squared,
            strength: 0.0,
        })
        .collect()
}
