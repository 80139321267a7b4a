//! Surfaces at a fixed distance from others, and surfaces turned over.

use glam::{DVec2, DVec3};

use super::{Frame, Patch, PatchGrid, SplineSurface, Surface, Window};
use crate::sort;

/// The share of its size within which an offset spline is made to follow the true offset: 1 nm on a 100 mm face.
const AIM_SHARE: f64 = 1e-8;

/// The share of its size beyond which the fit is refused. A surface with a crease has a torn offset, and ends here.
const LIMIT_SHARE: f64 = 1e-5;

/// Refining stops at this many patches, which take about 10 MB.
const MAX_PATCHES: usize = 8192;

/// 240 times the matrix that turns six evenly spaced values into the Bézier points of the quintic through them.
const INTERPOLATION: [[f64; 6]; 6] = [
    [240.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [-308.0, 1200.0, -1200.0, 800.0, -300.0, 48.0],
    [269.0, -1450.0, 2950.0, -2300.0, 925.0, -154.0],
    [-154.0, 925.0, -2300.0, 2950.0, -1450.0, 269.0],
    [48.0, -300.0, 800.0, -1200.0, 1200.0, -308.0],
    [0.0, 0.0, 0.0, 0.0, 0.0, 240.0],
];

impl Surface {
    /// The same points with the normal turned over. The parameters change.
    pub fn reversed(self) -> Self {
        let mirrored = |frame: Frame| Frame {
            y: -frame.y,
            ..frame
        };
        match self {
            Self::Plane(frame) => Self::Plane(Frame {
                z: -frame.z,
                ..mirrored(frame)
            }),
            Self::Cone {
                frame,
                radius,
                slope,
            } => Self::Cone {
                frame: mirrored(frame),
                radius,
                slope,
            },
            Self::Torus {
                frame,
                major,
                minor,
            } => Self::Torus {
                frame: mirrored(frame),
                major,
                minor,
            },
            Self::Spline(spline) => Self::Spline(spline.transposed()),
        }
    }

    /// The surface `distance` along the normal. A spline's offset is no spline, so it is fitted, or refused if it tears.
    pub fn offset(&self, distance: f64) -> Option<Self> {
        let outwards = |frame: Frame| distance * frame.x.cross(frame.y).dot(frame.z).signum();
        Some(match *self {
            Self::Plane(frame) => Self::Plane(Frame {
                origin: frame.origin + frame.z * outwards(frame),
                ..frame
            }),
            Self::Cone {
                frame,
                radius,
                slope,
            } => Self::Cone {
                frame,
                radius: radius + outwards(frame) * slope.hypot(1.0),
                slope,
            },
            Self::Torus {
                frame,
                major,
                minor,
            } => Self::torus(
                frame,
                major,
                Some((minor + outwards(frame)).abs()).filter(|minor| *minor > 0.0)?,
            ),
            Self::Spline(ref spline) => Self::Spline(fit(spline, &|at| {
                self.point(at) + self.normal(at) * distance
            })?),
        })
    }
}

/// Quintic patches through `target` over the parameters of `basis`, with rows and columns halved until they fit.
fn fit(basis: &SplineSurface, target: &dyn Fn(DVec2) -> DVec3) -> Option<SplineSurface> {
    let size = basis.control_bounds().size().length();
    let mut breaks = [0, 1].map(|axis| basis.knots(axis).breaks(basis.knots(axis).range()));
    loop {
        let counts = [0, 1].map(|axis| breaks[axis].len() - 1);
        let windows = breaks[0].windows(2).flat_map(|u| {
            breaks[1]
                .windows(2)
                .map(|v| Window::new([u[0], u[1]], [v[0], v[1]]))
        });
        let patches: Vec<Patch> = windows.map(|window| interpolate(window, target)).collect();
        let mut worst: f64 = 0.0;
        for (patch, axis) in patches.iter().flat_map(|patch| [(patch, 0), (patch, 1)]) {
            // Between the nodes of one direction and on those of the other, the error is that direction's alone.
            let probes = [[0.07, 0.2], [0.93, 0.8]].map(|at| DVec2::new(at[axis], at[1 - axis]));
            let [a, b] = probes.map(|at| patch.point(at).distance(target(patch.window.at(at))));
            worst = worst.max(a).max(b);
            if a.max(b) > AIM_SHARE * size {
                breaks[axis].push(patch.window.centre()[axis]);
            }
        }
        for breaks in &mut breaks {
            sort::numbers(breaks);
            breaks.dedup();
        }
        let next = (breaks[0].len() - 1).saturating_mul(breaks[1].len() - 1);
        if next == patches.len() || next > MAX_PATCHES {
            return SplineSurface::from_patches(&PatchGrid { counts, patches })
                .ok()
                .filter(|_| worst <= LIMIT_SHARE * size);
        }
    }
}

fn interpolate(window: Window, target: &dyn Fn(DVec2) -> DVec3) -> Patch {
    let solve = |values: [DVec3; 6]| {
        INTERPOLATION.map(|row| (0..6).map(|i| values[i] * row[i]).sum::<DVec3>() / 240.0)
    };
    let sample = |i: usize, j: usize| target(window.at(DVec2::new(i as f64, j as f64) / 5.0));
    let columns: [[DVec3; 6]; 6] =
        std::array::from_fn(|j| solve(std::array::from_fn(|i| sample(i, j))));
    let points = (0..6)
        .flat_map(|i| solve(columns.map(|column| column[i])))
        .map(|point| point.extend(1.0));
    Patch {
        window,
        counts: [6; 2],
        points: points.collect(),
    }
}
