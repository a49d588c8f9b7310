/** Python's frozen modules lie in the memory image as bytecode. This makes them as lean as those in the packs. */

import { readFileSync } from "node:fs";
import { loadPyodide } from "pyodide";

export const FROZEN_SCRIPTS = ["frozen.py", "lean.py"].map((name) => `build/packs/${name}`);

/** Each is found by all of its bytes. Unmarshalling stops at the end of the code, so zeros may follow it. */
export async function slimFrozenModules(image: Uint8Array): Promise<void> {
  const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0" } });
  for (const path of FROZEN_SCRIPTS) pyodide.FS.writeFile(path.split("/").at(-1) as string, readFileSync(path));
  const memory = Buffer.from(image.buffer, image.byteOffset, image.length);
  for (const pair of JSON.parse(pyodide.pyimport("frozen").main()) as string[][]) {
    const [stock, lean] = pair.map((hex) => Buffer.from(hex, "hex")) as [Buffer, Buffer];
    const at = memory.indexOf(stock);
    if (at < 0) throw new Error("A frozen module is not in Pyodide's memory image.");
    if (lean.length < stock.length) memory.fill(0, at, at + stock.length).set(lean, at);
  }
}
