/** The page's side of the slicing worker: it queues calls, cancels them, and replaces a worker that has died. */

import type { Answer, Calls } from "./calls.js";
import { Crew } from "./crew.js";
import type { Engine, EngineCrashed, LessonRequest, PlateObject, SettingValues, SliceOptions, Vec2 } from "./types.js";

/** How long cancelled work may take to stop before its worker is ended, which costs reading every model again. */
const GRACE_MS = 1500;

export class EngineClient implements Engine {
  /** Hears of each death of the worker, also between calls. */
  onCrash: ((error: EngineCrashed) => void) | undefined;
  #crew: Crew | undefined;
  /** Isolation is no sign of this: WebKitGTK isolates a page and still gives it no shared memory. */
  #sharesMemory = typeof SharedArrayBuffer === "function" && typeof Atomics === "object";
  #queue: Promise<unknown> = Promise.resolve();
  /** What opened each model, to do again in a new worker. */
  readonly #models = new Map<number, Parameters<Calls["open"]>>();
  #lastModel = 0;

  catalogue = () => this.#call("catalogue", []);
  checkSettings = (values: SettingValues) => this.#call("checkSettings", [values]);
  importConfig = (bytes: Uint8Array) => this.#call("importConfig", [bytes]);
  samples = () => this.#call("samples", []);
  sample = (file: string) => this.#call("sample", [file]);
  displayMesh = (model: number, smooth: boolean, settings: SettingValues) =>
    this.#call("displayMesh", [model, smooth, settings]);
  arrange = (sizes: readonly Vec2[], settings: SettingValues) => this.#call("arrange", [sizes, settings]);
  slice = (plate: readonly PlateObject[], settings: SettingValues, options?: SliceOptions) =>
    this.#call("slice", [plate, settings], options);
  layerDetail = (z: number) => this.#call("layerDetail", [z]);
  openGcode = (bytes: Uint8Array, settings: SettingValues) => this.#call("openGcode", [bytes, settings]);
  export3mf = (plate: readonly PlateObject[], settings: SettingValues) => this.#call("export3mf", [plate, settings]);
  lesson = (request: LessonRequest, options?: SliceOptions) => this.#call("lesson", [request], options);

  async open(bytes: Uint8Array, name: string, plate = 0, signal?: AbortSignal) {
    const parameters: Parameters<Calls["open"]> = [++this.#lastModel, bytes, name, plate];
    try {
      const info = await this.#call("open", parameters, signal && { signal });
      this.#models.set(info.id, parameters);
      return info;
    } catch (error) {
      if (signal?.aborted) this.close(parameters[0]).catch(() => {});
      throw error;
    }
  }

  close(model: number): Promise<void> {
    return this.#call("close", [model]).finally(() => this.#models.delete(model));
  }

  #call<Method extends keyof Calls>(
    method: Method,
    parameters: Parameters<Calls[Method]>,
    { signal, onProgress }: SliceOptions = {},
  ): Promise<Answer<Method>> {
    const work = this.#queue.then(async () => {
      signal?.throwIfAborted();
      const crew = await this.#livingCrew();
      signal?.throwIfAborted();
      const cancel = this.#sharesMemory ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
      let deadline: ReturnType<typeof setTimeout> | undefined;
      const stop = () => {
        if (cancel) Atomics.store(cancel, 0, 1);
        deadline = setTimeout(() => crew.dismiss(), GRACE_MS);
      };
      signal?.addEventListener("abort", stop);
      try {
        return await crew.call(method, parameters, {
          cancel,
          onProgress: (progress) => signal?.aborted || onProgress?.(progress),
        });
      } finally {
        signal?.removeEventListener("abort", stop);
        clearTimeout(deadline);
      }
    });
    // One more turn lets `open` record its model before the next call can need a new worker.
    this.#queue = work.catch(() => {}).then(() => {});
    if (!signal) return work;
    return new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason), { once: true });
      work.then(resolve, reject);
    });
  }

  async #livingCrew(): Promise<Crew> {
    if (this.#crew?.alive) return this.#crew;
    const crew = new Crew();
    this.#crew = crew;
    if (this.#sharesMemory) {
      try {
        await crew.startThreads();
      } catch {
        crew.dismiss();
        this.#sharesMemory = false;
        return this.#livingCrew();
      }
    }
    crew.onCrash = (error) => this.onCrash?.(error);
    for (const parameters of this.#models.values()) await crew.call("open", parameters);
    return crew;
  }
}
