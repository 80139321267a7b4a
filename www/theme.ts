/** Light and dark, for drawings that CSS cannot colour. */

import type { Vec3 } from "./engine/types.js";

export type Theme = "light" | "dark";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const changes = new EventTarget();
prefersDark.addEventListener("change", () => changes.dispatchEvent(new Event("change")));

export function currentTheme(): Theme {
  const chosen = document.documentElement.getAttribute("data-theme");
  return chosen === "dark" || (chosen === null && prefersDark.matches) ? "dark" : "light";
}

export function setTheme(theme: Theme): void {
  document.documentElement.setAttribute("data-theme", theme);
  changes.dispatchEvent(new Event("change"));
}

export function onThemeChange(listener: () => void): void {
  changes.addEventListener("change", listener);
}

/** A design token such as `--accent` as `rgb(…)`. It forces a style pass, so keep the answer until the theme changes. */
export function colour(token: `--${string}`): string {
  const probe = document.body.appendChild(document.createElement("i"));
  probe.style.color = `var(${token})`;
  const resolved = getComputedStyle(probe).color;
  probe.remove();
  return resolved;
}

/** A design token's red, green and blue, from 0 to 1. */
export function channels(token: `--${string}`): Vec3 {
  const [red = 0, green = 0, blue = 0] =
    colour(token)
      .match(/[\d.]+/g)
      ?.map(Number) ?? [];
  return [red / 255, green / 255, blue / 255];
}
