import type { AssetId, ProjectState, VolumeView } from "../engine/project.js";
import { type DisplayMesh, type Engine, EngineCrashed, type SettingValues } from "../engine/types.js";
import { Signal } from "../signal.js";

/** The triangles that show each volume. Volumes with the same `meshKey` share them. */
export class Meshes {
  /** Counts those that have arrived. */
  readonly arrivals = new Signal(0);
  readonly #engine: Engine;
  readonly #asked = new Map<string, Promise<void>>();
  readonly #meshes = new Map<string, DisplayMesh>();
  readonly #drawnAssets = new Set<AssetId>();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Nothing until `load` has finished. */
  of({ meshKey }: VolumeView): DisplayMesh | undefined {
    return this.#meshes.get(meshKey);
  }

  /** Whether it is a newly opened CAD part, whose triangles may take as long to make as its G-code. */
  isSlow({ role, kind, asset }: VolumeView): boolean {
    return role === "part" && (kind === "brep" || kind === "steiner") && !this.#drawnAssets.has(asset);
  }

  /** Asks the engine once for each mesh. Only the call that asked hears of a refusal. */
  load({ document }: ProjectState, settings: SettingValues, { id, meshKey, asset }: VolumeView): Promise<void> {
    const asked = this.#asked.get(meshKey);
    if (asked) return asked;
    const loading = this.#engine.displayMesh(document, settings, id).then(
      (mesh) => {
        this.#meshes.set(meshKey, mesh);
        this.#drawnAssets.add(asset);
        this.arrivals.value++;
      },
      (error) => {
        if (!(error instanceof EngineCrashed)) throw error;
        this.#asked.delete(meshKey);
      },
    );
    this.#asked.set(
      meshKey,
      loading.catch(() => {}),
    );
    return loading;
  }

  /** Forgets all that these states don't show. */
  keepFor(states: readonly ProjectState[]): void {
    const objects = states.flatMap((state) => state.objects);
    const used = new Set(objects.flatMap(({ volumes }) => volumes.map(({ meshKey }) => meshKey)));
    for (const known of [this.#asked, this.#meshes]) {
      for (const key of known.keys()) if (!used.has(key)) known.delete(key);
    }
  }
}
