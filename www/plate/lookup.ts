/** Finds things in a project's state. */

import type { AssetView, CopyView, Id, ObjectView, ProjectState, VolumeView } from "../engine/project.js";

/** A copy, with the object that it is a copy of. */
export interface Placed {
  object: ObjectView;
  copy: CopyView;
}

/** What is selected. Its first copy stands for the rest. */
export interface Selected extends Placed {
  /** With a volume selected, these are its object's. */
  copies: Placed[];
  volume: VolumeView | undefined;
}

export function allCopies({ objects }: ProjectState): Placed[] {
  return objects.flatMap((object) => object.copies.map((copy) => ({ object, copy })));
}

export function copiesOn(state: ProjectState, plate: number): Placed[] {
  return allCopies(state).filter(({ copy }) => copy.plate === plate);
}

export function findCopy(state: ProjectState, id: Id): Placed | undefined {
  return allCopies(state).find(({ copy }) => copy.id === id);
}

/** What `ids` name on one plate, if anything. An object stands for its copies. */
export function selectedIn(state: ProjectState, plate: number, ids: readonly Id[]): Selected | undefined {
  const [named, here] = [new Set(ids), copiesOn(state, plate)];
  let copies = here.filter(({ object, copy }) => named.has(copy.id) || named.has(object.id));
  if (copies.length === 0) copies = here.filter(({ object }) => object.volumes.some(({ id }) => named.has(id)));
  const [first] = copies;
  return first && { ...first, copies, volume: first.object.volumes.find(({ id }) => named.has(id)) };
}

export function objectsOf(copies: readonly Placed[]): ObjectView[] {
  return [...new Set(copies.map(({ object }) => object))];
}

export function partsOf({ volumes }: ObjectView): VolumeView[] {
  return volumes.filter(({ role }) => role === "part");
}

/** The file that an object's first part came from. */
export function sourceOf({ assets }: ProjectState, object: ObjectView | undefined): AssetView | undefined {
  const part = object && partsOf(object)[0];
  return assets.find(({ id }) => id === part?.asset);
}

/** Those of every object, volume and copy. */
export function idsIn({ objects }: ProjectState): Set<Id> {
  return new Set(objects.flatMap((object) => [object, ...object.volumes, ...object.copies].map(({ id }) => id)));
}

/** The copies that `after` has gained, with those on `plate` first. If there are none, the volumes. */
export function newIn(after: ProjectState, before: ProjectState, plate: number): Id[] {
  const known = idsIn(before);
  const copies = after.objects.flatMap((object) => object.copies).filter(({ id }) => !known.has(id));
  copies.sort((a, b) => Number(b.plate === plate) - Number(a.plate === plate));
  const volumes = after.objects.flatMap((object) => object.volumes).filter(({ id }) => !known.has(id));
  return (copies.length > 0 ? copies : volumes).map(({ id }) => id);
}
