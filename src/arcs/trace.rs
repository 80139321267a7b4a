//! The lesson on biarcs.

use glam::DVec2;

use super::corners::{Survey, tangents};
use super::{Fitted, Fitting, Piece};
use crate::geometry::polyline::{length, simplify};
use crate::trace::{Form, Ink, Shape, Step};

fn drawn(pieces: impl Iterator<Item = Piece>, tolerance: f64) -> Vec<DVec2> {
    let sides = |piece: Piece| {
        let points: Vec<_> = [piece.start]
            .into_iter()
            .chain(piece.chord_ends(tolerance / 20.0))
            .collect();
        points.windows(2).flatten().copied().collect::<Vec<_>>()
    };
    pieces.flat_map(sides).collect()
}

pub fn survey(fitting: &Fitting, points: &[DVec2], survey: &Survey) {
    let outline = || {
        Shape::level(
            "Outline",
            Form::Line,
            Ink::Faint,
            points.iter().copied(),
            0.0,
        )
    };
    let corners = || (0..points.len()).filter(|&at| survey.corner[at]);
    fitting.trace.step(|| Step {
        title: "Points and corners".into(),
        text: format!(
            "The outline arrives as {} points. Most only sample a curve. A bend that is sharp, or that stands out from its \
             neighbours, is a real corner and must stay one.",
            points.len()
        ),
        shapes: vec![
            outline(),
            Shape::level("Points", Form::Dots, Ink::Active, points.iter().copied(), 0.0),
            Shape::level("Corners and ends", Form::Dots, Ink::Marked, corners().map(|at| points[at]), 0.0),
        ],
        ..Step::default()
    });
    fitting.trace.step(|| {
        let reach = length(points) / 120.0;
        let every = points.len().div_ceil(40);
        let arrows = points.iter().zip(tangents(points)).enumerate().filter(|(at, _)| at % every == 0 && !survey.corner[*at]);
        let arrows = arrows.flat_map(|(_, (&point, tangent))| [point - tangent * reach, point + tangent * reach]);
        Step {
            title: "Tangents".into(),
            text: "Between corners, each point takes the direction of the parabola through it and its two neighbours. Any two \
                   points with directions can be joined by two arcs that meet without a kink: a biarc."
                .into(),
            shapes: vec![outline(), Shape::level("Tangents", Form::Segments, Ink::Active, arrows, 0.0)],
            ..Step::default()
        }
    });
}

/// The title of a step of which a lesson shows only the first few.
pub const SUBDIVISION: &str = "Try a biarc, and split";

pub fn subdivision(
    fitting: &Fitting,
    run: &[DVec2],
    tried: &[Piece; 2],
    misfits: &[DVec2],
    split: DVec2,
) {
    // A biarc between the ends of a ring, which meet, is a speck or a huge loop and would show nothing.
    if !fitting.trace.is_on()
        || !(0.3..3.0).contains(&(tried.iter().map(Piece::length).sum::<f64>() / length(misfits)))
    {
        return;
    }
    let arc = |index: usize| drawn([tried[index]].into_iter(), fitting.tolerance);
    fitting.trace.step(|| Step {
        title: SUBDIVISION.into(),
        text: format!(
            "This biarc strays more than {} mm from a group of {} points. The next try ends at the middle of that group.",
            fitting.tolerance,
            misfits.len()
        ),
        shapes: vec![
            Shape::level("Outline", Form::Line, Ink::Faint, run.iter().copied(), 0.0),
            Shape::level("First arc", Form::Segments, Ink::Above, arc(0), 0.0),
            Shape::level("Second arc", Form::Segments, Ink::Below, arc(1), 0.0),
            Shape::level("Points that don't fit", Form::Dots, Ink::Active, misfits.iter().copied(), 0.0),
            Shape::level("New junction", Form::Dots, Ink::Marked, [split], 0.0),
        ],
        ..Step::default()
    });
}

pub fn result(fitting: &Fitting, points: &[DVec2], fitted: &[Fitted]) {
    let pieces = || fitted.iter().map(|fitted| fitted.piece);
    let curve = || {
        let arcs = |parity| {
            drawn(
                pieces()
                    .filter(|piece| !piece.is_line())
                    .skip(parity)
                    .step_by(2),
                fitting.tolerance,
            )
        };
        vec![
            Shape::level(
                "Lines",
                Form::Segments,
                Ink::Result,
                drawn(pieces().filter(Piece::is_line), fitting.tolerance),
                0.0,
            ),
            Shape::level("Odd arcs", Form::Segments, Ink::Above, arcs(0), 0.0),
            Shape::level("Even arcs", Form::Segments, Ink::Below, arcs(1), 0.0),
            Shape::level(
                "Junctions",
                Form::Dots,
                Ink::Marked,
                pieces().map(|piece| piece.end),
                0.0,
            ),
        ]
    };
    fitting.trace.step(|| {
        let small = || pieces().filter_map(|piece| Some((piece, piece.arc()?))).filter(|(_, arc)| arc.radius < length(points) / 18.0);
        let halves = small().flat_map(|(piece, arc)| {
            let opposite = 2.0 * arc.centre - piece.start;
            [Piece::turning(piece.start, opposite, std::f64::consts::PI), Piece::turning(opposite, piece.start, std::f64::consts::PI)]
        });
        let radii = small().flat_map(|(piece, arc)| [piece.start, arc.centre, arc.centre, piece.end]);
        let context = [
            Shape::level("Circles", Form::Segments, Ink::Faint, drawn(halves, fitting.tolerance), 0.0),
            Shape::level("Radii", Form::Segments, Ink::Active, radii, 0.0),
        ];
        Step {
            title: "The arcs and their circles".into(),
            text: "Neighbouring arcs have their centres on one line through their junction, which is why the nozzle passes \
                   from one to the next without a jolt."
                .into(),
            shapes: context.into_iter().chain(curve()).collect(),
            ..Step::default()
        }
    });
    fitting.trace.step(|| Step {
        title: "Fewer moves".into(),
        text: format!(
            "{} moves stay within {:.4} mm of the outline. Straight lines alone would take {} at this tolerance.",
            fitted.len(),
            fitted.iter().map(|fitted| fitted.error).fold(0.0, f64::max),
            simplify(points, fitting.tolerance).len() - 1
        ),
        shapes: curve(),
        ..Step::default()
    });
}
