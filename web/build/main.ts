/** `make build`: writes all of dist/. */

import { rmSync } from "node:fs";
import { compress, fromRoot } from "./files.js";
import { buildLibrary, buildTarball, LIBRARY } from "./library.js";
import { buildPacks, buildWheel, sourceFiles, zip } from "./python.js";

rmSync(fromRoot("dist"), { recursive: true, force: true });
const source = zip(sourceFiles(buildWheel()));
const packs = await buildPacks(source);
await buildLibrary(source, packs);
await compress(LIBRARY);
buildTarball();
