import type { Vec3 } from "../engine/types.js";
import { CAMERA_GLSL, type Camera } from "./camera.js";
import type { Geometry, Gpu, Shader } from "./gpu.js";

const SHEET_OPACITY = 0.18;

const SHADER: Shader = {
  vertex: `${CAMERA_GLSL}
uniform vec3 shift;
in vec3 position;
void main() { gl_Position = project(position + shift); }`,
  fragment: `
uniform vec3 tint;
uniform float opacity;
out vec4 pixel;
void main() { pixel = vec4(tint, 1.0) * opacity; }`,
};

/** Draws in one colour, without light. */
export function drawFlat(gpu: Gpu, camera: Camera, geometry: Geometry, tint: Vec3, shift: Vec3 = [0, 0, 0]): void {
  gpu.draw(SHADER, { ...camera.uniforms, tint, shift, opacity: geometry.isTranslucent ? SHEET_OPACITY : 1 }, geometry);
}
