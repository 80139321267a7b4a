import type { SettingDescription } from "../engine/types.js";

/** The settings that have every word of `query` somewhere. Those with the most of them in their label come first. */
export function searched(settings: readonly SettingDescription[], query: string): SettingDescription[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = ({ key, label, category, help }: SettingDescription) =>
    words.every((word) => `${key} ${label} ${category} ${help}`.toLowerCase().includes(word));
  const wordsInLabel = ({ label }: SettingDescription) =>
    words.filter((word) => label.toLowerCase().includes(word)).length;
  return settings.filter(matches).sort((a, b) => wordsInLabel(b) - wordsInLabel(a));
}
