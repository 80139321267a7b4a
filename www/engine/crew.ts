/** The slicing worker and its pool of threads, which live and die together. */

import type { Answer, Calls, Reply, Request } from "./calls.js";
import threadUrl from "./thread.ts?worker&url";
import { EngineCrashed, type Progress } from "./types.js";
import workerUrl from "./worker.ts?worker&url";

/** Joining a mesh and reading the G-code back take one thread whatever the count, so more would gain little. */
const MAX_THREADS = 8;

export interface CallOptions {
  onProgress?: ((progress: Progress) => void) | undefined;
  cancel?: Int32Array | undefined;
}

interface Pending extends CallOptions {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

export class Crew {
  readonly #worker = new Worker(workerUrl, { type: "module" });
  readonly #threads: Worker[] = [];
  #pending: Pending | undefined;
  #death: EngineCrashed | undefined;

  /** Hears of a death, but not of a `dismiss`. */
  onCrash: ((error: EngineCrashed) => void) | undefined;

  constructor() {
    this.#worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => this.#receive(data));
    this.#watch(this.#worker);
  }

  get alive(): boolean {
    return this.#death === undefined;
  }

  /** One call at a time. */
  call<Method extends keyof Calls>(
    method: Method,
    parameters: Parameters<Calls[Method]>,
    options: CallOptions = {},
  ): Promise<Answer<Method>> {
    return this.#expect(options, () => {
      // A copy of a file moves to the worker as it is, where cloning would copy it twice.
      const sent = parameters.map((value) => (value instanceof Uint8Array ? new Uint8Array(value) : value));
      const transfer = sent.flatMap((value) => (value instanceof Uint8Array ? [value.buffer] : []));
      this.#worker.postMessage({ method, parameters: sent, cancel: options.cancel } satisfies Request, { transfer });
    });
  }

  /** The page starts the threads, because a busy worker could not hear of their errors. */
  async startThreads(): Promise<void> {
    // This fails in a browser that has shared memory but won't pass it between threads.
    const instance = await this.call("sharedInstance", []);
    const count = Math.min(navigator.hardwareConcurrency || 1, MAX_THREADS);
    if (count < 2) return;
    await this.#expect({}, ({ resolve }) => {
      let starting = count - 1;
      while (this.#threads.length < count - 1) {
        const thread = new Worker(threadUrl, { type: "module" });
        this.#watch(thread);
        thread.addEventListener("message", () => --starting === 0 && resolve(undefined));
        thread.postMessage(instance);
        this.#threads.push(thread);
      }
    });
    await this.call("startThreads", [count]);
  }

  dismiss(): void {
    this.onCrash = undefined;
    this.#die("it was dismissed");
  }

  #die(cause: string): void {
    if (this.#death) return;
    this.#death = new EngineCrashed(`The slicer stopped unexpectedly (${cause}).`);
    for (const worker of [this.#worker, ...this.#threads]) worker.terminate();
    this.#pending?.reject(this.#death);
    this.onCrash?.(this.#death);
  }

  #expect<Value>(options: CallOptions, start: (pending: Pending) => void): Promise<Value> {
    return new Promise((resolve, reject) => {
      if (this.#death) return reject(this.#death);
      this.#pending = { ...options, resolve, reject };
      start(this.#pending);
    });
  }

  #watch(worker: Worker): void {
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      this.#die(event.message ?? "its worker could not start");
    });
  }

  #receive(reply: Reply): void {
    switch (reply.type) {
      case "alive":
        void navigator.locks.request(reply.lock, () => this.#die("the browser ended its worker"));
        break;
      case "progress":
        this.#pending?.onProgress?.(reply.progress);
        break;
      case "result":
        this.#pending?.resolve(reply.value);
        break;
      case "refusal":
        this.#pending?.reject(new Error(reply.message));
        break;
      case "crash":
        this.#die(reply.message === "unreachable" ? "it may have run out of memory" : reply.message);
    }
  }
}
