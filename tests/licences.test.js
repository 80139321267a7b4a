// The notices that ship with the site and the npm package.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { chosenLicences, notices } from "../scripts/licences.js";

test("a package ships only if permissive licences are enough for it", () => {
  assert.deepEqual(chosenLicences("GPL-3.0-only OR Apache-2.0/MIT"), ["MIT"]);
  assert.deepEqual(chosenLicences("(Apache-2.0 OR MIT) AND Unicode-3.0"), ["MIT", "Unicode-3.0"]);
  for (const licence of ["GPL-3.0-only", "AGPL-3.0 OR GPL-2.0", "MIT AND GPL-2.0", "(MIT OR Zlib) AND AGPL-3.0", ""]) {
    assert.throws(() => notices([{ name: "viral", licence, authors: [], files: [] }]), /viral is under/);
  }
});

test("the built notices name what is linked and its holders, give each text once, and hold no path or address", () => {
  const text = readFileSync(new URL("../dist/licences.txt", import.meta.url), "utf8");
  assert.match(text, /^glam\n {2}Copyright .*Cameron Hart$/m);
  assert.match(text, /^vite$/m);
  assert.equal(text.match(/this permission notice shall be included/g).length, 1);
  assert.doesNotMatch(text, /\b(clap|proptest|playwright)\b|https?:|node_modules|\.cargo/);
});
