import { el } from "../dom.js";
import { type Signal, watch } from "../signal.js";

/** Something with a name, as it is now. */
export interface Named {
  name: string;
  rename(name: string): unknown;
}

/** A field that renames on Enter or on leaving it. Escape takes back what was typed. */
export function nameField(
  label: string,
  signals: readonly Pick<Signal<unknown>, "onChange">[],
  find: () => Named | undefined,
): HTMLInputElement {
  const input = el("input", { ariaLabel: label, spellcheck: false, autocomplete: "off" });
  /** What is being renamed. A press elsewhere may select something else before the field is left. */
  let typedFor: Named | undefined;
  const show = () => {
    if (!typedFor) input.value = find()?.name ?? "";
  };
  const finish = async () => {
    const named = typedFor;
    typedFor = undefined;
    await named?.rename(input.value.trim());
    show();
  };
  input.oninput = () => {
    typedFor ??= find();
  };
  input.onblur = finish;
  input.onkeydown = ({ key }) => {
    if (key === "Escape") typedFor = undefined;
    if (key === "Escape" || key === "Enter") void finish();
  };
  watch(signals, show);
  return input;
}
