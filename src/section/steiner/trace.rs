//! The lesson on Steiner patches: one patch beside its conic in parameter space.

use glam::{DMat3, DVec2, DVec3};

use super::branch::Branch;
use super::conic::{Class, Conic};
use super::sample::Piece;
use super::{Cutter, Met, Plane, SteinerCutError};
use crate::model::mesh::counted;
use crate::model::steiner::form::{self, CENTRE, CORNERS, on_side};
use crate::model::steiner::{Patch, lattice_triangles};
use crate::section::Section;
use crate::trace::{Form, Ink, Shape, Step, stride, thinned};

/// The most points in one shape. More make the page's drawing stutter.
const MOST_POINTS: usize = 6000;
/// Steps along a side or a branch that is drawn as a smooth curve.
const CURVE_STEPS: u32 = 24;
/// The conic is drawn over the triangle of parameter space, enlarged this much about its centre.
const SURROUNDINGS: f64 = 1.9;

/// The patch that the lesson follows.
struct Example<'a> {
    patch: &'a Patch,
    conic: Conic,
    pieces: Vec<Piece>,
    z: f64,
}

/// Records how the plane's `section` came from the patches that it `met`.
pub fn record(
    cutter: &Cutter,
    plane: Plane,
    met: &[Met],
    section: &Section,
) -> Result<(), SteinerCutError> {
    let mut cuts = Vec::new();
    for patch in met.iter().map(|met| cutter.patch(met)) {
        let (conic, mut pieces) = (Conic::new(&plane.height(patch)), Vec::new());
        cutter.sampler.pieces(patch, &conic, &mut pieces)?;
        cuts.extend((!pieces.is_empty()).then_some(Example {
            patch,
            conic,
            pieces,
            z: plane.z,
        }));
    }
    let trace = cutter.cut.trace;
    trace.step(|| surface(&cutter.model.patches().collect::<Vec<_>>(), &cuts, plane.z));
    // The most curved cut has the most to show.
    let Some(example) = cuts
        .iter()
        .max_by_key(|cut| (cut.pieces.len(), cut.chord_count()))
    else {
        return Ok(());
    };
    trace.step(|| example.control_net());
    trace.step(|| example.classed());
    trace.step(|| example.bordered());
    trace.step(|| example.sampled(cutter));
    trace.step(|| joined(&cuts, section, plane.z));
    Ok(())
}

fn surface(patches: &[&Patch], cuts: &[Example], z: f64) -> Step {
    let crossed: Vec<&Patch> = cuts.iter().map(|cut| cut.patch).collect();
    Step {
        title: "Curved triangles".into(),
        text: format!(
            "A Steiner patch is a triangle whose sides are conic arcs, so a few of them hold a round shape. This model \
             has {}, and the plane at {z:.2} mm cuts {} of them.",
            patches.len(),
            cuts.len()
        ),
        shapes: vec![
            sides("Patches", Ink::Faint, patches),
            sides("Cut patches", Ink::Active, &crossed),
        ],
        ..Step::default()
    }
}

impl Example<'_> {
    fn chord_count(&self) -> usize {
        self.pieces.iter().map(|piece| piece.chords.len()).sum()
    }

    /// A step that shows the patch's sides beside the triangle of parameter space, and more.
    fn step(
        &self,
        title: &str,
        text: String,
        mut shapes: Vec<Shape>,
        mut aside: Vec<Shape>,
    ) -> Step {
        shapes.push(sides("Patch", Ink::Active, &[self.patch]));
        aside.push(flat("Parameter space", Form::Loop, Ink::Active, CORNERS));
        Step {
            title: title.into(),
            text,
            shapes,
            aside,
        }
    }

    fn control_net(&self) -> Step {
        let Patch { corners, bends } = self.patch;
        let net = (0..3).flat_map(|side| [corners[side], bends[side].control]);
        let lattice: Vec<DVec3> = self.patch.lattice(CURVE_STEPS).collect();
        let faces = lattice_triangles(CURVE_STEPS)
            .flatten()
            .map(|index| lattice[index as usize]);
        let text = format!(
            "Three corners, three control points and their weights, here {:.2}, {:.2} and {:.2}, map each (s, t) of \
             a flat triangle to a point in space. Every coordinate is a quadratic over a quadratic.",
            bends[0].weight, bends[1].weight, bends[2].weight
        );
        let shapes = vec![
            Shape::new("Surface", Form::Triangles, Ink::Faint, faces),
            Shape::new("Control net", Form::Loop, Ink::Marked, net),
            Shape::new(
                "Control points",
                Form::Dots,
                Ink::Marked,
                self.patch.points(),
            ),
        ];
        let places = CORNERS
            .into_iter()
            .chain((0..3).map(|side| on_side(side, 0.5)));
        self.step(
            "One patch",
            text,
            shapes,
            vec![flat("Control points", Form::Dots, Ink::Marked, places)],
        )
    }

    fn classed(&self) -> Step {
        let places: Vec<DVec3> = Patch::flat(CORNERS).lattice(CURVE_STEPS).collect();
        let (mut shapes, mut aside) = (Vec::new(), vec![self.whole_conic(Ink::Result)]);
        for (label, ink, above) in [("Above", Ink::Above, true), ("Below", Ink::Below, false)] {
            let side = || {
                places
                    .iter()
                    .copied()
                    .filter(|&place| (self.conic.form.at(place) > 0.0) == above)
            };
            shapes.push(Shape::new(
                label,
                Form::Dots,
                ink,
                side().map(|place| self.patch.at(place)),
            ));
            aside.push(flat(label, Form::Dots, ink, side()));
        }
        let text = format!(
            "Setting z to {:.2} and clearing the denominator leaves one quadratic in s and t. Its zeros part the \
             points above the plane from those below, and its invariants say that they make {}.",
            self.z,
            class_name(self.conic.class)
        );
        self.step("The plane is a conic", text, shapes, aside)
    }

    fn bordered(&self) -> Step {
        let places = || self.conic.border_points().iter().map(|point| point.place());
        let text = match places().count() {
            0 => "The conic meets no side: it is an ellipse that lies wholly inside the triangle."
                .into(),
            count => format!(
                "Along each side the conic is a quadratic equation, which gives {count} border points. The patch \
                 across a side solves the same equation and finds the same point, to the last bit."
            ),
        };
        let shapes = vec![Shape::new(
            "Border points",
            Form::Dots,
            Ink::Marked,
            places().map(|p| self.patch.at(p)),
        )];
        let aside = vec![
            self.whole_conic(Ink::Faint),
            flat("Border points", Form::Dots, Ink::Marked, places()),
        ];
        self.step("Border points", text, shapes, aside)
    }

    fn sampled(&self, cutter: &Cutter) -> Step {
        let every = stride(self.chord_count(), MOST_POINTS);
        let chords = || {
            self.pieces
                .iter()
                .flat_map(|piece| &piece.chords)
                .step_by(every)
        };
        let ends = self.conic.border_points().iter().map(|point| point.place());
        let places: Vec<DVec3> = chords().map(|chord| chord.place).chain(ends).collect();
        let text = format!(
            "Between border points the conic is followed by its own parametrisation. Each step is halved until, in \
             space, it is at most {:.1} mm long and within {} mm of the curve. That takes {}.",
            cutter.sampler.spacing,
            cutter.cut.tolerance,
            counted(self.chord_count(), "chord")
        );
        let shapes = vec![
            Shape::level(
                "Section",
                Form::Segments,
                Ink::Result,
                segments(self.pieces.iter()),
                self.z,
            ),
            Shape::new(
                "Samples",
                Form::Dots,
                Ink::Marked,
                places.iter().map(|&place| self.patch.at(place)),
            ),
        ];
        let aside = vec![
            self.whole_conic(Ink::Faint),
            flat("Samples", Form::Dots, Ink::Marked, places),
        ];
        self.step("Sample and bisect", text, shapes, aside)
    }

    /// The conic on the triangle and around it, found by the same steps on a larger triangle.
    fn whole_conic(&self, ink: Ink) -> Shape {
        let around = CORNERS.map(|corner| CENTRE.lerp(corner, SURROUNDINGS));
        let polar = |i: usize, j: usize| self.conic.form.polar(around[i], around[j % 3]);
        let conic = Conic::new(&form::Form::new(
            [0, 1, 2].map(|i| polar(i, i)),
            [0, 1, 2].map(|i| polar(i, i + 1)),
        ));
        let enlarge = DMat3::from_cols(around[0], around[1], around[2]);
        let halves = conic
            .inner_diameter()
            .into_iter()
            .flat_map(|(p, q)| [(p, q), (q, p)]);
        let ends = conic
            .branches()
            .map(|(from, to)| (from.place(), to.place()))
            .chain(halves);
        let places = ends.flat_map(|(from, to)| {
            let branch = Branch::new(&conic, from, to);
            in_segments(2 * CURVE_STEPS).map(move |share| enlarge * branch.at(2.0 * share - 1.0))
        });
        flat("Conic", Form::Segments, ink, places)
    }
}

fn joined(cuts: &[Example], section: &Section, z: f64) -> Step {
    let pieces = || cuts.iter().flat_map(|cut| &cut.pieces);
    let crossed: Vec<&Patch> = cuts.iter().map(|cut| cut.patch).collect();
    let starts = pieces().map(Piece::start).take(MOST_POINTS);
    Step {
        title: "Join the pieces".into(),
        text: format!(
            "Each piece ends exactly where its neighbour's starts, so {} close into {} with no gap to search for. \
             Stretches that are true circles are passed on as such: here {}.",
            counted(pieces().count(), "piece"),
            counted(
                section
                    .regions
                    .iter()
                    .map(|region| region.rings().count())
                    .sum(),
                "ring"
            ),
            section.circles.len()
        ),
        shapes: vec![
            sides("Cut patches", Ink::Faint, &crossed),
            Shape::level(
                "Section",
                Form::Segments,
                Ink::Result,
                segments(pieces()),
                z,
            ),
            Shape::level("Border points", Form::Dots, Ink::Marked, starts, z),
        ],
        ..Step::default()
    }
}

fn class_name(class: Class) -> &'static str {
    match class {
        Class::Ellipse => "an ellipse",
        Class::Parabola => "a parabola",
        Class::Hyperbola => "a hyperbola",
        Class::CrossingLines => "two crossing lines",
        Class::ParallelLines => "two parallel lines",
        Class::CoincidentLines => "two coincident lines",
        Class::SingleLine => "a single line",
        Class::Point => "a point",
        Class::Empty => "no real curve",
        Class::Everywhere => "the whole plane",
    }
}

/// A shape in the flat picture, with s across and t up.
fn flat(
    label: &'static str,
    form: Form,
    ink: Ink,
    places: impl IntoIterator<Item = DVec3>,
) -> Shape {
    Shape::level(
        label,
        form,
        ink,
        places.into_iter().map(|place| DVec2::new(place.y, place.z)),
        0.0,
    )
}

/// Both ends of each of `steps` equal steps from 0 to 1.
fn in_segments(steps: u32) -> impl Iterator<Item = f64> {
    (0..steps)
        .flat_map(|step| [step, step + 1])
        .map(move |step| f64::from(step) / f64::from(steps))
}

/// The sides of as many patches as can be drawn, more coarsely the more there are.
fn sides(label: &'static str, ink: Ink, patches: &[&Patch]) -> Shape {
    let steps = (MOST_POINTS / (6 * patches.len().max(1))).clamp(1, CURVE_STEPS as usize) as u32;
    let shown = thinned(patches, MOST_POINTS / 6);
    let places = move || {
        (0..3).flat_map(move |side| in_segments(steps).map(move |share| on_side(side, share)))
    };
    Shape::new(
        label,
        Form::Segments,
        ink,
        shown.flat_map(|patch| places().map(|place| patch.at(place))),
    )
}

/// The pieces as loose segments, with fewer and longer ones if there are too many to draw.
fn segments<'a>(pieces: impl Iterator<Item = &'a Piece> + Clone) -> Vec<DVec2> {
    let every = stride(
        pieces.clone().map(|piece| piece.chords.len()).sum(),
        MOST_POINTS / 2,
    );
    let each = pieces.flat_map(|piece| {
        let starts = || piece.chords.iter().step_by(every).map(|chord| chord.start);
        starts()
            .zip(starts().skip(1).chain([piece.end]))
            .flat_map(|(from, to)| [from, to])
    });
    each.take(2 * MOST_POINTS).collect()
}
