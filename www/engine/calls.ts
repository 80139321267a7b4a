/** The messages between the page and the slicing worker. */

import type { Workbench } from "../wasm/lamella.js";
import type { AssetId, ProjectCalls } from "./project.js";
import type { DisplayMesh, Engine, Job, Lesson, LessonRequest, Progress, SettingValues } from "./types.js";

/** What a thread of the pool needs to join the worker's instance. */
export interface SharedInstance {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

/** The worker's methods. They take no options, as the client does the cancelling. */
export interface Calls extends ProjectCalls, Omit<Engine, keyof ProjectCalls | "slice"> {
  slice(document: string, settings: SettingValues, plate: number): Promise<Job>;
  lesson(request: LessonRequest): Promise<Lesson>;
  lessonMesh(asset: AssetId): Promise<DisplayMesh>;
  sharedInstance(): Promise<SharedInstance>;
  startThreads(count: number): Promise<void>;
}

type Answers = { [Method in keyof Calls]: Awaited<ReturnType<Calls[Method]>> };

export type Answer<Method extends keyof Calls> = Answers[Method];

export interface Request {
  method: keyof Calls & keyof Workbench;
  parameters: unknown[];
  /** The page stores 1 here to stop the work. There is none without shared memory. */
  cancel: Int32Array | undefined;
}

export type Reply =
  | { type: "alive"; lock: string }
  | { type: "progress"; progress: Progress }
  | { type: "result"; value: unknown }
  | { type: "refusal"; message: string }
  | { type: "crash"; message: string };
