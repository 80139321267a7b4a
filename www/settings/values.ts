import type { SettingValues } from "../engine/types.js";

export function only(values: SettingValues, keep: (key: string, value: string) => boolean): SettingValues {
  return Object.fromEntries(Object.entries(values).filter(([key, value]) => keep(key, value)));
}

export function without(values: SettingValues, key: string): SettingValues {
  return only(values, (each) => each !== key);
}

export function areSame(a: SettingValues, b: SettingValues): boolean {
  return Object.keys({ ...a, ...b }).every((key) => a[key] === b[key]);
}
