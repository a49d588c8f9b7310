import type { Dat, Ddisa, DomainConnect, Evidence, Namecoin, Spp } from "./generated/types.js";

/** The answer to one question. `value` is set when `status` is "found", and only then. */
export type Result<Value> = Evidence &
  ({ status: "found"; value: Value } | { status: "absent" | "invalid" | "denied" | "unreachable"; value: null });

/** Any protocol's result. It narrows on `protocol` and on `status`. */
export type AnyResult =
  | (Result<Ddisa> & { protocol: "ddisa" })
  | (Result<Dat> & { protocol: "dat" })
  | (Result<Spp> & { protocol: "spp" | "spp-registry" })
  | (Result<DomainConnect> & { protocol: "domain-connect" })
  | (Result<Namecoin> & { protocol: "namecoin" });
