//! Nested balls of surfels, for what concerns the whole cloud: planes, lines of sight and winding numbers.

use std::f64::consts::PI;

use glam::{DMat3, DVec3};

use super::surfel::Surfel;
use crate::geometry::tree::Node;

/// A ball farther away than this many radii is summed as a whole. Nearer is faster and less exact.
const FAR_RADII: f64 = 2.0;
/// In spacings, the distance within which a dipole's field stops growing. Less makes the winding number spiky at the
/// surface; more blurs thin walls away.
const CORE: f64 = 0.6;

/// What the winding number on the surface itself says of a cloud. On a closed object it is a half everywhere.
#[derive(Clone, Copy, Debug)]
pub struct Enclosure {
    /// Near 0 for a closed object, a half for a hemisphere and 1 for a flat sheet.
    pub openness: f64,
    /// Its mean deviation, which grows where normals contradict each other.
    pub disorder: f64,
}

#[derive(Clone, Copy, Debug)]
struct Ball {
    centre: DVec3,
    /// Holds the centres of all its surfels.
    radius: f64,
    /// The largest among its surfels.
    spacing: f64,
    /// The sum of area times normal.
    moment: DVec3,
    /// The sum of area times normal times offset from the centre. It is all that is left of a thin wall, whose two
    /// sides cancel in `moment`.
    second_moment: DMat3,
}

impl Ball {
    fn around(surfels: &[Surfel]) -> Self {
        let area = surfels
            .iter()
            .map(|surfel| surfel.area)
            .sum::<f64>()
            .max(f64::MIN_POSITIVE);
        let centre = surfels
            .iter()
            .map(|surfel| surfel.area * surfel.centre)
            .sum::<DVec3>()
            / area;
        let mut ball = Self {
            centre,
            radius: 0.0,
            spacing: 0.0,
            moment: DVec3::ZERO,
            second_moment: DMat3::ZERO,
        };
        for surfel in surfels {
            let (offset, moment) = (surfel.centre - centre, surfel.area * surfel.normal);
            ball.radius = ball.radius.max(offset.length());
            ball.spacing = ball.spacing.max(surfel.spacing);
            ball.moment += moment;
            ball.second_moment +=
                DMat3::from_cols(moment * offset.x, moment * offset.y, moment * offset.z);
        }
        ball
    }

    /// The solid angle of its surfels, seen from `offset` before its centre, by two terms of a Taylor series.
    fn solid_angle(&self, offset: DVec3) -> f64 {
        let (second, inverse) = (&self.second_moment, offset.length_squared().recip());
        let trace = second.x_axis.x + second.y_axis.y + second.z_axis.z;
        (offset.dot(self.moment) + trace - 3.0 * inverse * offset.dot(*second * offset))
            * inverse
            * inverse.sqrt()
    }
}

/// A ball for each node of a tree.
#[derive(Debug)]
pub struct Clusters(Vec<Ball>);

impl Clusters {
    /// `surfels` are in a tree's order, here and in every other call.
    pub fn new(surfels: &[Surfel]) -> Self {
        let mut balls = vec![Ball::around(&[]); Node::id_limit(surfels.len())];
        let mut nodes = vec![Node::root(surfels.len())];
        while let Some(node) = nodes.pop() {
            balls[node.id] = Ball::around(&surfels[node.slots()]);
            nodes.extend(node.halves().into_iter().flatten());
        }
        Self(balls)
    }

    /// Calls `visit` with each slot whose surfel is within `spacings` of a plane or a line. `offset` gives the square
    /// of a point's distance from that.
    pub fn near(
        &self,
        surfels: &[Surfel],
        spacings: f64,
        offset: impl Fn(DVec3) -> f64,
        mut visit: impl FnMut(usize),
    ) {
        let enter =
            |ball: &Ball| offset(ball.centre) <= (ball.radius + spacings * ball.spacing).powi(2);
        self.walk(Node::root(surfels.len()), &mut { enter }, &mut |slot| {
            if offset(surfels[slot].centre) <= (spacings * surfels[slot].spacing).powi(2) {
                visit(slot);
            }
        });
    }

    /// How often the surface wraps around `point`: 1 inside, 0 outside, and in between across an opening. Each surfel
    /// adds the solid angle under which it is seen (Barill and others, 2018).
    pub fn winding(&self, surfels: &[Surfel], point: DVec3) -> f64 {
        let (mut far, mut near) = (0.0, 0.0);
        let mut enter = |ball: &Ball| {
            let offset = ball.centre - point;
            let squared = offset.length_squared();
            let is_near = squared
                <= (FAR_RADII * ball.radius)
                    .max(ball.radius + CORE * ball.spacing)
                    .powi(2);
            if !is_near {
                far += ball.solid_angle(offset);
            }
            is_near
        };
        self.walk(Node::root(surfels.len()), &mut enter, &mut |slot| {
            let surfel = &surfels[slot];
            let offset = surfel.centre - point;
            let squared = offset.length_squared().max((CORE * surfel.spacing).powi(2));
            near += surfel.area * offset.dot(surfel.normal) / (squared * squared.sqrt());
        });
        (far + near) / (4.0 * PI)
    }

    pub fn enclosure(&self, surfels: &[Surfel]) -> Enclosure {
        const SAMPLES: usize = 1000;
        let sample = surfels.iter().step_by(surfels.len().div_ceil(SAMPLES));
        let levels: Vec<(f64, f64)> = sample
            .map(|surfel| (self.winding(surfels, surfel.centre), surfel.area))
            .collect();
        let area: f64 = levels.iter().map(|(_, area)| area).sum();
        let mean = levels.iter().map(|(level, area)| level * area).sum::<f64>() / area;
        let disorder = levels
            .iter()
            .map(|(level, area)| (level - mean).abs() * area)
            .sum::<f64>()
            / area;
        Enclosure {
            openness: 1.0 - 2.0 * mean,
            disorder,
        }
    }

    fn walk(
        &self,
        node: Node,
        enter: &mut impl FnMut(&Ball) -> bool,
        visit: &mut impl FnMut(usize),
    ) {
        if !enter(&self.0[node.id]) {
            return;
        }
        match node.halves() {
            Some([low, high]) => {
                self.walk(low, enter, visit);
                self.walk(high, enter, visit);
            }
            None => node.slots().for_each(visit),
        }
    }
}
