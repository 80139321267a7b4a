//! The plane through a handful of neighbouring points.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3};

/// Pairs of this many nearest neighbours propose planes. Fewer may all lie on the far side of a thin wall.
const PROPOSERS: usize = 7;

/// A least-squares plane, by the eigenvectors of the points' covariance.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    pub centre: DVec3,
    /// Of either sign.
    pub normal: DVec3,
    /// The standard deviations along the normal and the two other principal axes, smallest first.
    pub spread: [f64; 3],
}

impl Plane {
    pub fn through(offsets: &[DVec3]) -> Self {
        Self::weighted(offsets, &|_| 1.0)
    }

    /// The plane of the sheet that the origin lies on, where `offsets` from it may reach a second sheet, round an
    /// edge or to a stray. `offsets` start with the origin and grow longer; those within `slack` count as on it.
    pub fn of_sheet(offsets: &[DVec3], slack: f64) -> Self {
        let plain = Self::through(offsets);
        if plain.spread[0] < slack / 2.0 {
            return plain;
        }
        let near = &offsets[..offsets.len().min(PROPOSERS + 1)];
        let mut best = (merit(offsets, plain.normal, slack), plain.normal);
        for (index, a) in near.iter().enumerate().skip(1) {
            for normal in near[index + 1..]
                .iter()
                .filter_map(|b| a.cross(*b).try_normalize())
            {
                let merit = merit(offsets, normal, slack);
                if merit > best.0 {
                    best = (merit, normal);
                }
            }
        }
        let rough = Self::weighted(offsets, &|offset| closeness(offset.dot(best.1) / slack));
        Self::weighted(offsets, &|offset| closeness(rough.height(offset) / slack))
    }

    pub fn height(&self, point: DVec3) -> f64 {
        (point - self.centre).dot(self.normal)
    }

    fn weighted(offsets: &[DVec3], weight: &dyn Fn(DVec3) -> f64) -> Self {
        let (mut total, mut sum, mut squares, mut products) =
            (f64::MIN_POSITIVE, DVec3::ZERO, DVec3::ZERO, DVec3::ZERO);
        for &offset in offsets {
            let weight = weight(offset);
            total += weight;
            sum += weight * offset;
            squares += weight * offset * offset;
            products += weight * offset * rolled(offset);
        }
        let centre = sum / total;
        let (diagonal, off) = (
            squares / total - centre * centre,
            products / total - centre * rolled(centre),
        );
        let covariance = DMat3::from_cols_array(&[
            diagonal.x, off.x, off.z, off.x, diagonal.y, off.y, off.z, off.y, diagonal.z,
        ]);
        let values = eigenvalues(covariance);
        Self {
            centre,
            normal: eigenvector(covariance, values[0]),
            spread: values.map(|value| value.max(0.0).sqrt()),
        }
    }
}

/// 1 on the plane, a half at one slack from it, and soon nothing.
pub fn closeness(slacks: f64) -> f64 {
    1.0 / (1.0 + (slacks * slacks).powi(2))
}

/// The points on a plane through the origin, less those on its emptier side: a tangent plane has the rest of a thin
/// part on one side, where a plane along a scan line cuts through it.
fn merit(offsets: &[DVec3], normal: DVec3, slack: f64) -> f64 {
    let (scaled, mut on, mut lean) = (normal / slack, 0.0, 0.0);
    for offset in offsets {
        let height = offset.dot(scaled);
        let close = closeness(height);
        on += close;
        lean += (1.0 - close).copysign(height);
    }
    on - (offsets.len() as f64 - on - lean.abs()) / 2.0
}

fn rolled(vector: DVec3) -> DVec3 {
    DVec3::new(vector.y, vector.z, vector.x)
}

/// Of a symmetric matrix, smallest first, by the trigonometric roots of its characteristic cubic.
fn eigenvalues(matrix: DMat3) -> [f64; 3] {
    let mean = (matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z) / 3.0;
    let centred = matrix - DMat3::IDENTITY * mean;
    let size = (centred
        .to_cols_array()
        .iter()
        .map(|entry| entry * entry)
        .sum::<f64>()
        / 6.0)
        .sqrt();
    if size == 0.0 {
        return [mean; 3];
    }
    let angle = ((centred / size).determinant() / 2.0)
        .clamp(-1.0, 1.0)
        .acos()
        / 3.0;
    let [least, most] = [angle + TAU / 3.0, angle].map(|angle| mean + 2.0 * size * angle.cos());
    [least, 3.0 * mean - least - most, most]
}

fn eigenvector(matrix: DMat3, value: f64) -> DVec3 {
    let DMat3 {
        x_axis: a,
        y_axis: b,
        z_axis: c,
    } = matrix - DMat3::IDENTITY * value;
    let longer = |u: DVec3, v: DVec3| {
        if u.length_squared() >= v.length_squared() {
            u
        } else {
            v
        }
    };
    longer(longer(a.cross(b), b.cross(c)), c.cross(a)).normalize_or(DVec3::Z)
}
