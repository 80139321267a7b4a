//! Turns paths into the lines and arcs that are written, already rounded as they will be.

use std::f64::consts::PI;
use std::sync::OnceLock;

use glam::{DVec2, IVec2};

use super::dialect::chord_error;
use crate::arcs::{Fitted, Fitting, Piece, TrueCircles};
use crate::settings::{ArcFitting, FitSettings};
use crate::toolpath::{Layer, Path, Role};

/// Above this radius 8-bit firmware loses the centre to rounding; far below it, gentle curves turn into many lines.
const MAX_ARC_RADIUS_MM: f64 = 600.0;
/// Below this radius or chord, rounding decides where an arc goes, and it may come out as a full circle.
const MIN_ARC_MM: f64 = 0.02;
/// The most that rounding to a micrometre moves a line.
const LINE_ROUNDING_MM: f64 = 0.000_71;
/// What it adds to that for an arc: up to 0.3 µm in the middle of a half circle, and the rounding of its centre.
const ARC_ROUNDING_MM: f64 = 0.000_5;
/// Paths whose ends are this close are printed as one. It is more than a true circle moves an end by.
const JOIN_MM: f64 = 0.005;

pub fn to_micrometres(point: DVec2) -> IVec2 {
    (point * 1000.0).round().as_ivec2()
}

pub fn to_millimetres(point: IVec2) -> DVec2 {
    point.as_dvec2() / 1000.0
}

/// How an arc gets to its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Turn {
    /// From the start to the centre, in tenths of a micrometre. Its error counts twice at the far side of a half circle.
    pub centre: IVec2,
    pub clockwise: bool,
}

/// One G1, G2 or G3.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    /// In micrometres.
    pub to: IVec2,
    pub turn: Option<Turn>,
    pub length_mm: f32,
}

/// The moves of one path.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stroke {
    pub start: IVec2,
    pub moves: Vec<Move>,
    /// Where it has arcs, the lines that it would take without them.
    pub plain: Vec<Move>,
}

impl Stroke {
    pub fn end(&self) -> IVec2 {
        self.moves.last().map_or(self.start, |last| last.to)
    }

    pub fn length_mm(&self) -> f64 {
        self.moves
            .iter()
            .map(|step| f64::from(step.length_mm))
            .sum()
    }

    /// Points along it, from its end back to its start.
    pub fn backwards(&self) -> impl Iterator<Item = DVec2> + '_ {
        (0..self.moves.len()).rev().flat_map(|index| {
            let Move {
                to,
                turn,
                length_mm,
            } = self.moves[index];
            let from = index
                .checked_sub(1)
                .map_or(self.start, |before| self.moves[before].to);
            let sweep = |turn: Turn| {
                f64::from(length_mm) / (turn.centre.as_dvec2().length() / 1e4)
                    * if turn.clockwise { 1.0 } else { -1.0 }
            };
            Piece::turning(
                to_millimetres(to),
                to_millimetres(from),
                turn.map_or(0.0, sweep),
            )
            .chord_ends(MIN_ARC_MM)
        })
    }

    fn line_to(&mut self, point: DVec2) {
        let (from, to) = (self.end(), to_micrometres(point));
        if from != to {
            self.moves.push(Move {
                to,
                turn: None,
                length_mm: to_millimetres(to - from).length() as f32,
            });
        }
    }

    /// Adds the arc if it is still one after rounding.
    fn arc_to(&mut self, piece: &Piece) -> Option<()> {
        let to = to_micrometres(piece.end);
        let (start, end) = (to_millimetres(self.end()), to_millimetres(to));
        // Keeps the centre two of its own steps clear of the chord, so that no rounding passes half a turn.
        let widest = PI - 0.000_4 / piece.radius().max(MIN_ARC_MM);
        let rounded = Piece::turning(start, end, piece.sweep.clamp(-widest, widest));
        let arc = rounded.arc().filter(|arc| {
            (MIN_ARC_MM..=MAX_ARC_RADIUS_MM).contains(&arc.radius)
                && start.distance(end) >= MIN_ARC_MM
        })?;
        let turn = Turn {
            centre: ((arc.centre - start) * 1e4).round().as_ivec2(),
            clockwise: arc.sweep < 0.0,
        };
        self.moves.push(Move {
            to,
            turn: Some(turn),
            length_mm: rounded.length() as f32,
        });
        Some(())
    }
}

/// How well the paths themselves follow the model.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Accuracy {
    /// How far a wall may be from the offset of an exact surface; zero for meshes and scans, which have none.
    pub wall_error_mm: f64,
    /// Whether outer walls are held to the CAD tolerance.
    pub cad: bool,
}

/// A path that gets this far from its start has a move at any tolerance.
const SURELY_MOVES_MM: f64 = 1.0;

/// One stroke for each path of each layer. A layer is fitted when it is first written, and then kept, so that fitting
/// runs beside the reading back of earlier layers.
pub struct Strokes {
    settings: FitSettings,
    accuracy: Accuracy,
    fitted: Vec<OnceLock<Vec<Stroke>>>,
}

impl Strokes {
    pub fn new(layers: usize, settings: &FitSettings, accuracy: Accuracy) -> Self {
        Self {
            settings: settings.clone(),
            accuracy,
            fitted: (0..layers).map(|_| OnceLock::new()).collect(),
        }
    }

    /// `layers` must be the same at every call.
    pub fn of(&self, layers: &[Layer], index: usize) -> &[Stroke] {
        let layer = &layers[index];
        self.fitted[index].get_or_init(|| {
            let mut strokes: Vec<Stroke> = Vec::with_capacity(layer.paths.len());
            for path in &layer.paths {
                let fitter = Fitter::new(path, layer, &self.settings, self.accuracy);
                strokes.push(fitter.stroke(strokes.last().map(Stroke::end)));
            }
            strokes
        })
    }

    /// Whether a layer has any move left after rounding.
    pub fn prints(&self, layers: &[Layer], index: usize) -> bool {
        let is_long = |path: &Path| {
            path.points
                .iter()
                .any(|point| point.distance(path.points[0]) > SURELY_MOVES_MM)
        };
        layers[index].paths.iter().any(is_long)
            || self
                .of(layers, index)
                .iter()
                .any(|stroke| !stroke.moves.is_empty())
    }
}

struct Fitter<'a> {
    path: &'a Path,
    settings: &'a FitSettings,
    fitting: Fitting<'a>,
}

impl<'a> Fitter<'a> {
    fn new(
        path: &'a Path,
        layer: &'a Layer,
        settings: &'a FitSettings,
        accuracy: Accuracy,
    ) -> Self {
        let shows = matches!(path.role, Role::ExternalPerimeter | Role::OverhangPerimeter);
        let limit = if shows && accuracy.cad {
            settings.cad_wall_tolerance
        } else {
            f64::INFINITY
        };
        let mut fitting = Fitting::within(settings.gcode_resolution.min(limit) - LINE_ROUNDING_MM);
        if let Some(offset) = path.inset {
            fitting.circles = TrueCircles {
                circles: &layer.circles,
                offset,
            };
            fitting.input_error = accuracy.wall_error_mm;
            // A tolerance finer than the walls themselves can only be met as far as they allow.
            fitting.tolerance = fitting
                .tolerance
                .max(fitting.input_error + LINE_ROUNDING_MM);
        }
        Self {
            path,
            settings,
            fitting,
        }
    }

    /// How far the printer would stray from `arc`, or nothing if it must not be written as one.
    fn printing_error(&self, arc: &Piece) -> Option<f64> {
        let chords = match self.settings.arc_fitting {
            ArcFitting::Disabled => return None,
            ArcFitting::EmitCenter => 0.0,
            ArcFitting::Auto => chord_error(self.settings.arc_support, arc)?,
        };
        (arc.radius() <= MAX_ARC_RADIUS_MM).then_some(chords + ARC_ROUNDING_MM)
    }

    fn stroke(&self, previous_end: Option<IVec2>) -> Stroke {
        let points = &self.path.points;
        let lines = self.fitting.lines(points);
        let plain = self.rounded(&lines, previous_end, false);
        let takes_arcs = self
            .printing_error(&Piece::turning(DVec2::ZERO, DVec2::X, 1.0))
            .is_some();
        if !takes_arcs || plain.moves.len() < 2 {
            return plain;
        }
        // An arc that the firmware would spoil becomes our own chords, which get half of the tolerance.
        let half = (self.fitting.tolerance - self.fitting.input_error) / 2.0;
        let reserve = |arc: &Piece| {
            self.printing_error(arc)
                .unwrap_or(arc.sagitta(1.0))
                .min(half)
        };
        let curved = self.rounded(
            &Fitting {
                reserve: &reserve,
                ..self.fitting
            }
            .arcs(points),
            previous_end,
            true,
        );
        let has_arcs = curved.moves.iter().any(|step| step.turn.is_some());
        if has_arcs && curved.moves.len() < plain.moves.len() {
            Stroke {
                plain: plain.moves,
                ..curved
            }
        } else {
            plain
        }
    }

    fn rounded(&self, fitted: &[Fitted], previous_end: Option<IVec2>, with_arcs: bool) -> Stroke {
        let first = fitted
            .first()
            .map_or(self.path.points[0], |first| first.piece.start);
        let joined = previous_end.filter(|&end| {
            to_millimetres(end).distance(first) < JOIN_MM && self.path.inset.is_some()
        });
        let mut stroke = Stroke {
            start: joined.unwrap_or(to_micrometres(first)),
            ..Stroke::default()
        };
        for Fitted { piece, error } in fitted {
            let left = self.fitting.tolerance - error;
            // An arc that its own chord follows just as well is only a longer way to write a line.
            let worthwhile =
                with_arcs && !piece.is_line() && piece.sagitta(1.0) > ARC_ROUNDING_MM.min(left);
            let prints_well = worthwhile
                && self
                    .printing_error(piece)
                    .is_some_and(|printing| printing <= left + 1e-12);
            if !(prints_well && stroke.arc_to(piece).is_some()) {
                piece
                    .chord_ends(left.max(ARC_ROUNDING_MM / 10.0))
                    .for_each(|point| stroke.line_to(point));
            }
        }
        stroke
    }
}
