//! Curve entities, as chains of exact pieces that keep the standard's parameters.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DAffine3, DVec2, DVec3, DVec4};

use super::records::Entity;
use super::{Fault, IgesError};
use crate::geometry::nurbs::{Bezier, Curve, Knots, SplineCurve, homogeneous};

/// An arc whose ends are nearer than this angle is a full turn. Files give the two ends with a few digits each.
const FULL_TURN_SLACK: f64 = 1e-8;

/// A stretch of one curve.
#[derive(Clone, Debug)]
pub struct Piece {
    pub curve: Curve,
    /// Ascending.
    pub range: [f64; 2],
}

impl Piece {
    pub fn line(from: DVec3, to: DVec3) -> Self {
        Self {
            curve: Curve::through(from, to),
            range: [0.0, 1.0],
        }
    }

    pub fn whole(spline: SplineCurve) -> Self {
        Self {
            range: spline.knots().range(),
            curve: Curve::Spline(spline),
        }
    }

    /// The point at `share` of the parameters.
    pub fn at(&self, share: f64) -> DVec3 {
        self.curve
            .point(self.range[0] + (self.range[1] - self.range[0]) * share)
    }

    /// The parameters between which the piece is smooth, with both ends.
    pub fn breaks(&self) -> Vec<f64> {
        self.curve
            .beziers(self.range)
            .iter()
            .map(|bezier| bezier.range[0])
            .chain([self.range[1]])
            .collect()
    }
}

/// Pieces that follow each other, of which there is at least one.
#[derive(Clone, Debug)]
pub struct Chain {
    pub pieces: Vec<Piece>,
    /// The chain's own parameter where each piece starts, and where the last ends.
    marks: Vec<f64>,
}

impl Chain {
    pub fn read(entity: &Entity) -> Result<Self, IgesError> {
        let pieces = pieces(entity)?;
        let first = pieces
            .first()
            .ok_or_else(|| entity.fault(Fault::Shape("it holds no curve")))?;
        let mut marks = vec![if entity.entry.kind == 102 {
            0.0
        } else {
            first.range[0]
        }];
        for Piece {
            range: [from, to], ..
        } in &pieces
        {
            marks.push(marks[marks.len() - 1] + (to - from));
        }
        Ok(Self { pieces, marks })
    }

    pub fn range(&self) -> [f64; 2] {
        [self.marks[0], self.marks[self.pieces.len()]]
    }

    pub fn point(&self, t: f64) -> DVec3 {
        let index = self.marks[1..self.pieces.len()].partition_point(|&mark| mark <= t);
        self.pieces[index]
            .curve
            .point(self.pieces[index].range[0] + t - self.marks[index])
    }

    /// The point at `share` of the parameters.
    pub fn at(&self, share: f64) -> DVec3 {
        let [from, to] = self.range();
        self.point(from + (to - from) * share)
    }

    /// Bézier pieces of one degree, over the chain's parameters.
    pub fn beziers(&self) -> Vec<Bezier> {
        let mut beziers: Vec<Bezier> = Vec::new();
        for (piece, mark) in self.pieces.iter().zip(&self.marks) {
            let shifted = |bezier: Bezier| Bezier {
                range: bezier.range.map(|t| mark + (t - piece.range[0])),
                ..bezier
            };
            beziers.extend(piece.curve.beziers(piece.range).into_iter().map(shifted));
        }
        Bezier::match_up(&mut beziers);
        beziers
    }
}

/// The pieces of any curve entity, in the model's space. A point has none.
pub fn pieces(entity: &Entity) -> Result<Vec<Piece>, IgesError> {
    let own = match entity.entry.kind {
        100 => vec![circular_arc(entity)?],
        102 => {
            let parts = entity.list(1)?.map(|index| pieces(&entity.child(index)?));
            return Ok(parts.collect::<Result<Vec<_>, _>>()?.concat());
        }
        104 => vec![conic_arc(entity)?],
        106 => vec![polyline(entity)?],
        110 => vec![Piece::line(entity.triple(1)?, entity.triple(4)?)],
        112 => parametric_spline(entity)?,
        116 | 132 => Vec::new(),
        126 => vec![b_spline(entity)?],
        142 => return pieces(&entity.child(4)?),
        _ => return Err(entity.fault(Fault::Unsupported("a curve"))),
    };
    let placed = |piece: Piece| Piece {
        curve: piece.curve.transformed(&entity.placement),
        ..piece
    };
    Ok(own
        .into_iter()
        .filter(|piece| piece.range[0] < piece.range[1])
        .map(placed)
        .collect())
}

/// The angles from the direction `start`, counter-clockwise, to the direction `end`.
fn sweep(start: DVec2, end: DVec2) -> [f64; 2] {
    let from = (start.to_angle() + FULL_TURN_SLACK).rem_euclid(TAU) - FULL_TURN_SLACK;
    let turn = (end.to_angle() - from).rem_euclid(TAU);
    [from, from + if turn < FULL_TURN_SLACK { TAU } else { turn }]
}

fn circular_arc(entity: &Entity) -> Result<Piece, IgesError> {
    let (centre, start, end) = (entity.pair(2)?, entity.pair(4)?, entity.pair(6)?);
    let radius = start.distance(centre);
    let curve = Curve::Ellipse {
        centre: centre.extend(entity.number(1)?),
        x: DVec3::X * radius,
        y: DVec3::Y * radius,
    };
    Ok(Piece {
        curve,
        range: sweep(start - centre, end - centre),
    })
}

/// An arc of `a x² + b x y + c y² + d x + e y + f = 0`. Old files do not put it in its standard position.
fn conic_arc(entity: &Entity) -> Result<Piece, IgesError> {
    let ([a, b, c], [d, e, f]) = (entity.triple(1)?.to_array(), entity.triple(4)?.to_array());
    let (z, start, end) = (entity.number(7)?, entity.pair(8)?, entity.pair(10)?);
    let quadratic = |p: DVec2| a * p.x * p.x + b * p.x * p.y + c * p.y * p.y;
    let value = |p: DVec2| quadratic(p) + d * p.x + e * p.y + f;
    let gradient = |p: DVec2| DVec2::new(2.0 * a * p.x + b * p.y + d, b * p.x + 2.0 * c * p.y + e);
    let degenerate = || {
        entity.fault(Fault::Shape(
            "its coefficients and ends do not describe an arc of a conic",
        ))
    };
    let discriminant = 4.0 * a * c - b * b;
    if discriminant > 1e-14 * (a + c) * (a + c) {
        let centre = DVec2::new(b * e - 2.0 * c * d, b * d - 2.0 * a * e) / discriminant;
        let axis = DVec2::from_angle(if b == 0.0 {
            0.0
        } else {
            b.atan2(a - c) / 2.0 % FRAC_PI_2
        });
        let [x, y] =
            [axis, axis.perp()].map(|axis| axis * (-value(centre) / quadratic(axis)).sqrt());
        let spoke = |p: DVec2| {
            DVec2::from([x, y].map(|axis| (p - centre).dot(axis) / axis.length_squared()))
        };
        let (range, centre) = (sweep(spoke(start), spoke(end)), centre.extend(z));
        let curve = Curve::Ellipse {
            centre,
            x: x.extend(0.0),
            y: y.extend(0.0),
        };
        return range[1]
            .is_finite()
            .then_some(Piece { curve, range })
            .ok_or_else(degenerate);
    }
    // One rational quadratic: its middle point is where the end tangents meet, and its weight w puts its shoulder,
    // (middle + w apex) / (1 + w), on the conic.
    let (tangent, middle) = (gradient(start).perp(), start.midpoint(end));
    let apex = start + tangent * (gradient(end).dot(end - start) / gradient(end).dot(tangent));
    let weight = (-value(middle) / value(apex)).sqrt();
    let points = [(start, 1.0), (apex, weight), (end, 1.0)]
        .map(|(point, w)| homogeneous(point.extend(z), w));
    let spline = SplineCurve::joined(&[Bezier {
        range: [0.0, 1.0],
        points: points.to_vec(),
    }]);
    spline.map(Piece::whole).map_err(|_| degenerate())
}

/// Copious data: points in a plane, points in space, or points that each come with a vector.
fn polyline(entity: &Entity) -> Result<Piece, IgesError> {
    let layout = entity.integer(1)?;
    let point = |index: usize| match layout {
        1 => Ok(entity.pair(4 + 2 * index)?.extend(entity.number(3)?)),
        2 => entity.triple(3 + 3 * index),
        _ => entity.triple(3 + 6 * index),
    };
    let points = (0..entity.count(2)?)
        .map(point)
        .collect::<Result<Vec<_>, _>>()?;
    SplineCurve::polyline(&points)
        .map(Piece::whole)
        .map_err(|error| entity.fault(error))
}

/// The Bézier points of the cubic with these coefficients of 1, s, s² and s³, for s from 0 to `length`.
pub fn from_powers([a, b, c, d]: [DVec3; 4], length: f64) -> [DVec3; 4] {
    let (b, c, d) = (b * length, c * length.powi(2), d * length.powi(3));
    [a, a + b / 3.0, a + (2.0 * b + c) / 3.0, a + b + c + d]
}

/// The knots of cubic Bézier pieces that meet at `breaks`.
pub fn cubic_knots(entity: &Entity, breaks: &[f64]) -> Result<Knots, IgesError> {
    Knots::of_pieces(3, breaks).map_err(|error| entity.fault(error))
}

fn parametric_spline(entity: &Entity) -> Result<Vec<Piece>, IgesError> {
    let breaks = entity.numbers(5, entity.count(4)? + 1)?;
    let mut points: Vec<DVec4> = Vec::new();
    for (index, span) in breaks.windows(2).enumerate() {
        let values = entity.numbers(5 + breaks.len() + 12 * index, 12)?;
        let powers = [0, 1, 2, 3]
            .map(|power| DVec3::new(values[power], values[4 + power], values[8 + power]));
        points.pop();
        points.extend(from_powers(powers, span[1] - span[0]).map(|point| point.extend(1.0)));
    }
    let spline = SplineCurve::new(cubic_knots(entity, &breaks)?, points)
        .map_err(|error| entity.fault(error))?;
    Ok(vec![Piece::whole(spline)])
}

/// The knots at `first` for `count` control points, of the degree that the parameter `degree` gives.
pub fn knots(
    entity: &Entity,
    degree: usize,
    first: usize,
    count: usize,
) -> Result<(Knots, usize), IgesError> {
    let degree = entity.count(degree)?;
    let knots = Knots::new(degree, entity.numbers(first, count + degree + 1)?)
        .map_err(|error| entity.fault(error))?;
    Ok((knots, first + count + degree + 1))
}

/// The `count` weights at `first`, with the points that follow them, placed by `placement`.
pub fn control_points(
    entity: &Entity,
    first: usize,
    count: usize,
    placement: DAffine3,
) -> Result<Vec<DVec4>, IgesError> {
    let weights = entity.numbers(first, count)?;
    let point = |(index, weight): (usize, f64)| {
        Ok(homogeneous(
            placement.transform_point3(entity.triple(first + count + 3 * index)?),
            weight,
        ))
    };
    weights.into_iter().enumerate().map(point).collect()
}

/// The part of `knots` that the two parameters at `first` keep. Where they keep nothing, they were left unset.
pub fn kept_range(entity: &Entity, first: usize, knots: &Knots) -> Result<[f64; 2], IgesError> {
    let [start, end] = knots.range();
    let range = [
        entity.optional(first)?.max(start),
        entity.optional(first + 1)?.min(end),
    ];
    Ok(if range[0] < range[1] {
        range
    } else {
        [start, end]
    })
}

fn b_spline(entity: &Entity) -> Result<Piece, IgesError> {
    let count = entity.count(1)? + 1;
    let (knots, weights) = knots(entity, 2, 7, count)?;
    let points = control_points(entity, weights, count, DAffine3::IDENTITY)?;
    let range = kept_range(entity, weights + 4 * count, &knots)?;
    let straight = matches!(points[..], [from, to] if from.w == to.w);
    let spline = SplineCurve::new(knots, points).map_err(|error| entity.fault(error))?;
    let (start, direction) = spline.derivative(range[0]);
    let line = Curve::Line {
        origin: start - direction * range[0],
        direction,
    };
    Ok(Piece {
        curve: if straight {
            line
        } else {
            Curve::Spline(spline)
        },
        range,
    })
}
