//! Faces from trimmed, bounded and bare surfaces. Each gets edges of its own, which sewing joins later.

use glam::{DAffine3, DVec2, DVec3};

use super::approximate::{cubics, refined};
use super::curve::{Piece, cubic_knots, pieces};
use super::loops::{Course, add_loop, size, widest_gap};
use super::records::Entity;
use super::surface::{Carrier, Chart};
use super::{Fault, IgesError, analytic};
use crate::geometry::nurbs::{SplineCurve, Surface};
use crate::geometry::polyline::sides;
use crate::model::brep::{Brep, Face, Loop};
use crate::model::sew::Hint;
use crate::sort;

/// A boundary in model space is used unless it has a gap of this share of its size. Then the one in the surface's
/// parameters is, if there is one. The two must also agree this well for the second to be believed.
const SOUND_SHARE: f64 = 0.01;

/// Chords for each piece of a boundary, in the search for a point well inside it.
const CHORDS: usize = 16;

/// The faces read so far.
#[derive(Default)]
pub struct Faces {
    pub brep: Brep,
    /// One for each face.
    pub hints: Vec<Hint>,
    /// The edges whose curves run against their boundaries or their vertices.
    pub turned: Vec<usize>,
}

/// One boundary of a face, in either or both of the forms that a file can give.
#[derive(Default)]
struct Boundary {
    in_space: Vec<Course>,
    in_parameters: Vec<Piece>,
}

impl Faces {
    /// Adds the face of a trimmed surface (144), a bounded surface (143), a bounded plane (108) or a bare surface.
    pub fn add_surface(&mut self, entity: &Entity, holes: &[Entity]) -> Result<(), IgesError> {
        let carrier = match entity.entry.kind {
            143 => Carrier::read(&entity.child(2)?)?,
            144 => Carrier::read(&entity.child(1)?)?,
            _ => Carrier::read(entity)?,
        };
        let boundaries = boundaries(entity, &carrier, holes)?;
        let chart = carrier.chart.as_ref().map(|(chart, _)| chart);
        let inside = chart.and_then(|chart| point_inside(&boundaries, chart));
        let mut loops = Vec::new();
        for boundary in boundaries {
            loops.extend(add_loop(&mut self.brep, boundary.courses(entity, chart)?));
        }
        // A boundary (141) gives each curve a sense. In the other kinds, all should run forwards.
        if entity.entry.kind != 143 {
            let turned = loops.iter().flatten().filter(|coedge| !coedge.forward);
            self.turned.extend(turned.map(|coedge| coedge.edge));
        }
        self.add(
            entity,
            carrier,
            loops,
            inside.map_or(Hint::FirstLoop, Hint::Point),
        )
    }

    /// Adds a face whose outside is where the file's normal points.
    pub fn add(
        &mut self,
        entity: &Entity,
        carrier: Carrier,
        loops: Vec<Loop>,
        hint: Hint,
    ) -> Result<(), IgesError> {
        // Two meridians don't say which side of a whole sphere is meant, and the end of the file's surface does.
        let is_clear = |simple: &&Surface| hint != Hint::FirstLoop || simple.poles(1) != [true; 2];
        let is_bounded =
            |simple: &&Surface| !loops.is_empty() || simple.window().size().is_finite();
        let surface = carrier
            .simple
            .as_ref()
            .filter(is_clear)
            .filter(is_bounded)
            .unwrap_or(&carrier.surface)
            .clone();
        if loops.is_empty() && !surface.window().size().is_finite() {
            return Err(entity.fault(Fault::Shape("it is an endless surface with no boundary")));
        }
        let edges = loops
            .iter()
            .flatten()
            .map(|coedge| &self.brep.edges[coedge.edge]);
        let middles: Vec<DVec3> = edges
            .map(|edge| edge.curve.point(edge.range[0].midpoint(edge.range[1])))
            .collect();
        // The normal turns over where a surface passes through its axis.
        let far_sheet = analytic::far_sheet(&surface, &middles);
        let (same_sense, label) = (
            carrier.agrees_with(&surface) == far_sheet.is_none(),
            format!("D{}", entity.entry.number),
        );
        let mut face = Face {
            surface: far_sheet.unwrap_or(surface),
            same_sense,
            loops,
            label,
        };
        if entity.is_mirrored() {
            face.flip();
        }
        self.brep.faces.push(face);
        self.hints.push(hint);
        Ok(())
    }
}

/// The outer boundary first.
fn boundaries(
    entity: &Entity,
    carrier: &Carrier,
    holes: &[Entity],
) -> Result<Vec<Boundary>, IgesError> {
    match entity.entry.kind {
        108 => [entity]
            .into_iter()
            .chain(holes)
            .map(|plane| Boundary::read(&plane.child(5)?))
            .collect(),
        143 if entity.count(3)? > 0 => entity
            .list(3)?
            .map(|index| Boundary::read(&entity.child(index)?))
            .collect(),
        144 => {
            let is_trimmed = entity.optional(4)? != 0.0;
            let outer = if is_trimmed {
                Boundary::read(&entity.child(4)?)
            } else {
                Ok(Boundary::natural(carrier))
            };
            let inner =
                (5..5 + entity.count(3)?).map(|index| Boundary::read(&entity.child(index)?));
            [outer].into_iter().chain(inner).collect()
        }
        _ => Ok(vec![Boundary::natural(carrier)]),
    }
}

impl Boundary {
    /// A boundary (141), a curve on a surface (142), or any closed curve in model space.
    fn read(entity: &Entity) -> Result<Self, IgesError> {
        let in_parameters = |index: usize| pieces(&entity.child_in(index, DAffine3::IDENTITY)?);
        let mut boundary = Self::default();
        match entity.entry.kind {
            141 => {
                let mut index = 5;
                for _ in 0..entity.count(4)? {
                    let forward = entity.integer(index + 1)? != 2;
                    boundary
                        .in_space
                        .extend(Course::along(pieces(&entity.child(index)?)?, forward));
                    for curve in entity.list(index + 2)? {
                        boundary.in_parameters.extend(in_parameters(curve)?);
                    }
                    index = entity.list(index + 2)?.end;
                }
            }
            142 => {
                if entity.integer(3)? != 0 {
                    boundary.in_parameters = in_parameters(3)?;
                }
                if entity.integer(4)? != 0 || boundary.in_parameters.is_empty() {
                    boundary.in_space = Course::along(pieces(entity)?, true);
                }
            }
            _ => boundary.in_space = Course::along(pieces(entity)?, true),
        }
        Ok(boundary)
    }

    /// The sides of the surface's own parameters, if they end.
    fn natural(carrier: &Carrier) -> Self {
        let window = carrier
            .chart
            .as_ref()
            .map(|chart| chart.1)
            .filter(|window| window.size().is_finite());
        let corners: Vec<DVec2> = window
            .iter()
            .flat_map(|it| [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|at| it.at(at)))
            .collect();
        let in_parameters = sides(&corners)
            .map(|(from, to)| Piece::line(from.extend(0.0), to.extend(0.0)))
            .collect();
        Self {
            in_space: Vec::new(),
            in_parameters,
        }
    }

    fn courses(self, entity: &Entity, chart: Option<&Chart>) -> Result<Vec<Course>, IgesError> {
        let is_sound = !self.in_space.is_empty()
            && widest_gap(&self.in_space) <= SOUND_SHARE * size(&self.in_space);
        match chart {
            Some(chart) if !is_sound && !self.in_parameters.is_empty() => {
                let lifted = self
                    .in_parameters
                    .iter()
                    .map(|piece| lift(entity, piece, chart));
                Ok(Course::along(lifted.collect::<Result<_, _>>()?, true))
            }
            None if self.in_space.is_empty() && !self.in_parameters.is_empty() => Err(entity
                .fault(Fault::Unsupported(
                    "an analytic surface that is trimmed only in its parameters",
                ))),
            _ => Ok(self.in_space),
        }
    }

    fn polygon(&self) -> Vec<DVec2> {
        let points = |piece| {
            (0..CHORDS).map(move |step| Piece::at(piece, step as f64 / CHORDS as f64).truncate())
        };
        self.in_parameters.iter().flat_map(points).collect()
    }

    /// Whether there is a form in parameters that follows the one in space. Writers differ on a sweep's parameters.
    fn has_true_parameters(&self, chart: &Chart) -> bool {
        let reach = SOUND_SHARE * size(&self.in_space);
        let is_on_it = |piece: &Piece| {
            let point = chart(piece.at(0.5).truncate());
            let distance = |Course { piece, .. }: &Course| {
                piece
                    .curve
                    .point(piece.curve.closest(point))
                    .distance(point)
            };
            self.in_space.iter().any(|course| distance(course) <= reach)
        };
        !self.in_parameters.is_empty()
            && (self.in_space.is_empty() || self.in_parameters.iter().take(4).all(is_on_it))
    }
}

/// The curve that a piece in the surface's parameters draws in space.
fn lift(entity: &Entity, piece: &Piece, chart: &Chart) -> Result<Piece, IgesError> {
    let point = |t: f64| chart(piece.curve.point(t).truncate());
    let breaks = refined(&piece.breaks(), 1, &|_, t| point(t));
    let spline = SplineCurve::new(cubic_knots(entity, &breaks)?, cubics(&breaks, &point));
    spline
        .map(Piece::whole)
        .map_err(|error| entity.fault(error))
}

/// The middle of the widest stretch of the face on a line across its parameters.
fn point_inside(boundaries: &[Boundary], chart: &Chart) -> Option<DVec3> {
    if !boundaries
        .iter()
        .all(|boundary| boundary.has_true_parameters(chart))
    {
        return None;
    }
    let polygons: Vec<Vec<DVec2>> = boundaries.iter().map(Boundary::polygon).collect();
    let heights = || polygons.iter().flatten().map(|point| point.y);
    let v = 0.53 * heights().reduce(f64::min)? + 0.47 * heights().reduce(f64::max)?;
    let crossing = |(a, b): (DVec2, DVec2)| {
        ((a.y > v) != (b.y > v)).then(|| a.lerp(b, (v - a.y) / (b.y - a.y)).x)
    };
    let mut crossings: Vec<f64> = polygons
        .iter()
        .flat_map(|polygon| sides(polygon))
        .filter_map(crossing)
        .collect();
    sort::numbers(&mut crossings);
    let widest = crossings
        .chunks_exact(2)
        .max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
    Some(chart(DVec2::new(widest[0].midpoint(widest[1]), v)))
}
