/** A field for one number of the selection. */

import { el, withUnit } from "../dom.js";
import type { Edit, Id } from "../engine/project.js";
import { decimal } from "../format.js";
import type { Selected } from "../plate/lookup.js";
import type { Plate } from "../plate/plate.js";
import { type Signal, watch } from "../signal.js";

export interface Quantity {
  label: string;
  /** Shown in the field. */
  unit: string;
  read(selected: Selected): number;
  /** Nothing for a value that makes no sense. */
  write(selected: Selected, value: number): Edit | undefined;
  /** Whether it waits for Enter, because the first digits of a number would do harm. */
  waits?(selected: Selected): boolean;
  /** What else `read` depends on. */
  follows?: Pick<Signal<unknown>, "onChange">;
}

/** What a number is being typed for. A press in the 3D view selects something else before the field is left. */
interface Typing {
  ids: readonly Id[];
  selected: Selected;
}

export function quantityInput(plate: Plate, { label, unit, read, write, waits, follows }: Quantity): HTMLElement {
  const input = el("input", { type: "number", step: "any", ariaLabel: label });
  /** What the user has typed stays until they leave the field, and until the project has it. */
  let typing: Typing | undefined;
  let unanswered = 0;

  const show = () => {
    const { picked } = plate;
    if (typing || unanswered > 0 || !picked) return;
    const value = read(picked);
    input.value = decimal(value, Math.abs(value) < 1 ? 3 : Math.abs(value) < 100 ? 2 : 1);
    input.ariaInvalid = null;
  };
  const send = async ({ ids, selected }: Typing) => {
    const value = input.valueAsNumber;
    const isValid = Number.isFinite(value) && write(selected, value) !== undefined;
    input.ariaInvalid = String(!isValid);
    if (!isValid) return;
    unanswered++;
    const isDone = await plate.editSelection((now) => write(now, value), label, ids);
    unanswered--;
    if (!isDone) input.ariaInvalid = "true";
    show();
  };
  const stopTyping = () => {
    const typed = typing;
    typing = undefined;
    if (typed && waits?.(typed.selected)) void send(typed);
    show();
  };
  input.oninput = () => {
    const selected = plate.picked;
    typing = selected && { ids: plate.selection.value, selected };
    if (typing && !waits?.(typing.selected)) void send(typing);
  };
  input.onblur = stopTyping;
  input.onkeydown = ({ key }) => {
    if (key === "Enter") stopTyping();
  };
  plate.selection.onChange(stopTyping);
  watch([plate.state, plate.bed, ...(follows ? [follows] : [])], show);
  return withUnit(input, unit);
}
