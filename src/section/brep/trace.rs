//! The lesson on cutting NURBS faces: it watches the subdivision of the face that gives the plane the most.

use glam::{DVec2, DVec3};

use super::branch::Branch;
use super::face::Sheet;
use super::levels::Level;
use super::solid::Solid;
use super::subdivide::{Fate, Net, Watcher};
use super::trim::Piece;
use crate::geometry::nurbs::{Patch, Surface, euclidean};
use crate::geometry::polyline::{length, sides};
use crate::geometry::{Bounds, Region};
use crate::model::brep::Coedge;
use crate::model::mesh::counted;
use crate::section::Section;
use crate::trace::{Form, Ink, Shape, Step, Trace, thinned};

/// The most boxes or segments in one shape. More make the page's drawing stutter.
const MOST_SHOWN: usize = 2000;

/// A face is halved until it would be in about two to this power pieces. A real cut stops after two or three halvings,
/// which is too soon to see the boxes close in.
const SHOWN_HALVINGS: usize = 11;

/// A patch as the subdivision met it.
struct Seen {
    bounds: Bounds,
    depth: usize,
    fate: Fate,
}

/// Records how `section` came about at height `z`.
pub fn record(trace: Trace, solids: &[Solid], z: f64, tolerance: f64, section: &Section) {
    let Some((solid, sheet, level, pieces)) = choose(solids, z, tolerance) else {
        return;
    };
    let net = sheet.net();
    let least_depth = SHOWN_HALVINGS
        .saturating_sub(net.spans.len().max(1).ilog2() as usize)
        .max(2);
    let mut seen = Vec::new();
    let see = &mut |patch: &Patch, depth, fate| {
        seen.push(Seen {
            bounds: patch.bounds(),
            depth,
            fate,
        })
    };
    let levels = [level];
    let branches = net
        .cut(&levels, solid.scale, Some(Watcher { see, least_depth }))
        .pop()
        .flatten()
        .unwrap_or_default();
    let edges = wires(solids);
    let show = |mut step: Step| {
        step.shapes.insert(0, edges.clone());
        trace.step(|| step);
    };
    show(control_net(sheet, &net));
    show(boxes(
        &seen,
        0,
        "Box each patch",
        "A patch lies inside the box of its control points, so a box that misses the plane is dropped with all that is in it.",
    ));
    show(boxes(
        &seen,
        least_depth / 2,
        "Split what is left",
        "Inserting a knot halves a patch without changing its shape, and the halves have tighter boxes.",
    ));
    show(boxes(
        &seen,
        least_depth,
        "The boxes close in",
        "A real cut stops sooner, as soon as a patch only rises one way, and one tree serves many layers.",
    ));
    show(points(&branches, level));
    show(trimmed(sheet, &branches, &pieces, level));
    show(chained(section, z));
}

/// The face to teach with: one that needs subdividing before any other, then a curved one, then by its share of the
/// outline. Where the plane misses the model, any face shows that.
fn choose<'a>(
    solids: &'a [Solid<'a>],
    z: f64,
    tolerance: f64,
) -> Option<(&'a Solid<'a>, &'a Sheet<'a>, Level, Vec<Piece>)> {
    let mut best = None;
    let mut best_rank = (0, -1.0);
    for solid in solids {
        let level = Level {
            z: solid
                .critical
                .around(z)
                .map_or(z + solid.scale.lift, |[_, above]| above),
            tolerance,
        };
        for sheet in &solid.sheets {
            let mut pieces = Vec::new();
            sheet.cut(solid.profiles, &[level], solid.scale, &mut |_, found| {
                pieces = found.unwrap_or_default()
            });
            let is_spline = matches!(sheet.face.surface, Surface::Spline(_));
            let kind = [true, !sheet.is_plane(), sheet.net.is_some(), is_spline]
                .iter()
                .filter(|&&is| is && !pieces.is_empty())
                .count();
            let rank = (
                kind,
                pieces
                    .iter()
                    .map(|piece| length(&piece.points))
                    .sum::<f64>(),
            );
            if rank > best_rank {
                (best_rank, best) = (rank, Some((solid, sheet, level, pieces)));
            }
        }
    }
    best
}

/// At most [`MOST_SHOWN`] pairs, spread evenly, as a list of points.
fn some_of(pairs: Vec<[DVec3; 2]>) -> Vec<DVec3> {
    thinned(&pairs, MOST_SHOWN).flatten().copied().collect()
}

fn segments<'a>(lines: impl IntoIterator<Item = &'a [DVec2]>, z: f64) -> Vec<DVec3> {
    some_of(
        lines
            .into_iter()
            .flat_map(|line| line.windows(2))
            .map(|side| [side[0].extend(z), side[1].extend(z)])
            .collect(),
    )
}

fn wires(solids: &[Solid]) -> Shape {
    let mut pairs = Vec::new();
    for solid in solids {
        for sheet in &solid.sheets {
            let along = |coedge: Coedge| sheet.brep.coedge_points(coedge, 1e-3 * solid.scale.size);
            for points in sheet
                .face
                .coedges()
                .filter(|coedge| coedge.forward)
                .map(along)
            {
                pairs.extend(points.windows(2).map(|side| [side[0], side[1]]));
            }
        }
    }
    Shape::new("Edges", Form::Segments, Ink::Faint, some_of(pairs))
}

fn control_net(sheet: &Sheet, net: &Net) -> Step {
    let legs = net
        .grid
        .patches
        .iter()
        .flat_map(|patch| patch.legs(0).chain(patch.legs(1)));
    let legs = some_of(legs.map(|(a, b)| [euclidean(a), euclidean(b)]).collect());
    Step {
        title: "A face is a net of control points".into(),
        text: format!(
            "The file holds no triangles. The surface under face {} is {} by {} rational patches, each pulled into \
             shape by its weighted control points.",
            sheet.face.label, net.grid.counts[0], net.grid.counts[1]
        ),
        shapes: vec![Shape::new("Control net", Form::Segments, Ink::Active, legs)],
        ..Step::default()
    }
}

fn boxes(seen: &[Seen], depth: usize, title: &str, text: &str) -> Step {
    let corners = |wanted: &dyn Fn(&Seen) -> bool| -> Vec<[DVec3; 2]> {
        seen.iter()
            .filter(|seen| wanted(seen))
            .map(|seen| [seen.bounds.min, seen.bounds.max])
            .collect()
    };
    let kept = corners(&|seen| seen.depth == depth && seen.fate != Fate::Dropped);
    let dropped = corners(&|seen| {
        seen.depth <= depth && depth - seen.depth < 2 && seen.fate == Fate::Dropped
    });
    let widest = kept
        .iter()
        .map(|[min, max]| (max - min).max_element())
        .fold(0.0, f64::max);
    Step {
        title: title.into(),
        text: format!(
            "{text} Halvings so far: {depth}. Boxes that meet the plane: {}, up to {widest:.2} mm wide.",
            kept.len()
        ),
        shapes: vec![
            Shape::new("Dropped", Form::Boxes, Ink::Faint, some_of(dropped)),
            Shape::new("Meets the plane", Form::Boxes, Ink::Active, some_of(kept)),
        ],
        ..Step::default()
    }
}

fn lines(branches: &[Branch]) -> impl Iterator<Item = &[DVec2]> {
    branches.iter().filter_map(|branch| {
        if let Branch::Traced { points, .. } = branch {
            Some(&points[..])
        } else {
            None
        }
    })
}

fn points(branches: &[Branch], level: Level) -> Step {
    let dots = segments(lines(branches), level.z).into_iter().step_by(2);
    Step {
        title: "Points on the true surface".into(),
        text: format!(
            "In each box, points are solved onto both the surface and the plane, until no chord strays by {} mm. The \
             tree already has them in order: {} in {}.",
            level.tolerance,
            counted(lines(branches).map(<[_]>::len).sum(), "point"),
            counted(branches.len(), "curve")
        ),
        shapes: vec![Shape::new("Points", Form::Dots, Ink::Result, dots)],
        ..Step::default()
    }
}

fn trimmed(sheet: &Sheet, branches: &[Branch], pieces: &[Piece], level: Level) -> Step {
    let open = || pieces.iter().filter(|piece| piece.ends.is_some());
    let crossings = open().flat_map(|piece| {
        piece
            .points
            .first()
            .into_iter()
            .chain(piece.points.last())
            .copied()
    });
    let kept: Vec<Vec<DVec2>> = pieces
        .iter()
        .map(|piece| {
            [
                &piece.points,
                &piece.points[..usize::from(piece.ends.is_none())],
            ]
            .concat()
        })
        .collect();
    let kept = segments(kept.iter().map(Vec::as_slice), level.z);
    let (domain, surface) = (sheet.domain(), &sheet.face.surface);
    let flat = |at: DVec2| {
        ((at - domain.window.min) / domain.window.size().max(DVec2::splat(f64::MIN_POSITIVE)))
            .extend(0.0)
    };
    let within = |at: DVec2| surface.nearest_period(at, domain.window.centre());
    let boundary = domain
        .loops
        .iter()
        .flat_map(|boundary| boundary.nodes.windows(2))
        .map(|side| {
            let middle = side[0].at.midpoint(side[1].at);
            [&side[0], &side[1]].map(|node| flat(node.at + within(middle) - middle))
        });
    Step {
        title: "Trim to the face".into(),
        text: format!(
            "A face is only part of its surface. Where its edges pass through the plane, the curves enter and leave \
             it by turns, which leaves {}. Beside it is the face in the surface's own coordinates.",
            counted(pieces.len(), "piece")
        ),
        aside: vec![
            Shape::new(
                "Edges",
                Form::Segments,
                Ink::Faint,
                some_of(boundary.collect()),
            ),
            Shape::new(
                "On the face",
                Form::Dots,
                Ink::Result,
                kept.iter()
                    .step_by(2)
                    .map(|&point| flat(within(sheet.projector.closest(point)))),
            ),
        ],
        shapes: vec![
            Shape::new(
                "Whole surface",
                Form::Segments,
                Ink::Active,
                segments(lines(branches), level.z),
            ),
            Shape::new("On the face", Form::Segments, Ink::Result, kept),
            Shape::level(
                "Edge crossings",
                Form::Dots,
                Ink::Marked,
                crossings.take(MOST_SHOWN),
                level.z,
            ),
        ],
    }
}

fn chained(section: &Section, z: f64) -> Step {
    let rings = || section.regions.iter().flat_map(Region::rings);
    let outline = rings()
        .flat_map(|ring| sides(ring))
        .map(|(a, b)| [a.extend(z), b.extend(z)]);
    Step {
        title: "Chain the faces".into(),
        text: format!(
            "Two faces share each edge crossing, so their pieces join even where the file leaves a gap: {} around \
             {:.1} mm², with {} of true circles.",
            counted(rings().count(), "outline"),
            section.regions.iter().map(Region::area).sum::<f64>(),
            counted(section.circles.len(), "arc")
        ),
        shapes: vec![Shape::new(
            "Section",
            Form::Segments,
            Ink::Result,
            some_of(outline.collect()),
        )],
        ..Step::default()
    }
}
