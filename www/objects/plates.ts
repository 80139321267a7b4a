/** Choosing, adding and removing plates, and arranging what is on them. */

import { button, div, el, toggle } from "../dom.js";
import { icon, iconButton } from "../icons.js";
import { allCopies } from "../plate/lookup.js";
import { plateName } from "../plate/names.js";
import type { Plate } from "../plate/plate.js";
import { popover } from "../shell/menu.js";
import { watch } from "../signal.js";
import { nameField } from "./name-field.js";

export function plateChooser(plate: Plate): HTMLElement {
  const chips = el("div", { className: "plate-chips", role: "group", ariaLabel: "Plates" });
  const caption = el("p", { className: "muted plate-name" });
  const buttons: HTMLButtonElement[] = [];
  const addPlate = async () => {
    if (await plate.edit({ type: "addPlate" })) plate.current.value = plate.state.value.plates.length - 1;
  };

  watch([plate.state, plate.current], () => {
    const state = plate.state.value;
    const faulty = allCopies(state).filter(({ copy }) => copy.printable && (copy.outside || copy.overlaps.length > 0));
    caption.textContent = state.plates[plate.current.value]?.name ?? "";
    caption.hidden = caption.textContent === "";
    for (const spare of buttons.splice(state.plates.length)) spare.remove();
    for (const index of state.plates.keys()) {
      buttons[index] ??= chips.appendChild(plateChip(plate, index));
      const chip = buttons[index];
      const [name, isCurrent] = [plateName(state, index), index === plate.current.value];
      const isFaulty = faulty.some(({ copy }) => copy.plate === index);
      chip.ariaLabel = state.plates[index]?.name ? `Plate ${index + 1}: ${name}` : name;
      chip.title = isFaulty ? `${name} has objects that overlap or are off the bed` : name;
      chip.ariaPressed = String(isCurrent);
      chip.classList.toggle("faulty", isFaulty);
    }
  });
  const add = iconButton("add", "Add a plate", addPlate);
  return div("", div("row heading plates", el("span", {}, "Plate"), chips, add, plateOptions(plate)), caption);
}

function plateChip(plate: Plate, index: number): HTMLButtonElement {
  const choose = () => {
    plate.current.value = index;
  };
  return button(String(index + 1), choose, "small");
}

function plateOptions(plate: Plate): HTMLElement {
  const name = nameField("Plate name", [plate.state, plate.current], () => {
    const index = plate.current.value;
    const rename = (name: string) => plate.edit({ type: "setPlate", plate: index, name });
    return { name: plate.state.value.plates[index]?.name ?? "", rename };
  });
  name.placeholder = "Name";
  const removePlate = () => {
    card.hidePopover();
    void plate.edit({ type: "removePlate", plate: plate.current.value });
  };
  const remove = el("button", { type: "button", onclick: removePlate }, icon("delete"), "Remove this plate");
  const card = div("options", div("stack", name, remove));
  return popover(
    iconButton("more", "Plate options", () => {}),
    card,
  );
}

export function arrangeControls(plate: Plate): HTMLElement {
  const turn = toggle(() => {});
  const arrange = (which: { plate?: number }) => void plate.edit({ type: "arrange", ...which, turn: turn.checked });
  const one = button("Arrange", () => arrange({ plate: plate.current.value }), "small");
  one.prepend(icon("arrange"));
  one.title = "Packs this plate. What doesn't fit goes onto further plates.";
  const all = button("All plates", () => arrange({}), "small");
  all.ariaLabel = "Arrange all plates";
  all.title = "Packs everything onto as few plates as it can.";
  watch([plate.state], () => {
    all.hidden = plate.state.value.plates.length < 2;
  });
  return div("row arranging", one, all, el("label", { className: "row" }, "Turn parts", turn));
}
