import { div, el } from "../dom.js";
import { icon, iconButton } from "../icons.js";
import { type Signal, watch } from "../signal.js";
import { currentTheme, setTheme, type Theme } from "../theme.js";
import { menu } from "./menu.js";
import type { Action } from "./notices.js";

export function headerControls(
  isLearning: Signal<boolean>,
  startAnew: () => void,
  choose: () => void,
  keeping: readonly HTMLElement[],
  samples: readonly Action[],
  onTheme: (theme: Theme) => void,
): HTMLElement[] {
  const slicer = el("a", { className: "button", href: "#" }, "Slicer");
  const lessons = el("a", { className: "button", href: "#learn" }, "How it works");
  watch([isLearning], () => {
    slicer.ariaCurrent = isLearning.value ? null : "page";
    lessons.ariaCurrent = isLearning.value ? "page" : null;
  });
  const open = el(
    "button",
    { type: "button", className: "quiet", title: "Ctrl+O", onclick: choose },
    icon("open"),
    "Open",
  );
  const anew = el(
    "button",
    { type: "button", className: "quiet", ariaLabel: "New project", onclick: startAnew },
    icon("blank"),
    "New",
  );
  const theme = iconButton("theme", "Switch between light and dark", () => {
    setTheme(currentTheme() === "dark" ? "light" : "dark");
    onTheme(currentTheme());
  });
  return [
    el("nav", { className: "segmented" }, slicer, lessons),
    div(
      "row actions",
      anew,
      open,
      ...keeping,
      menu("Samples", () => samples, "quiet"),
      theme,
    ),
  ];
}
