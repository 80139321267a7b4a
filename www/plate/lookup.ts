/** Finds things in a project's state. */

import type { CopyView, Id, ObjectView, ProjectState, VolumeView } from "../engine/project.js";

/** A copy, with the object that it is a copy of. */
export interface Placed {
  object: ObjectView;
  copy: CopyView;
}

/** One object in the selection: the copy that stands for it, and its volume if that is what was picked. */
export interface Selected extends Placed {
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

export function findVolume({ objects }: ProjectState, id: Id): VolumeView | undefined {
  return objects.flatMap((object) => object.volumes).find((volume) => volume.id === id);
}

export function partsOf({ volumes }: ObjectView): VolumeView[] {
  return volumes.filter(({ role }) => role === "part");
}

/** Those of every object, volume and copy. */
export function idsIn({ objects }: ProjectState): Set<Id> {
  return new Set(objects.flatMap((object) => [object, ...object.volumes, ...object.copies].map(({ id }) => id)));
}

/** The copies that `after` has gained, or if there are none, the volumes. */
export function newIn(after: ProjectState, before: ProjectState): Id[] {
  const known = idsIn(before);
  const copies = after.objects.flatMap((object) => object.copies).filter(({ id }) => !known.has(id));
  const volumes = after.objects.flatMap((object) => object.volumes).filter(({ id }) => !known.has(id));
  return (copies.length > 0 ? copies : volumes).map(({ id }) => id);
}
