//! Writes one layer, from leaving the layer below to its own last extrusion, so that layers can be written in parallel.

use glam::IVec2;

use super::cooling::{Fan, slow_down};
use super::custom::Custom;
use super::frame::Frame;
use super::moves::{Move, Stroke, to_micrometres, to_millimetres};
use super::text::Text;
use super::writer::Savings;
use super::{GcodeError, dialect, speeds};
use crate::settings::Settings;
use crate::toolpath::{Layer, Path, Role, Travel};

/// Far enough to scrape the nozzle clean. A longer wipe only reheats the wall.
const WIPE_MM: f64 = 2.0;
/// Clears the priming line, and a bed that isn't quite level, on the way to the first path.
const FIRST_HOP_MM: f64 = 0.6;
/// Room under a paused nozzle for fingers and ooze.
const PAUSE_LIFT_MM: f64 = 10.0;

/// About the length of a line of G-code.
const BYTES_PER_MOVE: usize = 32;

/// A layer with its moves.
#[derive(Clone, Copy)]
pub struct Printed<'a> {
    /// Among the layers that print anything, from 0.
    pub index: usize,
    pub layer: &'a Layer,
    pub strokes: &'a [Stroke],
}

impl<'a> Printed<'a> {
    /// Its paths, but for any that rounding has left with no move.
    pub fn paths(self) -> impl DoubleEndedIterator<Item = (usize, &'a Path, &'a Stroke)> {
        let paths = self.layer.paths.iter().zip(self.strokes).enumerate();
        paths
            .map(|(index, (path, stroke))| (index, path, stroke))
            .filter(|(.., stroke)| !stroke.moves.is_empty())
    }
}

/// What was last told to the firmware or to viewers.
#[derive(Default)]
struct Announced {
    role: Option<Role>,
    width: f64,
    height: f64,
    fan: Option<u8>,
    acceleration: f64,
}

pub struct LayerWriter<'a> {
    settings: &'a Settings,
    frame: &'a Frame<'a>,
    printed: Printed<'a>,
    pub text: Text,
    /// The stroke at whose end the nozzle is.
    last: Option<&'a Stroke>,
    retracted: bool,
    z: f64,
    announced: Announced,
    savings: Savings,
}

impl<'a> LayerWriter<'a> {
    /// A writer whose nozzle is where `below` left it.
    pub fn new(frame: &'a Frame<'a>, printed: Printed<'a>, below: Option<Printed<'a>>) -> Self {
        let settings = frame.settings;
        let mut text = Text::new(settings.firmware.use_relative_e_distances);
        text.restart_extruder();
        let last = below
            .and_then(|below| below.paths().next_back())
            .map(|(.., stroke)| stroke);
        let z = below.map_or(f64::NAN, |below| frame.nozzle_z(below.layer.z));
        let (announced, savings) = Default::default();
        Self {
            settings,
            frame,
            printed,
            text,
            last,
            retracted: false,
            z,
            announced,
            savings,
        }
    }

    pub fn write(mut self) -> Result<(Vec<u8>, Savings), GcodeError> {
        let Printed {
            index,
            layer,
            strokes,
        } = self.printed;
        let lengths: Vec<f64> = strokes.iter().map(Stroke::length_mm).collect();
        let mut speeds = speeds::path_speeds(&layer.paths, strokes, index == 0, self.settings);
        let hops = strokes
            .windows(2)
            .map(|pair| to_millimetres(pair[1].start - pair[0].end()).length());
        let travel_seconds = hops.sum::<f64>() / self.settings.speeds.travel_speed;
        let seconds = slow_down(
            &mut speeds,
            &lengths,
            travel_seconds,
            &self.settings.filament,
        );
        let fan = Fan::for_layer(index, seconds, &self.settings.filament);

        self.text.bytes.reserve(
            BYTES_PER_MOVE
                * strokes
                    .iter()
                    .map(|stroke| stroke.moves.len() + 4)
                    .sum::<usize>(),
        );
        self.change_layer()?;
        let (bottom, top) = (self.printing_z(), self.frame.nozzle_z(layer.z));
        let mut climb = layer.spiral.then(|| Climb {
            z: bottom,
            slope: (top - bottom) / lengths.iter().sum::<f64>(),
        });
        for (index, path, stroke) in self.printed.paths() {
            self.travel(&path.approach, stroke.start);
            self.announce(path, fan);
            self.extrude(path, stroke, speeds[index], &mut climb);
        }
        Ok((self.text.bytes, self.savings))
    }

    fn change_layer(&mut self) -> Result<(), GcodeError> {
        let (Printed { index, layer, .. }, firmware) = (self.printed, &self.settings.firmware);
        let pauses = firmware
            .pause_at_layers
            .iter()
            .any(|number| number.round() as usize == index + 1);
        let first = self.printed.paths().next();
        let leaves =
            first.is_some_and(|(_, path, stroke)| self.must_retract(&path.approach, stroke.start));
        if leaves || pauses || (self.settings.retraction.retract_layer_change && !layer.spiral) {
            self.retract();
        }
        self.text.line(";LAYER_CHANGE");
        self.text.valued(";Z:", self.frame.nozzle_z(layer.z));
        self.text.valued(";HEIGHT:", layer.height);
        self.announced.height = layer.height;
        self.custom(&self.frame.expand(
            "before_layer_gcode",
            &firmware.before_layer_gcode,
            index,
            layer.z,
        )?);
        if pauses {
            self.pause(first.map(|(.., stroke)| stroke.start))?;
        }
        self.move_z(self.printing_z() + self.hop());
        self.custom(
            &self
                .frame
                .expand("layer_gcode", &firmware.layer_gcode, index, layer.z)?,
        );
        if index == 1 {
            self.frame.second_layer_temperatures(&mut self.text);
        }
        Ok(())
    }

    /// Waits clear of the part, where a hot nozzle melts nothing, and comes back at that height.
    fn pause(&mut self, resume_at: Option<IVec2>) -> Result<(), GcodeError> {
        let Printed { index, layer, .. } = self.printed;
        self.move_z(self.printing_z() + PAUSE_LIFT_MM);
        self.text.travel(
            to_micrometres(self.frame.facts.park.0),
            self.settings.speeds.travel_speed,
        );
        self.text.line(";PAUSE_PRINT");
        let code = self.frame.expand(
            "pause_print_gcode",
            &self.settings.firmware.pause_print_gcode,
            index,
            layer.z,
        )?;
        if code.is_empty() {
            return Err(GcodeError::NoPauseCode);
        }
        self.custom(&code);
        self.move_z(self.printing_z() + PAUSE_LIFT_MM);
        resume_at
            .into_iter()
            .for_each(|start| self.text.travel(start, self.settings.speeds.travel_speed));
        self.last = None;
        Ok(())
    }

    /// Adds the user's code. If that may move the nozzle, the next path is approached as from anywhere.
    fn custom(&mut self, code: &Custom) {
        if code.may_move() {
            self.text.line(";TYPE:Custom");
            (self.z, self.last) = (f64::NAN, None);
        }
        self.text.custom(code);
    }

    /// The height at which the layer's first path starts.
    fn printing_z(&self) -> f64 {
        let Printed { index, layer, .. } = self.printed;
        self.frame.nozzle_z(if layer.spiral && index > 0 {
            layer.z - layer.height
        } else {
            layer.z
        })
    }

    fn hop(&self) -> f64 {
        let lift = if self.retracted {
            self.settings.retraction.retract_lift
        } else {
            0.0
        };
        if self.last.is_none() {
            lift.max(FIRST_HOP_MM)
        } else {
            lift
        }
    }

    fn move_z(&mut self, z: f64) {
        let z = z.min(self.settings.machine.max_print_height);
        if self.z.is_nan() || (z - self.z).abs() > 1e-6 {
            self.z = z;
            self.text.rise_to(z, self.frame.z_speed());
        }
    }

    fn must_retract(&self, travel: &Travel, to: IVec2) -> bool {
        let Some(from) = self.last.map(Stroke::end) else {
            return true;
        };
        let retraction = &self.settings.retraction;
        let way: Vec<_> = [to_millimetres(from)]
            .into_iter()
            .chain(travel.via.iter().copied())
            .chain([to_millimetres(to)])
            .collect();
        let shows = travel.exposed || !retraction.only_retract_when_crossing_perimeters;
        from != to
            && shows
            && crate::geometry::polyline::length(&way) >= retraction.retract_before_travel
    }

    /// Pulls the filament back, in part while wiping along the last stroke.
    pub fn retract(&mut self) {
        let retraction = &self.settings.retraction;
        if std::mem::replace(&mut self.retracted, true) {
            return;
        }
        let wiped = self
            .last
            .filter(|_| retraction.wipe && retraction.retract_length > 0.0)
            .map(wipe_moves)
            .unwrap_or_default();
        let before = retraction.retract_length
            * if wiped.is_empty() {
                1.0
            } else {
                retraction.retract_before_wipe
            };
        self.text.feed_filament(-before, retraction.retract_speed);
        if wiped.is_empty() {
            return;
        }
        let rate = (retraction.retract_length - before)
            / wiped
                .iter()
                .map(|step| f64::from(step.length_mm))
                .sum::<f64>();
        let speed = (0.8 * self.settings.speeds.travel_speed).min(retraction.retract_speed / rate);
        self.text.line(";WIPE_START");
        for step in &wiped {
            self.text
                .extrude(step, None, -rate * f64::from(step.length_mm), speed);
        }
        self.text.line(";WIPE_END");
    }

    fn travel(&mut self, travel: &Travel, to: IVec2) {
        if self.must_retract(travel, to) {
            self.retract();
        }
        let (speed, retraction) = (self.settings.speeds.travel_speed, &self.settings.retraction);
        let on_layer = if self.printed.layer.spiral && self.announced.role.is_some() {
            self.z
        } else {
            self.printing_z()
        };
        if self.retracted || self.last.is_none_or(|last| last.end() != to) {
            self.move_z(on_layer + self.hop());
            let via = travel.via.iter().filter(|_| self.last.is_some());
            via.for_each(|&corner| self.text.travel(to_micrometres(corner), speed));
            self.text.travel(to, speed);
        }
        self.move_z(on_layer);
        if std::mem::take(&mut self.retracted) && retraction.retract_length > 0.0 {
            let speed = if retraction.deretract_speed > 0.0 {
                retraction.deretract_speed
            } else {
                retraction.retract_speed
            };
            self.text.feed_filament(
                retraction.retract_length + retraction.retract_restart_extra,
                speed,
            );
        }
    }

    fn announce(&mut self, path: &Path, fan: Fan) {
        let (text, announced) = (&mut self.text, &mut self.announced);
        if announced.role.replace(path.role) != Some(path.role) {
            text.bytes.extend_from_slice(b";TYPE:");
            text.line(path.role.name());
        }
        for (comment, known, value) in [
            (";WIDTH:", &mut announced.width, path.width),
            (";HEIGHT:", &mut announced.height, path.height),
        ] {
            if (*known - value).abs() > 0.000_5 {
                *known = value;
                text.valued(comment, value);
            }
        }
        let spans_air = matches!(path.role, Role::BridgeInfill | Role::OverhangPerimeter);
        let fan = if spans_air { fan.bridges } else { fan.usual };
        match announced.fan.replace(fan) {
            Some(known) if known == fan => {}
            _ if fan == 0 => text.line("M107"),
            _ => text.valued("M106 S", fan.into()),
        }
        let acceleration =
            speeds::acceleration(path.role, self.printed.index == 0, &self.settings.speeds).round();
        if std::mem::replace(&mut announced.acceleration, acceleration) != acceleration {
            text.valued(
                dialect::acceleration_command(self.settings.firmware.gcode_flavor),
                acceleration,
            );
        }
    }

    fn extrude(&mut self, path: &Path, stroke: &'a Stroke, speed: f64, climb: &mut Option<Climb>) {
        let filament_per_mm = self.frame.filament_mm(path.mm3_per_mm);
        let written = |text: &mut Text, moves: &[Move], mut climb: Option<&mut Climb>| {
            let before = text.bytes.len();
            for step in moves {
                let z = climb.as_mut().map(|climb| climb.advance(step));
                text.extrude(step, z, filament_per_mm * f64::from(step.length_mm), speed);
            }
            (text.bytes.len() - before) as i64
        };
        if !stroke.plain.is_empty() {
            let mut scratch = Text::new(true);
            let mut size = |moves| written(&mut scratch, moves, None);
            self.savings.bytes += size(&stroke.plain) - size(&stroke.moves);
            self.savings.moves += (stroke.plain.len() - stroke.moves.len()) as i64;
        }
        written(&mut self.text, &stroke.moves, climb.as_mut());
        self.z = climb.as_ref().map_or(self.z, |climb| climb.z);
        self.last = Some(stroke);
    }
}

/// The even rise of a spiral layer.
struct Climb {
    z: f64,
    slope: f64,
}

impl Climb {
    fn advance(&mut self, step: &Move) -> f64 {
        self.z += self.slope * f64::from(step.length_mm);
        self.z
    }
}

/// The way back along the end of a stroke.
fn wipe_moves(stroke: &Stroke) -> Vec<Move> {
    let (mut moves, mut at, mut left) = (Vec::new(), to_millimetres(stroke.end()), WIPE_MM);
    for point in stroke.backwards() {
        let to = at.move_towards(point, left);
        let length = at.distance(to);
        if to_micrometres(to) != to_micrometres(at) {
            moves.push(Move {
                to: to_micrometres(to),
                turn: None,
                length_mm: length as f32,
            });
        }
        (at, left) = (to, left - length);
        if left < 0.01 {
            break;
        }
    }
    moves
}
