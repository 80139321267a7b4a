/** Builds elements. Strings always become text, never markup. */

type Child = Node | string | undefined | false;
type Tags = HTMLElementTagNameMap;

/** An element's own properties, as in `el("input", { type: "range", ariaLabel: "Layer", oninput })`. */
export function el<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Omit<Tags[Tag], "style" | "innerHTML" | "outerHTML">> = {},
  ...children: Child[]
): Tags[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  fill(element, ...children);
  return element;
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  fill(element, ...children);
  return element;
}

/** Replaces an element's children, leaving out those that are absent. */
export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child) => child !== undefined && child !== false));
}

export function div(className: string, ...children: Child[]): HTMLDivElement {
  return el("div", { className }, ...children);
}

export function button(label: string, onclick: () => void, className = ""): HTMLButtonElement {
  return el("button", { type: "button", className, onclick }, label);
}

export function field(label: string, control: HTMLElement): HTMLLabelElement {
  return el("label", { className: "field" }, el("span", {}, label), control);
}

export function toggle(onChange: (on: boolean) => void): HTMLInputElement {
  const input = el("input", { type: "checkbox", role: "switch" });
  input.onchange = () => onChange(input.checked);
  return input;
}

export function withUnit(input: HTMLInputElement, unit: string): HTMLElement {
  return div("with-unit", input, el("span", { ariaHidden: "true" }, unit));
}
