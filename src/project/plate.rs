//! A plate: what is printed in one job, and what happens at given heights.

/// Its objects are those whose instances name it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plate {
    /// On one line. A plate without a name goes by its number.
    pub name: String,
    pub events: Vec<Event>,
}

/// It comes before the first layer whose top is at or above `z`.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub z: f64,
    pub action: Action,
}

/// What the printer stops for.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// The message is on one line, and may be empty.
    Pause { message: String },
    /// Red, green and blue.
    ColourChange { colour: [u8; 3] },
}
