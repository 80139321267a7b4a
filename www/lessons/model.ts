import type { AssetId, Id, ObjectView, ProjectState } from "../engine/project.js";
import { partsOf } from "../plate/lookup.js";

/** What a lesson is run on: the first part of an object. */
export interface Model {
  name: string;
  /** The same for as long as its geometry is. */
  key: string;
  asset: AssetId;
  document: string;
  volume: Id;
}

export function modelOf({ document }: ProjectState, object: ObjectView): Model | undefined {
  const [part] = partsOf(object);
  return part && { name: object.name, key: part.meshKey, asset: part.asset, document, volume: part.id };
}
