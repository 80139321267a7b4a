//! The lesson on one layer's walls and infill, and the line of G-code behind each move.

use glam::{DVec2, DVec3, Vec3};

use super::Lesson;
use crate::arcs::Piece;
use crate::gcode::{MoveKind, Moves, Written};
use crate::geometry::Bounds;
use crate::pipeline::Pipeline;
use crate::project::Project;
use crate::trace::Recording;
use crate::{Error, Model, Progress, Settings};

/// One move and the line that makes it.
pub struct TaughtMove {
    pub line: String,
    pub prints: bool,
    pub points: Vec<DVec3>,
}

pub fn teach(model: &Model, share: f64, tolerance: f64) -> Result<Lesson, Error> {
    let mut settings = Settings::default();
    for (key, value) in [
        ("arc_fitting", "emit_center"),
        ("skirts", "0"),
        ("prime_line_length", "0"),
    ] {
        settings.set(key, value)?;
    }
    settings.set("gcode_resolution", &tolerance.to_string())?;
    let recording = Recording::default();
    let mut project = Project::new(settings.clone());
    project.objects.push(model.object());
    let (written, _) = Pipeline::default().run_traced(
        &project,
        0,
        Progress::default(),
        (recording.trace(), share),
    )?;

    let size = model.geometry.bounds().size();
    let corner = (settings.machine.bed_shape.centre() - size.truncate() / 2.0).extend(0.0);
    let layer = crate::pipeline::layer_at(share, written.reading.layer_z.len());
    let z = written.reading.layer_z[layer].into();
    Ok(Lesson {
        z,
        bounds: Bounds::around([corner, corner + size]),
        steps: recording.into_steps(),
        moves: moves_of(&written, layer),
    })
}

fn moves_of(Written { gcode, reading, .. }: &Written, layer: usize) -> Vec<TaughtMove> {
    let moves = &reading.moves;
    let end = reading
        .layer_starts
        .get(layer + 1)
        .map_or(moves.lines.len(), |&start| start as usize);
    let prints = |index: &usize| moves.kinds[*index] != MoveKind::Travel as u8;
    let range = reading.layer_starts[layer] as usize..end;
    let (first, last) = (
        range.clone().find(prints).unwrap_or(end),
        range.rev().find(prints).unwrap_or(0),
    );
    let lines: Vec<&[u8]> = gcode.split(|&byte| byte == b'\n').collect();
    let taught = |index: usize| TaughtMove {
        line: String::from_utf8_lossy(lines[moves.lines[index] as usize]).into(),
        prints: prints(&index),
        points: polyline(moves, index),
    };
    (first..=last).map(taught).collect()
}

fn polyline(moves: &Moves, index: usize) -> Vec<DVec3> {
    let [from, to] =
        [index.saturating_sub(1), index].map(|at| Vec3::from(moves.points[at]).as_dvec3());
    let centre = DVec2::from(moves.centres[index].map(f64::from));
    let turn = (from.truncate() - centre)
        .angle_to(to.truncate() - centre)
        .abs();
    let sweep = match moves.kinds[index] {
        kind if kind == MoveKind::Clockwise as u8 => -turn,
        kind if kind == MoveKind::CounterClockwise as u8 => turn,
        _ => 0.0,
    };
    let rest = Piece::turning(from.truncate(), to.truncate(), sweep).chord_ends(0.005);
    [from]
        .into_iter()
        .chain(rest.map(|point| point.extend(to.z)))
        .collect()
}
