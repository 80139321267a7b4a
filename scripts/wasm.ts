/** Builds the crate for the browser: one threaded SIMD module, which also runs on a single thread. */

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Catalogue, SettingKind } from "../www/engine/types.js";
import { wasmBindgenTools, wasmToolchain } from "./setup.js";
import { root, run } from "./shell.js";

const TARGET = "wasm32-unknown-unknown";
const SHIPPED_PROFILE = "wasm";
const LINK_ARGUMENTS = [
  "--shared-memory",
  "--import-memory",
  "--max-memory=4294967296",
  ...["__wasm_init_tls", "__tls_size", "__tls_align", "__tls_base"].map((name) => `--export=${name}`),
];
const RUST_FLAGS = [
  "-Ctarget-feature=+simd128,+atomics,+bulk-memory",
  "--cfg=web_sys_unstable_apis",
  // Panic messages name source files, which would put the builder's home folder into the site.
  `--remap-path-prefix=${homedir()}=~`,
];

export const wasmFolder = join(root, "www/wasm");

/** Runs a cargo subcommand for the wasm target. */
export function cargoForWasm(subcommand: string, arguments_: string[], env: Record<string, string> = {}): void {
  // The place of every possible panic would add to the download.
  const places = arguments_.includes(SHIPPED_PROFILE) ? ["-Zlocation-detail=none"] : [];
  const flags = [...RUST_FLAGS, ...places, ...LINK_ARGUMENTS.map((argument) => `-Clink-arg=${argument}`)];
  const toolchain = wasmToolchain();
  const program = subcommand === "clippy" ? `${toolchain.cargo}-clippy` : toolchain.cargo;
  const target = ["--locked", "--target", TARGET, "--target-dir", "target/wasm", "-Zbuild-std=std,panic_abort"];
  run([program, subcommand, ...target, ...arguments_], {
    env: { ...toolchain.env, ...env, RUSTC_BOOTSTRAP: "1", CARGO_ENCODED_RUSTFLAGS: flags.join("\x1f") },
  });
}

/** Writes the module, its bindings and the settings' types to www/wasm. A quick build is barely optimised, and keeps its functions' names and the places of panics. */
export async function buildWasm(quick: boolean): Promise<void> {
  const bindgen = join(wasmBindgenTools(), "wasm-bindgen");
  cargoForWasm("rustc", ["--lib", "--crate-type", "cdylib", "--profile", quick ? "dev" : SHIPPED_PROFILE]);
  const compiled = join(root, "target/wasm", TARGET, quick ? "debug" : SHIPPED_PROFILE, "lamella.wasm");
  const [module, stamp] = [join(wasmFolder, "lamella_bg.wasm"), join(wasmFolder, "built-from")];
  const hash = createHash("sha256")
    .update(readFileSync(compiled))
    .update(readFileSync(new URL(import.meta.url)))
    .digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === hash) return;

  run([bindgen, compiled, "--target", "web", "--out-dir", wasmFolder, ...(quick ? [] : ["--remove-name-section"])]);
  const bindings = await import(pathToFileURL(join(wasmFolder, "lamella.js")).href);
  bindings.initSync({ module: readFileSync(module) });
  writeFileSync(join(wasmFolder, "settings.d.ts"), settingTypes(bindings.catalogue()));
  writeFileSync(stamp, hash);
}

function union(options: string[]): string {
  return options.map((option) => JSON.stringify(option)).join(" | ");
}

function valueType(kind: SettingKind): string {
  switch (kind.type) {
    case "number":
    case "integer":
      return "number";
    case "percent":
    case "relative":
      // biome-ignore lint/suspicious/noTemplateCurlyInString: this is the text of a template literal type
      return "number | `${number}%`";
    case "switch":
      return "boolean | 0 | 1";
    case "choice":
      return union(kind.options);
    case "list":
      return "readonly number[]";
    default:
      return "string";
  }
}

function settingTypes({ settings, printers, filaments, qualities }: Catalogue): string {
  const fields = settings.map(({ key, help, kind }) => `  /** ${help} */\n  ${key}?: ${valueType(kind)};\n`);
  const ids = Object.entries({ PrinterId: printers, FilamentId: filaments, QualityId: qualities }).map(
    ([name, profiles]) => `export type ${name} = ${union(profiles.map(({ id }) => id))};\n`,
  );
  return `export interface Settings {\n${fields.join("")}}\n${ids.join("")}`;
}
