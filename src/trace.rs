//! Pictures of an algorithm at work, recorded by the algorithm itself for the page's lessons.
//!
//! A step is built inside a closure that runs only while a lesson records, so slicing pays one untaken branch.

use std::sync::{Mutex, PoisonError};

use glam::{DVec2, DVec3};
use serde::Serialize;

/// How a shape's points are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Form {
    /// A dot at each point.
    Dots,
    /// One open polyline.
    Line,
    /// One closed polyline.
    Loop,
    /// A segment for each two points.
    Segments,
    /// A filled triangle for each three points.
    Triangles,
    /// An upright wire box for each two opposite corners.
    Boxes,
    /// A filled level rectangle for each two opposite corners.
    Cells,
}

/// What a shape is in its picture. The page picks the colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ink {
    /// Context, or what the step throws away.
    Faint,
    /// What the step works on.
    Active,
    /// What the step produces.
    Result,
    /// Above the plane, or the first of two kinds.
    Above,
    /// Below the plane, or the second of two kinds.
    Below,
    /// A touch, an error or anything else that stands out.
    Marked,
}

/// Points drawn in one way, with one legend entry.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub label: &'static str,
    pub form: Form,
    pub ink: Ink,
    pub points: Vec<[f64; 3]>,
}

impl Shape {
    pub fn new(
        label: &'static str,
        form: Form,
        ink: Ink,
        points: impl IntoIterator<Item = DVec3>,
    ) -> Self {
        Self {
            label,
            form,
            ink,
            points: points.into_iter().map(|point| point.to_array()).collect(),
        }
    }

    /// A shape that lies in the plane at height `z`.
    pub fn level(
        label: &'static str,
        form: Form,
        ink: Ink,
        points: impl IntoIterator<Item = DVec2>,
        z: f64,
    ) -> Self {
        Self::new(
            label,
            form,
            ink,
            points.into_iter().map(|point| point.extend(z)),
        )
    }
}

/// One whole picture of a lesson; nothing carries over from the step before.
#[derive(Clone, Debug, Default)]
pub(crate) struct Step {
    pub title: String,
    /// A sentence or two for the learner, with this run's own counts and distances.
    pub text: String,
    /// Shapes in the model's space.
    pub shapes: Vec<Shape>,
    /// Shapes for a flat picture beside it, such as a patch's parameter space.
    pub aside: Vec<Shape>,
}

/// Holds the steps of one lesson.
#[derive(Debug, Default)]
pub(crate) struct Recording(Mutex<Vec<Step>>);

impl Recording {
    pub fn trace(&self) -> Trace<'_> {
        Trace(Some(self))
    }

    pub fn into_steps(self) -> Vec<Step> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What an algorithm is handed to record its steps. The default is off. A lesson cuts at one height only.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Trace<'a>(Option<&'a Recording>);

impl Trace<'_> {
    pub fn is_on(self) -> bool {
        self.0.is_some()
    }

    pub fn step(self, build: impl FnOnce() -> Step) {
        if let Some(recording) = self.0 {
            let step = build();
            recording
                .0
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push(step);
        }
    }
}

/// The step through `count` items that leaves at most `most` of them to draw.
pub(crate) fn stride(count: usize, most: usize) -> usize {
    count.div_ceil(most).max(1)
}

/// At most `most` of `items`, spread evenly.
pub(crate) fn thinned<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    items.iter().step_by(stride(items.len(), most))
}
