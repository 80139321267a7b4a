/** Tells the files that the page takes apart from models, which the engine recognises itself. */

import { SETTINGS_FORMAT } from "../settings/stored.js";

export type FileKind = "model" | "gcode" | "config" | "settings";

/** Enough to get past the thumbnails that slicers put at the top of G-code. */
const HEAD_BYTES = 1 << 20;

/** Reads UTF-8, or UTF-16 with a byte-order mark. */
export async function textOf(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  return new TextDecoder(mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8").decode(bytes);
}

/** By content, and by name only where the content says nothing, so that the right reader names the fault. */
export async function kindOf(file: File): Promise<FileKind> {
  const head = await textOf(file.slice(0, HEAD_BYTES));
  if (head.trimStart().startsWith("{") && head.includes(`"${SETTINGS_FORMAT}"`)) return "settings";

  const lines = head.split(/[\r\n]+/).map((line) => line.trim().slice(0, 80));
  const statements = lines.filter((line) => /^[^;#]/.test(line));
  const mostly = (pattern: RegExp) => statements.filter((line) => pattern.test(line)).length > statements.length / 2;
  if (mostly(/^(N\d+\s*)?[GMT]\d/i)) return "gcode";
  if (mostly(/^[a-z]\w*\s*=/i)) return "config";
  if (mostly(/^(v|vn|f|vertex|facet|outer|endloop|endfacet)\b/i) || head.includes("\0")) return "model";
  return /\.(gcode|gco|g)$/i.test(file.name) ? "gcode" : /\.ini$/i.test(file.name) ? "config" : "model";
}
