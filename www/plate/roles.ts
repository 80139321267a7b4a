import type { VolumeRole } from "../engine/project.js";

/** What each kind of volume is called, and what it does. */
export const ROLES: Record<VolumeRole, { name: string; help: string }> = {
  modifier: { name: "Modifier", help: "Its own settings hold where it overlaps the object." },
  negative: { name: "Negative volume", help: "It is taken out of the object." },
  blocker: { name: "Support blocker", help: "Overhangs inside it get no support." },
  enforcer: { name: "Support enforcer", help: "Overhangs inside it get support, whatever their angle." },
  part: { name: "Part", help: "It is printed as one with the object." },
};

export const ROLE_ORDER: readonly VolumeRole[] = ["modifier", "negative", "blocker", "enforcer", "part"];
