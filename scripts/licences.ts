/** Writes the notices that the licences of the shipped crates and npm packages ask for. */

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { wasmToolchain } from "./setup.js";
import { fail, output, root } from "./shell.js";

export interface Package {
  name: string;
  /** An SPDX expression. */
  licence: string;
  authors: string[];
  /** The contents of its licence files. */
  files: string[];
}

/**
 * The only licences that may ship, by the first and last words of their texts. Of alternatives the earliest is taken,
 * which keeps the texts few and short.
 */
const TEXTS: Readonly<Record<string, RegExp>> = {
  MIT: /Permission is hereby granted, free of charge, to any person obtaining.{0,500}following conditions.*?DEALINGS IN THE SOFTWARE\./,
  "MIT-0":
    /Permission is hereby granted, free of charge, to any person obtaining.{0,500}to do so\. .*?DEALINGS IN THE SOFTWARE\./,
  ISC: /Permission to use, copy, modify, and\/or distribute this software.{0,80}provided that.*?OF THIS SOFTWARE\./,
  Zlib: /This software is provided 'as-is'.*?from any source distribution\./,
  "BSL-1.0": /Boost Software License - Version 1\.0.*?DEALINGS IN THE SOFTWARE\./,
  "BSD-3-Clause": /Redistribution and use in source.*?endorse or promote.*?SUCH DAMAGE\./,
  "BSD-2-Clause": /Redistribution and use in source(?:(?!endorse).)*?SUCH DAMAGE\./,
  "Unicode-3.0": /NOTICE TO USER: Carefully read.*?authorization of the copyright holder\./,
  "Apache-2.0": /Apache License Version 2\.0, January 2004.*?END OF TERMS AND CONDITIONS/,
};
const IDS = Object.keys(TEXTS);

/** These are compiled into the wasm, but cargo doesn't list them. */
const STANDARD_LIBRARY: readonly Package[] = [
  { name: "Rust's standard library", licence: "MIT", authors: ["The Rust Project Contributors"], files: [] },
  { name: "dlmalloc", licence: "MIT", authors: ["Alex Crichton"], files: [] },
];

/** The cheapest licences that satisfy an SPDX expression, or nothing if those that may ship cannot. */
export function chosenLicences(expression: string): string[] | undefined {
  type Choice = string[] | undefined;
  const tokens = expression.replaceAll("/", " OR ").match(/[()]|[^\s()]+(?: WITH [^\s()]+)?/g) ?? [];
  const cost = (ids: string[]) => ids.reduce((sum, id) => sum + IDS.indexOf(id), 0);
  const joined = (operator: string, operand: () => Choice): Choice[] => {
    const operands = [operand()];
    while (tokens[0] === operator && tokens.shift()) operands.push(operand());
    return operands;
  };
  const any = (): Choice =>
    joined("OR", all)
      .filter((ids) => ids !== undefined)
      .sort((a, b) => cost(a) - cost(b))[0];
  const all = (): Choice => joined("AND", one).reduce((a, b) => b && a?.concat(b));
  const one = (): Choice => {
    const token = tokens.shift() ?? "";
    if (token !== "(") return IDS.includes(token) ? [token] : undefined;
    const inner = any();
    return tokens.shift() === ")" ? inner : undefined;
  };
  const chosen = any();
  return tokens.length === 0 ? chosen : undefined;
}

/** Each licence's text once, after the packages that it covers and their copyright holders. */
export function notices(packages: readonly Package[]): string {
  const covered = new Map(IDS.map((id) => [id, [] as Package[]]));
  for (const each of packages) {
    const chosen = chosenLicences(each.licence);
    if (!chosen)
      throw new Error(`${each.name} is under "${each.licence}", which is not among the licences that may ship`);
    // A licence file that the manifest doesn't name covers code that the package took from elsewhere.
    const inherited = IDS.filter((id) => id !== "Apache-2.0" && !each.licence.includes(id) && textIn(each, id));
    for (const id of [...chosen, ...inherited]) covered.get(id)?.push(each);
  }
  const sections = [...covered]
    .filter(([, members]) => members.length > 0)
    .map(([id, members]) => section(id, members));
  return `${["Lamella is built from the software below, used under these licences.", ...sections].join("\n\n\n")}\n`;
}

function section(id: string, members: readonly Package[]): string {
  const text = members.map((each) => textIn(each, id)).find(Boolean);
  if (!text) throw new Error(`none of ${members.map(({ name }) => name)} has the text of ${id}`);
  const byHolders = new Map<string, Set<string>>();
  for (const each of members) {
    const holders = holdersOf(each).join("\n  ");
    byHolders.set(holders, (byHolders.get(holders) ?? new Set<string>()).add(each.name));
  }
  const entries = [...byHolders].map(([holders, names]) => `${[...names].join(", ")}\n  ${holders}`);
  return `== ${id} ==\n\n${entries.join("\n")}\n\n${text}`;
}

function textIn({ files }: Package, id: string): string | undefined {
  return files.map((file) => TEXTS[id]?.exec(file.replace(/\s+/g, " "))?.[0]).find(Boolean);
}

/** Its copyright lines, and its authors where those name no one. */
function holdersOf({ name, authors, files }: Package): string[] {
  const lines = files.flatMap((file) => file.match(/^\s*Copyright (?:\([cC]\)|©|\d).*/gm) ?? []);
  const holders = [...new Set(lines.map((line) => line.trim().replace(/ or$/, "")))];
  if (holders.some((line) => /[a-z]{2}/i.test(line.slice("Copyright".length)))) return holders;
  const names = authors.map((author) => author.replace(/\s*<.*/, "")).join(", ") || `The ${name} authors`;
  return [`${holders[0] ?? "Copyright"} ${names}`];
}

function licenceFiles(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name));
  return names
    .map(({ name }) => name)
    .sort()
    .map((name) => readFileSync(join(folder, name), "utf8"));
}

/** What is linked into the wasm, Lamella included. Macros and build scripts leave nothing of their own in it. */
export function shippedCrates(): Package[] {
  const { cargo, env } = wasmToolchain();
  const ask = (...words: string[]) =>
    output([cargo, ...words, "--locked"], { env }) ?? fail(`cargo ${words.join(" ")} failed`);
  const target = "wasm32-unknown-unknown";
  // Only `tree` resolves features as the build does, and only `metadata` tells where the sources are.
  const tree = ask("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none");
  const linked = new Set(tree.match(/^\S+ v\S+/gm));
  const known: { name: string; version: string; license: string | null; authors: string[]; manifest_path: string }[] =
    JSON.parse(ask("metadata", "--format-version", "1", "--filter-platform", target)).packages;
  const crates = known.filter(({ name, version }) => linked.has(`${name} v${version}`));
  if (crates.length < linked.size) fail("cargo metadata lacks some of the crates that cargo tree lists");
  const described = crates.map(({ name, license, authors, manifest_path }) => ({
    name,
    licence: license ?? "",
    authors,
    files: licenceFiles(dirname(manifest_path)),
  }));
  return [...described, ...STANDARD_LIBRARY];
}

/** The npm packages that a bundle's modules come from, with the bundler's own helpers. */
export function shippedPackages(moduleIds: readonly string[]): Package[] {
  const origin = /^(.*\/node_modules\/(?:@[^/]+\/)?[^/]+)\/|^\0(vite|rolldown)\b/;
  const folders = moduleIds.flatMap((id) => {
    const [, folder, bundler] = origin.exec(id) ?? [];
    return folder ?? (bundler ? join(root, "node_modules", bundler) : []);
  });
  return [...new Set(folders)].sort().map((folder) => {
    const { name, license = "", author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    // Vite's file goes on to what is bundled into Vite itself, of which nothing reaches a site.
    const files = licenceFiles(folder).map((file) => file.replace(/^# Licenses of bundled dependencies.*/ms, ""));
    return { name, licence: license, authors: author ? [author.name ?? author] : [], files };
  });
}
