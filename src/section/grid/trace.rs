//! The steps of the grid method's lesson.

use glam::DVec2;

use super::body::TiledBody;
use super::cells::{Cells, Class, Sample, mark};
use super::flood::Role;
use super::gaps::Bridges;
use super::slice::Outline;
use crate::progress::{Progress, Stage};
use crate::section::{Section, Touch};
use crate::trace::{Form, Ink, Shape, Step, Trace, stride, thinned};

/// Cells, samples or patches drawn in one step. On a finer grid every so many are drawn.
const MAX_DRAWN: usize = 6000;

/// Cells across the enlarged part of the grid beside the picture.
const CLOSE_UP_CELLS: f64 = 48.0;

/// Heights at which a lesson samples each voxel. With fewer, a gentle slope shows as stripes.
const VOXEL_DEPTHS: u32 = 12;

/// A legend entry, its ink and the cells that it covers.
type Colour<'a> = (&'static str, Ink, &'a dyn Fn(usize) -> bool);

/// The whole grid, and beside it every cell around `focus`.
fn coloured(
    title: &str,
    text: String,
    cells: &Cells,
    colours: &[Colour],
    focus: usize,
    z: f64,
) -> Step {
    let corner = |cell: usize| cells.lattice.corner(cells.keys[cell]);
    let is_near = |cell: &usize| {
        (corner(*cell) - corner(focus)).abs().max_element()
            < CLOSE_UP_CELLS / 2.0 * cells.lattice.cell
    };
    let draw = |drawn: Vec<usize>| {
        let shape = |&(label, ink, has): &Colour| {
            let squares = drawn
                .iter()
                .filter(|&&cell| has(cell))
                .flat_map(|&cell| [corner(cell), corner(cell) + cells.lattice.cell]);
            Shape::level(label, Form::Cells, ink, squares, z)
        };
        colours
            .iter()
            .map(shape)
            .filter(|shape| !shape.points.is_empty())
            .collect()
    };
    let all = 0..cells.count();
    Step {
        title: title.into(),
        text,
        shapes: draw(all.clone().step_by(stride(all.len(), MAX_DRAWN)).collect()),
        aside: draw(all.filter(is_near).collect()),
    }
}

/// The patches, their samples, the coloured cells and the contours.
pub fn cells(
    trace: Trace,
    body: &TiledBody,
    plane: usize,
    grid: &Cells,
    contours: &[Vec<usize>],
    z: f64,
) {
    if !trace.is_on() {
        return;
    }
    let voxels = filled_voxels(body, plane, grid, z);
    trace.step(|| patches(body, plane));
    trace.step(|| samples(&voxels, grid, z));
    trace.step(|| {
        let text = format!(
            "A cell with samples in both of its voxels is strong: the surface passes through it. One with samples on \
             one side only is weak. Of all the {:.3} mm cells, only {} are stored.",
            grid.lattice.cell,
            grid.count(),
        );
        let class = |cell: usize| Class::of(voxels.marks(cell));
        let colours: [Colour; 4] = [
            ("strong", Ink::Result, &|cell| class(cell) == Class::Strong),
            ("weak above", Ink::Above, &|cell| class(cell) == Class::WeakAbove),
            ("weak below", Ink::Below, &|cell| class(cell) == Class::WeakBelow),
            ("in the plane", Ink::Marked, &|cell| class(cell) == Class::Planar),
        ];
        let strong: Vec<usize> = (0..voxels.count()).filter(|&cell| class(cell) == Class::Strong).collect();
        coloured("Colour the cells", text, &voxels, &colours, strong.get(strong.len() / 2).copied().unwrap_or(0), z)
    });
    trace.step(|| {
        let mut grazing = vec![false; grid.count()];
        let touches: Vec<_> = contours.iter().filter(|contour| super::touch::is_grazing(grid, contour)).collect();
        touches.iter().copied().flatten().for_each(|&cell| grazing[cell] = true);
        let text = format!(
            "Cells that reach each other through a 3×3 mask make one contour. Contours here: {}. Those of only one \
             colour, where the surface comes to the plane and turns back, are touches and are not filled: {}.",
            contours.len(),
            touches.len()
        );
        let colours: [Colour; 2] =
            [("outlines", Ink::Active, &|cell| !grazing[cell]), ("touches", Ink::Marked, &|cell| grazing[cell])];
        coloured("Separate the contours", text, grid, &colours, touches.first().map_or(0, |touch| touch[0]), z)
    });
}

fn patches(body: &TiledBody, plane: usize) -> Step {
    const RIM: [[f64; 2]; 8] = [
        [0.0, 0.0],
        [0.5, 0.0],
        [1.0, 0.0],
        [1.0, 0.5],
        [1.0, 1.0],
        [0.5, 1.0],
        [0.0, 1.0],
        [0.0, 0.5],
    ];
    let count = body.tiles(plane).count();
    let rims = body
        .tiles(plane)
        .step_by(stride(count, MAX_DRAWN / 5))
        .flat_map(|(_, tile)| {
            (0..RIM.len()).flat_map(|side| {
                [side, (side + 1) % RIM.len()].map(|end| tile.patch.point(RIM[end].into()))
            })
        });
    Step {
        title: "Break the faces into patches".into(),
        text: format!(
            "Each face is split at its knots and then halved, until small Bézier patches follow it within {:.4} mm. \
             They are binned by height, and this plane looks at only {count}. Nothing asks which faces join.",
            body.scale.accuracy
        ),
        shapes: vec![Shape::new(
            "patches in this plane's bin",
            Form::Segments,
            Ink::Active,
            rims,
        )],
        aside: Vec::new(),
    }
}

/// The grid with samples through the whole depth of its voxels. Those far from the plane only ever make weak cells,
/// so a cut does without them.
fn filled_voxels(body: &TiledBody, plane: usize, grid: &Cells, z: f64) -> Cells {
    let mut samples: Vec<Sample> = grid.all_samples().to_vec();
    for (side, marks) in [(1.0, mark::ABOVE), (-1.0, mark::BELOW)] {
        for depth in 1..=VOXEL_DEPTHS {
            // A surface that is tangent to the plane leaves it as the square of the distance.
            let share = (f64::from(depth) / f64::from(VOXEL_DEPTHS)).powi(2);
            let unwatched = Progress::default().meter(Stage::Sections, 1);
            let found = body.sample(plane, z + side * share * grid.lattice.cell, &unwatched);
            samples.extend(
                found
                    .into_iter()
                    .flatten()
                    .map(|sample| Sample { marks, ..sample }),
            );
        }
    }
    Cells::new(grid.lattice, samples)
}

fn samples(voxels: &Cells, grid: &Cells, z: f64) -> Step {
    let dots = |label, ink, voxel: u8, offset: f64| {
        let samples = thinned(voxels.all_samples(), 2 * MAX_DRAWN);
        let points = samples
            .filter(|sample| sample.has(voxel))
            .map(|sample| sample.point);
        Shape::level(
            label,
            Form::Dots,
            ink,
            points,
            z + offset * grid.lattice.cell,
        )
    };
    Step {
        title: "Sample into voxels".into(),
        text: format!(
            "Each cell of the plane has a voxel above it and one below. Rows half a cell apart cross every patch, and \
             leave samples in the voxels unless the face is trimmed away there. A cut needs only the {} that lie \
             nearest to the plane.",
            grid.all_samples().len()
        ),
        shapes: vec![
            dots("in a voxel above", Ink::Above, mark::ABOVE, 0.5),
            dots("in a voxel below", Ink::Below, mark::BELOW, -0.5),
        ],
        aside: Vec::new(),
    }
}

/// The flood fill, and the ordered points with their splines.
pub fn outline(trace: Trace, outline: &Outline, bridges: &Bridges, z: f64) {
    let Outline {
        cells,
        flood,
        splines,
        rings,
    } = outline;
    trace.step(|| {
        let text = format!(
            "Gaps between faces are bridged; the widest here is {:.3} mm. Then air floods in from outside and fills \
             each hole. The cells that it meets are the boundary, and the rest are thinned away.",
            bridges.widest()
        );
        let colours: [Colour; 4] = [
            ("boundary", Ink::Result, &|cell| flood.roles[cell] == Role::Boundary),
            ("interior boundary", Ink::Active, &|cell| flood.roles[cell] == Role::InteriorBoundary),
            ("thinned away", Ink::Faint, &|cell| flood.roles[cell] == Role::RepairedExterior),
            ("open contour", Ink::Marked, &|cell| flood.roles[cell] == Role::Open),
        ];
        coloured("Thin by flood fill", text, cells, &colours, 0, z)
    });
    trace.step(|| {
        let count: usize = splines.iter().map(|spline| spline.points.len()).sum();
        let net = splines.iter().flat_map(|spline| spline.points.iter().copied()).step_by(stride(count, MAX_DRAWN));
        let curves =
            rings.iter().map(|ring| Shape::level("B-spline", Form::Loop, Ink::Result, ring.iter().copied(), z));
        Step {
            title: "Order and fit".into(),
            text: format!(
                "A walk along each boundary puts its samples in order. Cubic B-splines with {count} control points \
                 then stand for {} cells, and keep their corners.",
                cells.count()
            ),
            shapes: curves.chain([Shape::level("control points", Form::Dots, Ink::Active, net, z)]).collect(),
            aside: Vec::new(),
        }
    });
}

/// The section of all bodies, with its touches.
pub fn section(trace: Trace, section: &Section, z: f64) {
    trace.step(|| {
        let level = |label, form, ink, points: &[DVec2]| Shape::level(label, form, ink, points.iter().copied(), z);
        let outlines = section.regions.iter().flat_map(|region| region.rings());
        let mut shapes: Vec<Shape> = outlines.map(|ring| level("section", Form::Loop, Ink::Result, ring)).collect();
        for touch in &section.touches {
            match touch {
                Touch::Point(point) => shapes.push(level("point touch", Form::Dots, Ink::Marked, &[*point])),
                Touch::Line(from, to) => shapes.push(level("line touch", Form::Line, Ink::Above, &[*from, *to])),
                Touch::Curve(line) => shapes.push(level("curve touch", Form::Line, Ink::Below, line)),
                Touch::Planar(face) => {
                    shapes.extend(face.rings().map(|ring| level("planar touch", Form::Loop, Ink::Active, ring)));
                }
            }
        }
        let text = format!(
            "A touch that is no longer than it is wide is a point, a straight one is a line, and any other is a \
             curve, which is never filled. A face in the plane is a planar touch, and keeps its holes. Touches here: {}.",
            section.touches.len()
        );
        Step { title: "The four touches".into(), text, shapes, aside: Vec::new() }
    });
}
