//! Sorts the medial axis into stretches by how many lines fit across them.

use glam::DVec2;

use crate::geometry::polygon::Disc;
use crate::geometry::polyline::simplify;

/// A radius must pass a limit by this much to change the number of lines. Less lets the noise of the rough outline
/// break up a wall that is just as thick as a limit.
const HYSTERESIS_MM: f64 = 0.015;
/// A single line is carried through a bulge shorter than this, such as a junction of ribs.
const LONGEST_BULGE_MM: f64 = 1.5;
/// The radius varies by about this much along a line of one width. Less makes more moves; more shows as steps.
const RADIUS_STEP_MM: f64 = 0.025;
/// How far a line may stray from the medial axis.
const AXIS_TOLERANCE_MM: f64 = 0.01;

/// A stretch of the medial axis whose radius lies between two neighbouring limits.
#[derive(Clone, Debug)]
pub struct Stretch {
    /// The number of limits that the radius is past.
    pub band: usize,
    pub discs: Vec<Disc>,
}

/// A part of a [`Stretch`] that is about equally wide all along.
#[derive(Clone, Debug)]
pub struct Even {
    pub points: Vec<DVec2>,
    pub radius: f64,
}

impl Stretch {
    pub fn length(&self) -> f64 {
        self.discs
            .windows(2)
            .map(|pair| pair[0].centre.distance(pair[1].centre))
            .sum()
    }

    pub fn widest(&self) -> f64 {
        self.discs
            .iter()
            .fold(0.0, |radius, disc| disc.radius.max(radius))
    }

    /// How much the radius changes from end to end, for each millimetre between them.
    pub fn taper(&self) -> f64 {
        (self.discs[0].radius - self.discs[self.discs.len() - 1].radius).abs() / self.length()
    }

    /// Its parts of even width, each with its mean radius.
    pub fn evens(&self) -> Vec<Even> {
        let (mut evens, mut first) = (Vec::new(), 0);
        while first + 1 < self.discs.len() {
            let mut range = (self.discs[first].radius, self.discs[first].radius);
            let stays_even = |disc: &&Disc| {
                range = (range.0.min(disc.radius), range.1.max(disc.radius));
                range.1 - range.0 <= RADIUS_STEP_MM
            };
            let last = first
                + self.discs[first + 1..]
                    .iter()
                    .take_while(stays_even)
                    .count()
                    .max(1);
            let (mut length, mut area) = (f64::MIN_POSITIVE, 0.0);
            for pair in self.discs[first..=last].windows(2) {
                let step = pair[0].centre.distance(pair[1].centre);
                (length, area) = (
                    length + step,
                    area + step * pair[0].radius.midpoint(pair[1].radius),
                );
            }
            let centres: Vec<DVec2> = self.discs[first..=last]
                .iter()
                .map(|disc| disc.centre)
                .collect();
            evens.push(Even {
                points: simplify(&centres, AXIS_TOLERANCE_MM),
                radius: area / length,
            });
            first = last;
        }
        evens
    }

    /// A ring around the axis that is `half_width` from it on each side, and reaches `overrun` past its ends.
    pub fn ribbon(&self, half_width: f64, overrun: f64) -> Vec<DVec2> {
        let centres: Vec<DVec2> = self.discs.iter().map(|disc| disc.centre).collect();
        let axis = simplify(&centres, half_width / 8.0);
        let last = axis.len() - 1;
        let heading = |segment: usize| (axis[segment + 1] - axis[segment]).normalize_or_zero();
        let (mut right, mut left) = (Vec::new(), Vec::new());
        for (index, &point) in axis.iter().enumerate() {
            let ahead = (heading(index.saturating_sub(1)) + heading(index.min(last - 1)))
                .normalize_or_zero();
            let end = if index == 0 {
                -1.0
            } else {
                f64::from(index == last)
            };
            let point = point + ahead * end * overrun;
            right.push(point - ahead.perp() * half_width);
            left.push(point + ahead.perp() * half_width);
        }
        right.extend(left.iter().rev());
        right
    }
}

/// Cuts `axis` wherever its radius passes one of the ascending `limits`. Odd bands hold a single line.
pub fn stretches(axis: &[Disc], limits: &[f64]) -> Vec<Stretch> {
    let Some(&start) = axis.first() else {
        return Vec::new();
    };
    let mut current = Stretch {
        band: limits.partition_point(|&limit| limit <= start.radius),
        discs: vec![start],
    };
    let mut done: Vec<Stretch> = Vec::new();
    for pair in axis.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        loop {
            let floor = current
                .band
                .checked_sub(1)
                .map_or(f64::MIN, |below| limits[below] - HYSTERESIS_MM);
            let ceiling = limits
                .get(current.band)
                .map_or(f64::MAX, |limit| limit + HYSTERESIS_MM);
            let (band, radius) = match to.radius {
                radius if radius > ceiling => (current.band + 1, ceiling),
                radius if radius < floor => (current.band - 1, floor),
                _ => break,
            };
            let border = from.lerp(to, (radius - from.radius) / (to.radius - from.radius));
            current.discs.push(border);
            let finished = std::mem::replace(
                &mut current,
                Stretch {
                    band,
                    discs: vec![border],
                },
            );
            push_over_bulges(&mut done, finished);
        }
        current.discs.push(to);
    }
    push_over_bulges(&mut done, current);
    done
}

fn push_over_bulges(done: &mut Vec<Stretch>, next: Stretch) {
    if let [.., line, bulge] = done.as_mut_slice()
        && next.band % 2 == 1
        && (line.band, bulge.band) == (next.band, next.band + 1)
        && bulge.length() < LONGEST_BULGE_MM
    {
        line.discs
            .extend(bulge.discs[1..].iter().chain(&next.discs[1..]));
        done.pop();
    } else {
        done.push(next);
    }
}
