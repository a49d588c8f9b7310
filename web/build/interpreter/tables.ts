/**
 * Constant data that is left out of the first download. Until its part is loaded it reads as zeros, so a wrong range
 * gives wrong answers, and these are only used with the very module that they were found in.
 *
 * The linker keeps each C file's constants together. Each range runs from one table of the modules named beside it
 * to another, and the build looks for the marks at both ends. The tables are static, so only those modules read them.
 */

import { constant, unsigned } from "./encode.js";
import type { Module } from "./read.js";

/** The SHA-256 of pyodide.asm.wasm. */
const FOUND_IN = "e14d49ceca9b4a0e274ea918f3a898de2d3880b6e5573a6cfe1a2267ecc70329";

interface Table {
  name: string;
  /** The built-in modules that read it. */
  modules: string[];
  range: readonly [start: number, end: number];
  /** Whether an end of the range is a table of those modules. */
  marks(module: Module, address: number): boolean;
}

/** The first characters of GB 2312 in `_codecs_cn`, and of code page 950's additions in `_codecs_tw`. */
const FIRST_CHARACTERS = ["\u3000\u3001\u3002\u30fb\u02c9", "\u7881\u92b9\u88cf\u58bb"];

const startsCharacterMap = ({ image }: Module, address: number): boolean =>
  FIRST_CHARACTERS.some((first) =>
    Buffer.from(image.subarray(address, address + 16))
      .toString("utf16le")
      .startsWith(first),
  );

export const TABLES: Table[] = [
  {
    name: "cjk",
    modules: ["cn", "hk", "iso2022", "jp", "kr", "tw"].map((region) => `_codecs_${region}`),
    range: [800_416, 1_389_662],
    marks: startsCharacterMap,
  },
  {
    name: "unicode",
    modules: ["unicodedata"],
    range: [1_391_136, 2_051_440],
    marks: namedByUnicodedata,
  },
];

/** Whether a function between the initialiser of `unicodedata` and that of the next module has the address in it. */
function namedByUnicodedata({ exports, bodies }: Module, address: number): boolean {
  const starts = exports.filter(({ name }) => name.startsWith("PyInit_")).sort((a, b) => a.index - b.index);
  const at = starts.findIndex(({ name }) => name === "PyInit_unicodedata");
  const [first, next] = [starts[at]?.index ?? 0, starts[at + 1]?.index ?? 0];
  // As a constant, or as the offset of a load.
  const spellings = [constant(address), unsigned(address)].map((bytes) => Buffer.from(bytes));
  const own = [...bodies].filter(([index]) => index >= first && index < next);
  return own.some(([, { code }]) => spellings.some((spelling) => Buffer.from(code).includes(spelling)));
}

export function checkTables(module: Module, hash: string): void {
  if (hash === FOUND_IN && TABLES.every(({ range, marks }) => range.every((end) => marks(module, end)))) return;
  throw new Error(
    "The ranges in web/build/interpreter/tables.ts do not fit this Pyodide. Find them again, as " +
      `"Upgrade Pyodide" in docs/architecture.md says, and set FOUND_IN to ${hash}. Then run \`make profile\`.`,
  );
}
