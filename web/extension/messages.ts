/** What the pop-up and the service worker say over a port, and a result in one line. */

import type { AnyResult } from "fingerpost/inline";

export interface Question {
  text: string;
  refresh: boolean;
}

export type Update = { result: AnyResult } | { done: true } | { error: string };

export const TITLES: Record<AnyResult["protocol"], string> = {
  ddisa: "DDISA",
  dat: "Dat",
  spp: "SPP",
  "spp-registry": "SPP registry",
  "domain-connect": "Domain Connect",
  namecoin: "Namecoin",
};

export const STATUSES: Record<AnyResult["status"], string> = {
  found: "Found",
  absent: "Not published",
  invalid: "Invalid",
  denied: "Opted out",
  unreachable: "Could not ask",
};

export function summary(result: AnyResult): string | undefined {
  if (result.status !== "found") return undefined;
  switch (result.protocol) {
    case "ddisa":
      return `Users sign in at ${result.value.idp}`;
    case "dat":
      return `dat://${result.value.key}`;
    case "domain-connect":
      return `DNS provider: ${result.value.settings.providerDisplayName ?? result.value.settings.providerName}`;
    case "namecoin":
      return result.value.records.map(({ type, data }) => `${type} ${data}`).join(", ");
    default:
      return `${result.value.did} (trust: ${result.value.trust})`;
  }
}
