/** What each row of the list of objects says, and what it stands for. */

import type { CopyView, Id, ObjectView, VolumeRole, VolumeView } from "../engine/project.js";
import { dimensions } from "../format.js";
import { partsOf } from "../plate/lookup.js";
import { ROLES } from "../plate/roles.js";

const KIND_NAMES: Record<VolumeView["kind"], string> = { mesh: "Mesh", brep: "CAD", steiner: "Patches", cloud: "Scan" };

export interface Entry {
  id: Id;
  kind: "object" | "copy" | VolumeRole;
  name: string;
  /** Its name with that of its object, to tell it from other objects' parts and copies. */
  fullName: string;
  detail: string;
  /** The copies on this plate that it stands for. A volume has none. */
  copies: CopyView[];
  children: Entry[];
}

/** An object has rows for its volumes if it has several, and likewise for its copies on the plate. */
export function entryOf(object: ObjectView, plate: number): Entry {
  const { id, name, volumes } = object;
  const copies = object.copies.filter((copy) => copy.plate === plate);
  const kinds = new Set(partsOf(object).map(({ kind }) => KIND_NAMES[kind]));
  const what = copies.length > 1 ? `${copies.length} copies` : [...kinds].join(" and ");
  const detail = `${what} · ${dimensions(copies[0]?.size ?? [])}`;
  const children = [
    ...(volumes.length > 1 ? volumes.map((volume) => volumeEntry(object, volume)) : []),
    ...(copies.length > 1 ? copies.map((copy) => copyEntry(object, copy)) : []),
  ];
  return { id, kind: "object", name, fullName: name, detail, copies, children };
}

function volumeEntry(object: ObjectView, { id, role, name }: VolumeView): Entry {
  const fullName = `${name} of ${object.name}`;
  return { id, kind: role, name, fullName, detail: ROLES[role].name, copies: [], children: [] };
}

function copyEntry(object: ObjectView, copy: CopyView): Entry {
  const name = `Copy ${object.copies.indexOf(copy) + 1}`;
  const fullName = `${name} of ${object.name}`;
  return { id: copy.id, kind: "copy", name, fullName, detail: "", copies: [copy], children: [] };
}

/** The worst that is wrong with these copies, and the class that colours it. */
export function flagOf(copies: readonly CopyView[]): { text: string; className: string } | undefined {
  const printed = copies.filter(({ printable }) => printable);
  if (printed.some(({ outside }) => outside)) return { text: "Off the bed", className: "flag outside" };
  if (printed.some(({ overlaps }) => overlaps.length > 0)) return { text: "Overlaps", className: "flag overlap" };
  return undefined;
}
