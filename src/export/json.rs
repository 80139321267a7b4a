//! Sections as JSON.

use glam::DVec2;
use serde::Serialize;

use super::{Figure, Fitted};
use crate::geometry::Region;
use crate::section::Touch;

type Points = Vec<[f64; 2]>;

pub fn points(points: &[DVec2]) -> Points {
    points.iter().map(|point| point.to_array()).collect()
}

#[derive(Serialize)]
struct Document<'a> {
    sections: Vec<SectionJson<'a>>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct SectionJson<'a> {
    z: f64,
    regions: Vec<RegionJson<'a>>,
    touches: Vec<TouchJson>,
}

#[derive(Serialize)]
struct Rings<T> {
    outer: T,
    holes: Vec<T>,
}

#[derive(Serialize)]
struct RegionJson<'a> {
    #[serde(flatten)]
    rings: Rings<Points>,
    #[serde(skip_serializing_if = "Option::is_none")]
    arcs: Option<Rings<CurveJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    spline: Option<Rings<CurveJson<'a>>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum CurveJson<'a> {
    Arcs(Vec<PieceJson>),
    Spline {
        degree: usize,
        knots: &'a [f64],
        points: Points,
    },
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum PieceJson {
    Line {
        start: [f64; 2],
        end: [f64; 2],
    },
    Arc {
        start: [f64; 2],
        end: [f64; 2],
        center: [f64; 2],
        radius: f64,
        clockwise: bool,
    },
}

/// A touch as the command line and the page get it.
#[derive(Serialize)]
pub struct TouchJson {
    kind: &'static str,
    points: Points,
    #[serde(skip_serializing_if = "Option::is_none")]
    holes: Option<Vec<Points>>,
}

impl From<&Touch> for TouchJson {
    fn from(touch: &Touch) -> Self {
        let (points, holes) = match touch {
            Touch::Point(point) => (points(&[*point]), None),
            Touch::Line(start, end) => (points(&[*start, *end]), None),
            Touch::Curve(curve) => (points(curve), None),
            Touch::Planar(region) => (
                points(&region.outer),
                Some(region.holes.iter().map(|hole| points(hole)).collect()),
            ),
        };
        Self {
            kind: touch.kind(),
            points,
            holes,
        }
    }
}

pub fn sections(figures: &[Figure], warnings: &[String]) -> String {
    let sections = figures.iter().map(section).collect();
    // Writing into a string fails only for maps with odd keys, and there are none.
    serde_json::to_string(&Document { sections, warnings }).unwrap_or_default()
}

fn section(Figure { z, section, fitted }: &Figure) -> SectionJson<'_> {
    let regions = section
        .regions
        .iter()
        .enumerate()
        .map(|(index, rings)| region(rings, fitted.get(index)));
    SectionJson {
        z: *z,
        regions: regions.collect(),
        touches: section.touches.iter().map(TouchJson::from).collect(),
    }
}

fn region<'a>(region: &Region, fitted: Option<&'a Vec<Fitted>>) -> RegionJson<'a> {
    let rings = Rings {
        outer: points(&region.outer),
        holes: region.holes.iter().map(|hole| points(hole)).collect(),
    };
    let mut json = RegionJson {
        rings,
        arcs: None,
        spline: None,
    };
    if let Some((outer, holes)) = fitted.and_then(|curves| curves.split_first()) {
        let place = if matches!(outer, Fitted::Arcs(_)) {
            &mut json.arcs
        } else {
            &mut json.spline
        };
        *place = Some(Rings {
            outer: curve(outer),
            holes: holes.iter().map(curve).collect(),
        });
    }
    json
}

fn curve(fitted: &Fitted) -> CurveJson<'_> {
    match fitted {
        Fitted::Spline(spline) => CurveJson::Spline {
            degree: spline.degree,
            knots: &spline.knots,
            points: points(&spline.points),
        },
        Fitted::Arcs(curve) => {
            let pieces = curve.iter().map(|piece| {
                let (start, end) = (piece.start.to_array(), piece.end.to_array());
                piece
                    .arc()
                    .map_or(PieceJson::Line { start, end }, |arc| PieceJson::Arc {
                        start,
                        end,
                        center: arc.centre.to_array(),
                        radius: arc.radius,
                        clockwise: arc.sweep < 0.0,
                    })
            });
            CurveJson::Arcs(pieces.collect())
        }
    }
}
