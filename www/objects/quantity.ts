/** A field for one number of the selection. */

import { el, withUnit } from "../dom.js";
import type { Edit } from "../engine/project.js";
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
  waits?: boolean;
  /** What else `read` depends on. */
  follows?: Pick<Signal<unknown>, "onChange">;
}

export function quantityInput(plate: Plate, { label, unit, read, write, waits, follows }: Quantity): HTMLElement {
  const input = el("input", { type: "number", step: "any", ariaLabel: label });
  /** What the user has typed stays until they leave the field, and until the project has it. */
  let isTyping = false;
  let unanswered = 0;

  const show = () => {
    const { picked } = plate;
    if (isTyping || unanswered > 0 || !picked) return;
    const value = read(picked);
    input.value = decimal(value, Math.abs(value) < 1 ? 3 : Math.abs(value) < 100 ? 2 : 1);
    input.ariaInvalid = null;
  };
  const send = async () => {
    const [value, { picked }] = [input.valueAsNumber, plate];
    const isValid = picked !== undefined && Number.isFinite(value) && write(picked, value) !== undefined;
    input.ariaInvalid = String(!isValid);
    if (!isValid) return;
    unanswered++;
    const isDone = await plate.editSelection((selected) => write(selected, value), label);
    unanswered--;
    if (!isDone) input.ariaInvalid = "true";
    show();
  };
  const stopTyping = () => {
    if (isTyping && waits) void send();
    isTyping = false;
    show();
  };
  input.oninput = () => {
    isTyping = true;
    if (!waits) void send();
  };
  input.onblur = stopTyping;
  input.onkeydown = ({ key }) => {
    if (key === "Enter") stopTyping();
  };
  plate.selection.onChange(() => {
    isTyping = false;
  });
  watch([plate.state, plate.selection, plate.bed, ...(follows ? [follows] : [])], show);
  return withUnit(input, unit);
}
