//! Sections as an SVG sheet, at true size and seen from above.

use std::fmt::{self, Write};

use glam::DVec2;

use super::{Figure, Fitted, one_line};
use crate::geometry::{Bounds, Region};
use crate::section::Touch;

const MATERIAL: &str = r##"fill="#f6c28b" stroke="#8a4b08" fill-rule="evenodd""##;
const FITTED: &str = r##"fill="none" stroke="#1559c7""##;
const TOUCH: &str = r##"fill="none" stroke="#c2185b" stroke-linecap="round""##;

/// Lays the figures out in rows, each under its height.
pub fn sheet(name: &str, figures: &[Figure]) -> String {
    let mut svg = String::new();
    // A string takes any amount of text.
    let _ = write_sheet(&mut svg, name, figures);
    svg
}

fn write_sheet(svg: &mut String, name: &str, figures: &[Figure]) -> fmt::Result {
    let bounds = extent(figures);
    let drawing = bounds.size().truncate();
    let unit = if drawing.max_element() > 0.0 {
        drawing.max_element() / 20.0
    } else {
        1.0
    };
    let cell = drawing.max(DVec2::new(7.0 * unit, 0.0)) + DVec2::new(2.0, 3.0) * unit;
    let columns = (figures.len() as f64).sqrt().ceil().max(1.0) as usize;
    let size = cell
        * DVec2::new(
            columns as f64,
            figures.len().div_ceil(columns).max(1) as f64,
        );
    let (width, height) = (Length(size.x), Length(size.y));
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}">"#
    )?;
    writeln!(
        svg,
        "<title>{}</title>",
        quick_xml::escape::escape(one_line(name))
    )?;
    for (index, figure) in figures.iter().enumerate() {
        let corner = cell * DVec2::new((index % columns) as f64, (index / columns) as f64);
        let (x, y, font, z) = (
            Length(corner.x + unit),
            Length(corner.y + 1.3 * unit),
            Length(0.8 * unit),
            Length(figure.z),
        );
        writeln!(
            svg,
            r#"<text x="{x}" y="{y}" font-family="sans-serif" font-size="{font}">z = {z} mm</text>"#
        )?;
        let origin = Point(corner + DVec2::new(unit - bounds.min.x, 2.0 * unit + bounds.max.y));
        let stroke = Length(unit / 25.0);
        writeln!(
            svg,
            r#"<g data-z="{z}" transform="matrix(1 0 0 -1 {origin})" stroke-width="{stroke}">"#
        )?;
        write_figure(svg, figure, unit)?;
        writeln!(svg, "</g>")?;
    }
    writeln!(svg, "</svg>")
}

fn extent(figures: &[Figure]) -> Bounds {
    let sections = || figures.iter().map(|figure| &figure.section);
    let outlines = sections()
        .flat_map(|section| &section.regions)
        .flat_map(|region| region.outer.iter().copied());
    let touches = sections()
        .flat_map(|section| &section.touches)
        .flat_map(Touch::points);
    let bounds = Bounds::around(outlines.chain(touches).map(|point| point.extend(0.0)));
    if bounds.is_empty() {
        Bounds::around([glam::DVec3::ZERO])
    } else {
        bounds
    }
}

fn write_figure(svg: &mut String, figure: &Figure, unit: f64) -> fmt::Result {
    for region in &figure.section.regions {
        writeln!(
            svg,
            r#"<path class="region" {MATERIAL} d="{}"/>"#,
            Outline(region)
        )?;
    }
    for fitted in figure.fitted.iter().flatten() {
        writeln!(svg, r#"<path class="fit" {FITTED} d="{fitted}"/>"#)?;
    }
    for touch in &figure.section.touches {
        write!(svg, r#"<path class="touch {}" {TOUCH} "#, touch.kind())?;
        match touch {
            Touch::Planar(region) => writeln!(
                svg,
                r#"stroke-width="{}" d="{}"/>"#,
                Length(unit / 12.0),
                Outline(region)
            )?,
            Touch::Point(point) => writeln!(
                svg,
                r#"stroke-width="{}" d="M{} h0"/>"#,
                Length(unit / 2.0),
                Point(*point)
            )?,
            _ => writeln!(
                svg,
                r#"stroke-width="{}" d="{}"/>"#,
                Length(unit / 6.0),
                Polyline(&touch.points())
            )?,
        }
    }
    Ok(())
}

/// To a hundredth of the finest tolerance, without trailing zeros.
struct Length(f64);
struct Point(DVec2);
struct Polyline<'a>(&'a [DVec2]);
struct Outline<'a>(&'a Region);

impl fmt::Display for Length {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", (self.0 * 1e6).round() / 1e6 + 0.0)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} {}", Length(self.0.x), Length(self.0.y))
    }
}

impl fmt::Display for Polyline<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let command = |index| if index == 0 { 'M' } else { 'L' };
        self.0
            .iter()
            .enumerate()
            .try_for_each(|(index, &point)| write!(out, "{}{}", command(index), Point(point)))
    }
}

impl fmt::Display for Outline<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0
            .rings()
            .try_for_each(|ring| write!(out, "{}Z", Polyline(ring)))
    }
}

impl fmt::Display for Fitted {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Arcs(curve) => {
                curve
                    .iter()
                    .take(1)
                    .try_for_each(|piece| write!(out, "M{}", Point(piece.start)))?;
                curve.iter().try_for_each(|piece| match piece.arc() {
                    Some(arc) => write!(
                        out,
                        "A{0} {0} 0 0 {1} {2}",
                        Length(arc.radius),
                        u8::from(arc.sweep > 0.0),
                        Point(piece.end)
                    ),
                    None => write!(out, "L{}", Point(piece.end)),
                })
            }
            Self::Spline(spline) => {
                let beziers = spline.beziers();
                beziers
                    .iter()
                    .take(1)
                    .try_for_each(|bezier| write!(out, "M{}", Point(bezier[0])))?;
                beziers.iter().try_for_each(|&[_, a, b, end]| {
                    write!(out, "C{} {} {}", Point(a), Point(b), Point(end))
                })
            }
        }
    }
}
