/** Temperatures: the graph, each heater's reading and target, and preheating. */

import { button, div, el } from "../dom.js";
import { numberInput, numberRow, section } from "./controls.js";
import { Graph } from "./graph.js";
import type { Station, View } from "./station.js";
import type { Heater } from "./types.js";
import { degrees, setText } from "./wording.js";

export function heaters(station: Station): View {
  const graph = new Graph();
  const rows = [heaterRow(station, "nozzle", "Nozzle"), heaterRow(station, "bed", "Bed")];
  const filament = (): [number, number] => [station.setting("temperature"), station.setting("bed_temperature")];
  const preheat = button("Preheat", () => {
    const [nozzle, bed] = filament();
    station.control({ bed });
    station.control({ nozzle });
  });
  const coolDown = button("Cool down", () => station.control("coolDown"));
  const buttons = div("printer-pair", preheat, coolDown);
  const cooling = numberRow("Cool a paused nozzle after, min", (coolingMinutes) =>
    station.setPauseOptions({ coolingMinutes }),
  );
  cooling.element.title = "The bed stays warm, and Resume reheats the nozzle. 0 keeps it hot.";
  const element = section("Temperatures", graph.element, ...rows.map((row) => row.element), buttons, cooling.element);
  return {
    element,
    render() {
      const { phase, status } = station;
      graph.add(status?.temperatures);
      for (const row of rows) row.render();
      cooling.show(station.pauseOptions.coolingMinutes);
      setText(preheat, `Preheat ${filament().join(" / ")}`);
      element.disabled = phase === "cancelling";
      // The settings on the page may no longer be those of the running job.
      preheat.disabled = phase !== "idle";
      coolDown.disabled = phase !== "idle" && phase !== "paused";
    },
  };
}

function heaterRow(station: Station, heater: Heater, name: string): View {
  const actual = el("strong");
  const target = numberInput(`${name} target in °C`, (celsius) =>
    station.control(heater === "bed" ? { bed: celsius } : { nozzle: celsius }),
  );
  const label = el("span", { className: `printer-key ${heater}` }, name);
  return {
    element: div("printer-heater", label, actual, el("span", { className: "muted" }, "target"), target.element),
    render() {
      const reading = station.status?.temperatures[heater];
      setText(actual, degrees(reading));
      target.show(reading?.target);
    },
  };
}
