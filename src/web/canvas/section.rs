//! The geometry behind a layer: its outline, the places where a surface only touches the plane, and scanned points.

use glam::Vec2;
use serde::Deserialize;
use wasm_bindgen::JsValue;
use web_sys::{CanvasRenderingContext2d as Context, CanvasWindingRule, Path2d};

use super::view::Window;
use super::{Colours, stroke};

const TOUCH_POINT_RADIUS_PX: f64 = 5.0;

pub type Ring = Vec<[f64; 2]>;

#[derive(Deserialize)]
pub struct Touch {
    kind: String,
    points: Ring,
    #[serde(default)]
    holes: Option<Vec<Ring>>,
}

pub struct Section {
    outline: Path2d,
    touch_points: Ring,
    touch_curves: Path2d,
    touch_faces: Path2d,
    scanned: Vec<f32>,
}

impl Section {
    pub fn new(rings: &[Ring], touches: &[Touch], scanned: Vec<f32>) -> Result<Self, JsValue> {
        let (outline, touch_curves, touch_faces) = (Path2d::new()?, Path2d::new()?, Path2d::new()?);
        let mut touch_points = Vec::new();
        rings.iter().for_each(|ring| add_ring(&outline, ring));
        for Touch {
            kind,
            points,
            holes,
        } in touches
        {
            match kind.as_str() {
                "point" => touch_points.extend(points),
                "planar" => holes
                    .iter()
                    .flatten()
                    .chain([points])
                    .for_each(|ring| add_ring(&touch_faces, ring)),
                _ => add_polyline(&touch_curves, points),
            }
        }
        Ok(Self {
            outline,
            touch_points,
            touch_curves,
            touch_faces,
            scanned,
        })
    }

    pub fn is_scanned(&self) -> bool {
        !self.scanned.is_empty()
    }

    pub fn draw(
        &self,
        context: &Context,
        window: &Window,
        colours: &Colours,
    ) -> Result<(), JsValue> {
        context.set_fill_style_str(&colours.scanned);
        window.dots(
            context,
            self.scanned
                .as_chunks()
                .0
                .iter()
                .map(|&point| Vec2::from_array(point).into()),
            1.3,
        );
        stroke(context, &self.outline, &colours.ink, window.pixel);

        context.set_fill_style_str(&colours.touch);
        context.set_global_alpha(0.12);
        context.fill_with_path_2d_and_winding(&self.touch_faces, CanvasWindingRule::Evenodd);
        context.set_global_alpha(1.0);
        stroke(
            context,
            &self.touch_faces,
            &colours.touch,
            1.5 * window.pixel,
        );
        stroke(
            context,
            &self.touch_curves,
            &colours.touch,
            3.0 * window.pixel,
        );
        for &[x, y] in &self.touch_points {
            context.begin_path();
            context.arc(
                x,
                y,
                TOUCH_POINT_RADIUS_PX * window.pixel,
                0.0,
                std::f64::consts::TAU,
            )?;
            context.fill();
        }
        Ok(())
    }
}

fn add_polyline(path: &Path2d, points: &[[f64; 2]]) {
    if let [[x, y], rest @ ..] = points {
        path.move_to(*x, *y);
        rest.iter().for_each(|&[x, y]| path.line_to(x, y));
    }
}

fn add_ring(path: &Path2d, ring: &[[f64; 2]]) {
    add_polyline(path, ring);
    path.close_path();
}
