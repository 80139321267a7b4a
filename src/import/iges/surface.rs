//! Surface entities.

use std::f64::consts::TAU;

use glam::{DQuat, DVec2, DVec3, DVec4};

use super::approximate::{cubics, refined};
use super::curve::{Chain, control_points, cubic_knots, from_powers, kept_range, knots};
use super::records::Entity;
use super::{Fault, IgesError, analytic};
use crate::geometry::nurbs::{
    Knots, Projector, SplineError, SplineSurface, Surface, Window, euclidean,
};
use crate::sort;

/// Chords by which a rail's length is measured. The rulings then land within about a millionth of their true places.
const LENGTH_CHORDS: usize = 2048;

/// Where the file's normal is compared with ours, as shares of the parameters. The middle itself can be a crease.
const NORMAL_PROBE: DVec2 = DVec2::new(0.47, 0.43);

/// The point of the model at the file's own parameters.
pub type Chart = Box<dyn Fn(DVec2) -> DVec3>;

/// A surface as the file gives it.
pub struct Carrier {
    /// It ends where the entity does, if the entity ends at all.
    pub surface: Surface,
    /// The plane, cylinder, cone, sphere or torus that it is part of.
    pub simple: Option<Surface>,
    /// The file's parameters, which differ from ours, and their extent.
    pub chart: Option<(Chart, Window)>,
}

impl Carrier {
    pub fn read(entity: &Entity) -> Result<Self, IgesError> {
        match entity.entry.kind {
            108 | 190..=198 => analytic::read(entity),
            114 => parametric_spline(entity),
            118 => ruled(entity),
            120 => revolved(entity),
            122 => tabulated(entity),
            128 => b_spline(entity),
            140 => offset(entity),
            _ => Err(entity.fault(Fault::Unsupported("a surface"))),
        }
    }

    /// Whether the normal of `surface`, which is one of this carrier's two, points the way that the file's does.
    pub fn agrees_with(&self, surface: &Surface) -> bool {
        let Some((chart, window)) = self
            .chart
            .as_ref()
            .filter(|(_, window)| window.size().is_finite())
        else {
            return true;
        };
        let at = window.at(NORMAL_PROBE);
        surface
            .normal(Projector::new(surface).closest(chart(at)))
            .dot(normal(chart, *window, at))
            >= 0.0
    }

    /// A spline whose parameters are the file's.
    fn of_spline(
        entity: &Entity,
        knots: [Knots; 2],
        points: Vec<DVec4>,
        window: Window,
    ) -> Result<Self, IgesError> {
        let simple =
            analytic::plane_through(&points.iter().copied().map(euclidean).collect::<Vec<_>>());
        let spline = SplineSurface::new(knots, points).map_err(|error| entity.fault(error))?;
        let surface = Surface::Spline(spline.clone());
        Ok(Self {
            surface,
            simple,
            chart: Some((Box::new(move |at| spline.derivatives(at)[0]), window)),
        })
    }
}

/// The file's unit normal, from central differences that stay within `window`.
fn normal(chart: &Chart, window: Window, at: DVec2) -> DVec3 {
    let step = window.size() * 1e-6;
    let at = at.max(window.min + step).min(window.max - step);
    let [along_u, along_v] =
        DVec2::AXES.map(|axis| chart(at + axis * step) - chart(at - axis * step));
    along_u.cross(along_v).normalize_or_zero()
}

fn b_spline(entity: &Entity) -> Result<Carrier, IgesError> {
    let (columns, rows) = (entity.count(1)? + 1, entity.count(2)? + 1);
    let (along_u, next) = knots(entity, 3, 10, columns)?;
    let (along_v, weights) = knots(entity, 4, next, rows)?;
    let net = control_points(
        entity,
        weights,
        columns.saturating_mul(rows),
        entity.placement,
    )?;
    let ranges = weights + 4 * net.len();
    let window = Window::new(
        kept_range(entity, ranges, &along_u)?,
        kept_range(entity, ranges + 2, &along_v)?,
    );
    let points = (0..net.len())
        .map(|index| net[index % rows * columns + index / rows])
        .collect();
    Carrier::of_spline(entity, [along_u, along_v], points, window)
}

/// Bicubic patches in powers of u and v. Each row and column of them ends with a patch that is only padding.
fn parametric_spline(entity: &Entity) -> Result<Carrier, IgesError> {
    let us = entity.numbers(5, entity.count(3)? + 1)?;
    let vs = entity.numbers(5 + us.len(), entity.count(4)? + 1)?;
    let knots = [cubic_knots(entity, &us)?, cubic_knots(entity, &vs)?];
    let values = entity.numbers(
        5 + us.len() + vs.len(),
        (us.len() - 1).saturating_mul(48 * vs.len()) - 48,
    )?;
    let mut points = vec![DVec4::W; knots[0].count() * knots[1].count()];
    for (column, row) in
        (0..us.len() - 1).flat_map(|column| (0..vs.len() - 1).map(move |row| (column, row)))
    {
        let patch = &values[48 * (column * vs.len() + row)..];
        let power = |i: usize, j: usize| {
            DVec3::from([0, 16, 32].map(|coordinate| patch[coordinate + 4 * j + i]))
        };
        let along_u = [0, 1, 2, 3].map(|j| {
            from_powers(
                [0, 1, 2, 3].map(|i| power(i, j)),
                us[column + 1] - us[column],
            )
        });
        for i in 0..4 {
            let along_v = from_powers(along_u.map(|curve| curve[i]), vs[row + 1] - vs[row]);
            let placed = along_v.map(|point| entity.placement.transform_point3(point).extend(1.0));
            points[(3 * column + i) * knots[1].count() + 3 * row..][..4].copy_from_slice(&placed);
        }
    }
    let window = Window::new(knots[0].range(), knots[1].range());
    Carrier::of_spline(entity, knots, points, window)
}

/// Lines between two rails, at equal shares of their parameters (form 1) or of their lengths (form 0).
fn ruled(entity: &Entity) -> Result<Carrier, IgesError> {
    let rails = [
        Chain::read(&entity.child(1)?)?,
        Chain::read(&entity.child(2)?)?,
    ];
    let reversed = entity.integer(3)? != 0;
    let paces = rails.each_ref().map(|rail| {
        if entity.entry.form == 0 {
            lengths(rail)
        } else {
            vec![0.0, 1.0]
        }
    });
    let turned = |rail: usize, share: f64| {
        if rail == 1 && reversed {
            1.0 - share
        } else {
            share
        }
    };
    let point = |rail: usize, u: f64| rails[rail].at(share_at(&paces[rail], turned(rail, u)));
    let mut breaks = vec![0.0, 1.0];
    for (index, (rail, pace)) in rails.iter().zip(&paces).enumerate() {
        let [from, to] = rail.range();
        let joints = rail
            .beziers()
            .into_iter()
            .skip(1)
            .map(|bezier| (bezier.range[0] - from) / (to - from));
        breaks.extend(joints.map(|share| turned(index, pace_at(pace, share))));
    }
    sort::numbers(&mut breaks);
    breaks.dedup_by(|a, b| *a - *b < 1e-9);
    let breaks = refined(&breaks, 2, &point);
    let [first, second] = [0, 1].map(|rail| cubics(&breaks, &|u| point(rail, u)));
    let points = first
        .into_iter()
        .zip(second)
        .flat_map(<[DVec4; 2]>::from)
        .collect();
    let across = Knots::of_pieces(1, &[0.0, 1.0]).map_err(|error| entity.fault(error))?;
    Carrier::of_spline(
        entity,
        [cubic_knots(entity, &breaks)?, across],
        points,
        Window::new([0.0, 1.0], [0.0, 1.0]),
    )
}

/// The share of a rail's length at even steps of its parameter.
fn lengths(rail: &Chain) -> Vec<f64> {
    let points: Vec<DVec3> = (0..=LENGTH_CHORDS)
        .map(|step| rail.at(step as f64 / LENGTH_CHORDS as f64))
        .collect();
    let mut lengths = vec![0.0];
    points
        .windows(2)
        .for_each(|chord| lengths.push(lengths[lengths.len() - 1] + chord[0].distance(chord[1])));
    let whole = lengths[LENGTH_CHORDS];
    if whole > 0.0 {
        lengths.iter().map(|length| length / whole).collect()
    } else {
        vec![0.0, 1.0]
    }
}

/// Reads between the values of `pace`, which stand at even shares of the parameter.
fn pace_at(pace: &[f64], share: f64) -> f64 {
    let steps = share * (pace.len() - 1) as f64;
    let step = (steps as usize).min(pace.len() - 2);
    pace[step] + (pace[step + 1] - pace[step]) * (steps - step as f64)
}

/// The inverse of [`pace_at`].
fn share_at(pace: &[f64], value: f64) -> f64 {
    let step = pace[1..pace.len() - 1].partition_point(|&mark| mark <= value);
    let within = (value - pace[step]) / (pace[step + 1] - pace[step]).max(f64::MIN_POSITIVE);
    (step as f64 + within) / (pace.len() - 1) as f64
}

/// The file's parameters are the generatrix's own, then the angle.
fn revolved(entity: &Entity) -> Result<Carrier, IgesError> {
    let (line, generatrix) = (
        Chain::read(&entity.child(1)?)?,
        Chain::read(&entity.child(2)?)?,
    );
    let origin = line.at(0.0);
    let axis = (line.at(1.0) - origin)
        .try_normalize()
        .ok_or_else(|| entity.fault(Fault::Shape("its axis is a point")))?;
    let axis = if entity.is_mirrored() { -axis } else { axis };
    let (from, to) = (entity.number(3)?, entity.number(4)?);
    let sweep = [
        from,
        if to > from {
            to.min(from + TAU)
        } else {
            to + TAU
        },
    ];
    let spline = SplineSurface::revolved(&generatrix.beziers(), origin, axis, sweep);
    let (simple, window) = (
        analytic::revolved(&generatrix, origin, axis),
        Window::new(generatrix.range(), sweep),
    );
    let chart = move |at: DVec2| {
        origin + DQuat::from_axis_angle(axis, at.y) * (generatrix.point(at.x) - origin)
    };
    swept(entity, spline, simple, (Box::new(chart), window))
}

/// Both of the file's parameters run from 0 to 1.
fn tabulated(entity: &Entity) -> Result<Carrier, IgesError> {
    let directrix = Chain::read(&entity.child(1)?)?;
    let direction = entity.point(2)? - directrix.at(0.0);
    let spline = SplineSurface::extruded(&directrix.beziers(), direction, [0.0, 1.0]);
    let simple = analytic::extruded(&directrix, direction);
    let chart = move |at: DVec2| directrix.at(at.x) + direction * at.y;
    swept(
        entity,
        spline,
        simple,
        (Box::new(chart), Window::new([0.0, 1.0], [0.0, 1.0])),
    )
}

fn swept(
    entity: &Entity,
    spline: Result<SplineSurface, SplineError>,
    simple: Option<Surface>,
    chart: (Chart, Window),
) -> Result<Carrier, IgesError> {
    Ok(Carrier {
        surface: Surface::Spline(spline.map_err(|error| entity.fault(error))?),
        simple,
        chart: Some(chart),
    })
}

/// A surface at a distance from another, on the side that its indicator points to at the middle of the parameters.
fn offset(entity: &Entity) -> Result<Carrier, IgesError> {
    let base = entity.child(5)?;
    if base.entry.kind == 140 {
        return Err(entity.fault(Fault::Unsupported(
            "a surface, being the offset of an offset",
        )));
    }
    let base = Carrier::read(&base)?;
    let indicator = entity.placement.transform_vector3(entity.triple(1)?);
    let distance = entity.number(4)? * entity.placement.matrix3.x_axis.length();
    let bounded = base
        .chart
        .as_ref()
        .filter(|(_, window)| window.size().is_finite());
    let probe = bounded.map_or(DVec2::ZERO, |(chart, window)| {
        Projector::new(&base.surface).closest(chart(window.centre()))
    });
    let shift =
        base.surface.normal(probe) * distance * base.surface.normal(probe).dot(indicator).signum();
    let moved = |surface: &Surface| {
        let normal = surface.normal(Projector::new(surface).closest(base.surface.point(probe)));
        surface.offset(normal.dot(shift))
    };
    let surface = moved(&base.surface)
        .ok_or_else(|| entity.fault(Fault::Shape("it tears at a crease, or folds")))?;
    let simple = base.simple.as_ref().and_then(moved);
    let along = bounded.map(|(chart, window)| normal(chart, *window, window.centre()).dot(shift));
    let chart = base.chart.zip(along).map(|((chart, window), along)| {
        (
            Box::new(move |at| chart(at) + normal(&chart, window, at) * along) as Chart,
            window,
        )
    });
    Ok(Carrier {
        surface,
        simple,
        chart,
    })
}
