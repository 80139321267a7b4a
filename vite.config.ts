import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { defineConfig, type Plugin } from "vite";
import { notices, shippedCrates, shippedPackages } from "./scripts/licences.js";

const SERVICE_WORKER = "service-worker.js";
const WORKER_URL = "?worker&url";

/** Browsers give shared memory, and so threads, only to a page with these. */
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

/** No request leaves the site's own origin. */
const POLICY = [
  "default-src 'self'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self' blob:",
  "connect-src 'self' blob: data:",
  "img-src 'self' blob: data:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

/** As a header the policy binds the workers too, which a tag in the page cannot. */
const HEADERS = { ...ISOLATION, "Content-Security-Policy": POLICY };

/** Only in the build, as the development server injects styles inline. */
const contentSecurityPolicy: Plugin = {
  name: "content-security-policy",
  apply: "build",
  transformIndexHtml: () => [{ tag: "meta", attrs: { "http-equiv": "Content-Security-Policy", content: POLICY } }],
};

/** Vite bundles each worker apart, with its own copy of the wasm bindings. As entries of the page's build they share one. */
const sharedWorkers: Plugin = {
  name: "shared-workers",
  apply: "build",
  enforce: "pre",
  load(id) {
    if (!id.endsWith(WORKER_URL)) return undefined;
    const reference = this.emitFile({ type: "chunk", id: id.slice(0, -WORKER_URL.length) });
    return `export default import.meta.ROLLUP_FILE_URL_${reference};`;
  },
};

/** Fails the build if anything in the site or the wasm has a licence that may not ship. */
const licences: Plugin = {
  name: "licences",
  apply: "build",
  generateBundle(_, bundle) {
    const modules = Object.values(bundle).flatMap((file) => (file.type === "chunk" ? file.moduleIds : []));
    const source = notices([...shippedCrates(), ...shippedPackages(modules)]);
    // Few static hosts name a text file's encoding, so a byte-order mark does.
    this.emitFile({ type: "asset", fileName: "licences.txt", source: `\ufeff${source}` });
  },
};

/** Builds the service worker, and tells it which files make up this version of the site. */
const serviceWorker: Plugin = {
  name: "service-worker",
  apply: "build",
  buildStart() {
    this.emitFile({ type: "chunk", id: "www/offline/service-worker.ts", fileName: SERVICE_WORKER });
  },
  writeBundle({ dir = "dist" }) {
    const names = readdirSync(dir, { recursive: true, encoding: "utf8" }).sort();
    const files = names.filter((name) => name !== SERVICE_WORKER && statSync(join(dir, name)).isFile());
    const hash = createHash("sha256");
    for (const file of files) hash.update(readFileSync(join(dir, file)));
    const build = { hash: hash.digest("hex"), files: files.map((file) => file.replaceAll(sep, "/")), headers: HEADERS };
    const path = join(dir, SERVICE_WORKER);
    writeFileSync(path, `const BUILD = ${JSON.stringify(build)};\n${readFileSync(path, "utf8")}`);
  },
};

export default defineConfig({
  base: "./",
  publicDir: "www/public",
  plugins: [contentSecurityPolicy, sharedWorkers, licences, serviceWorker],
  server: { headers: ISOLATION, watch: { ignored: ["**/target/**"] } },
  preview: { headers: HEADERS },
  worker: { format: "es" },
  build: {
    // The oldest that have light-dark() and popovers.
    target: ["chrome123", "firefox125", "safari17.5"],
    modulePreload: { polyfill: false },
  },
});
