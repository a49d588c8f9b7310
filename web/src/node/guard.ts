/** Refuses private addresses at the moment of connecting: the socket gets only addresses that were checked. */

import type { BlockList, LookupFunction } from "node:net";
import { PRIVATE_NETWORKS } from "../generated/constants.js";
import { builtin } from "./builtins.js";

export class PrivateAddress extends Error {}

let blocked: BlockList | undefined;

const familyOf = (address: string) => (address.includes(":") ? "ipv6" : "ipv4");

function isPrivate(address: string): boolean {
  if (!blocked) {
    blocked = new (builtin("node:net").BlockList)();
    for (const [first, bits] of PRIVATE_NETWORKS as [string, number][]) blocked.addSubnet(first, bits, familyOf(first));
  }
  return blocked.check(address.split("%")[0] as string, familyOf(address));
}

/** Python has already refused a URL whose host is an address, which would not be looked up. */
export const publicLookup: LookupFunction = (host, options, done) =>
  builtin("node:dns").lookup(host, options, (problem, found, family) => {
    if (problem) return done(problem, found, family);
    const addresses = typeof found === "string" ? [found] : found.map(({ address }) => address);
    done(addresses.some(isPrivate) ? new PrivateAddress() : null, found, family);
  });
