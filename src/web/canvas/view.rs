//! From the bed's millimetres to the canvas's pixels.

use glam::DVec2;
use serde::Deserialize;
use wasm_bindgen::JsValue;
use web_sys::CanvasRenderingContext2d as Context;

/// Where the user is looking.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct View {
    centre: [f64; 2],
    /// In CSS pixels.
    pixels_per_mm: f64,
    /// Device pixels in a CSS pixel.
    pixel_ratio: f64,
}

/// The part of the bed that the canvas shows.
pub struct Window {
    min: DVec2,
    max: DVec2,
    /// A CSS pixel, in millimetres.
    pub pixel: f64,
}

impl View {
    /// Clears the canvas and sets it to take millimetres, with Y up.
    pub fn begin(&self, context: &Context, width: u32, height: u32) -> Result<Window, JsValue> {
        let size = DVec2::new(width.into(), height.into());
        let scale = self.pixels_per_mm * self.pixel_ratio;
        let (centre, reach) = (DVec2::from(self.centre), size / (2.0 * scale));
        let (min, max) = (centre - reach, centre + reach);
        context.reset_transform()?;
        context.clear_rect(0.0, 0.0, size.x, size.y);
        context.set_transform(scale, 0.0, 0.0, -scale, -min.x * scale, max.y * scale)?;
        context.set_line_cap("round");
        context.set_line_join("round");
        Ok(Window {
            min,
            max,
            pixel: self.pixels_per_mm.recip(),
        })
    }
}

impl Window {
    pub fn meets(&self, min: DVec2, max: DVec2) -> bool {
        min.cmple(self.max).all() && max.cmpge(self.min).all()
    }

    /// Fills a small square at each point in view, which is many times faster than a circle.
    pub fn dots(&self, context: &Context, points: impl Iterator<Item = DVec2>, radius_px: f64) {
        let radius = radius_px * self.pixel;
        for point in points.filter(|&point| self.meets(point, point)) {
            context.fill_rect(
                point.x - radius,
                point.y - radius,
                2.0 * radius,
                2.0 * radius,
            );
        }
    }
}
