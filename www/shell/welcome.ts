import { button, div, el } from "../dom.js";
import type { Action } from "./notices.js";

const FORMATS = [
  ["Meshes", "STL, 3MF, OBJ, PLY, AMF"],
  ["CAD", "STEP, IGES"],
  ["Curved patches", "NURQS, MSH"],
  ["Scans", "XYZ, PTS, PCD, PLY"],
] as const;

/** What an empty plate shows. */
export function welcome(choose: () => void, samples: readonly Action[], footnote: HTMLElement): HTMLElement {
  return div(
    "welcome",
    el("img", { src: "icon.svg", alt: "" }),
    el("h2", {}, "Drop a model anywhere"),
    el("p", { className: "lead" }, "It is sliced at once, on this computer. Nothing is uploaded."),
    button("Choose a file", choose, "primary"),
    el("dl", {}, ...FORMATS.map(([kind, formats]) => div("", el("dt", {}, kind), el("dd", {}, formats)))),
    el("p", { className: "muted" }, "Or try a sample"),
    div("row samples", ...samples.map(({ label, run }) => button(label, run, "small"))),
    el("a", { className: "licences muted", href: "licences.txt", target: "_blank" }, "Open-source licences"),
    footnote,
  );
}
