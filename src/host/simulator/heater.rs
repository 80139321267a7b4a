//! A heater that warms at a steady rate and cools towards the room.

const ROOM_CELSIUS: f64 = 21.0;
/// The time in which a heater that is off loses 63% of its warmth.
const COOLING_SECONDS: f64 = 120.0;

pub struct Heater {
    pub celsius: f64,
    celsius_per_second: f64,
}

impl Heater {
    pub fn new(celsius_per_second: f64) -> Self {
        Self {
            celsius: ROOM_CELSIUS,
            celsius_per_second,
        }
    }

    pub fn heat(&mut self, target: f64, seconds: f64) {
        self.celsius = if self.celsius <= target {
            (self.celsius + self.celsius_per_second * seconds).min(target)
        } else {
            (ROOM_CELSIUS + (self.celsius - ROOM_CELSIUS) * (-seconds / COOLING_SECONDS).exp())
                .max(target)
        };
    }

    pub fn has_reached(&self, target: f64) -> bool {
        self.celsius >= target
    }
}
