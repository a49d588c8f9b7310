/** The types of JSON that Python takes or gives as a plain mapping, and checks by hand. */

import type { PendingSignIn, Settings, Template } from "./generated/types.js";

/** Fields of a document's own. With `unknown`, no interface would fit. */
// biome-ignore lint/suspicious/noExplicitAny: see above
type Open = { readonly [field: string]: any };

/** An object of which the compiler knows nothing, such as `object`. It is checked when the call is made. */
type Unchecked<Shape> = object & { [Key in keyof Shape | "status" | "then" | "length" | "pending"]?: undefined };

type Optional<Shape> = { [Key in keyof Shape]?: Shape[Key] | null | undefined };

/** A number, or text with a number or a variable. */
type Numeric = number | string;

interface RecordFields {
  host: string;
  name: string;
  pointsTo: string;
  data: string;
  spfRules: string;
  target: string;
  service: string;
  protocol: string;
  ttl: Numeric;
  priority: Numeric;
  weight: Numeric;
  port: Numeric;
  groupId: string | number;
  essential: string;
  txtConflictMatchingMode: string;
  txtConflictMatchingPrefix: string;
}

export type RecordDefinition = { type: string } & Optional<RecordFields> & Open;

interface TemplateNames {
  providerId: string;
  providerName: string;
  serviceId: string;
  serviceName: string;
  records: readonly (RecordDefinition | Unchecked<RecordFields & { type: string }>)[];
}

/** A Domain Connect template as its file has it. `Template` is what `parseTemplate` makes of one. */
export type TemplateDefinition = TemplateNames &
  Optional<Pick<Template, "syncPubKeyDomain" | "syncRedirectDomain" | "variableDescription"> & { version: Numeric }> &
  Open;

export type TemplateInput =
  TemplateDefinition | Template | Unchecked<TemplateNames> | string | Uint8Array | ArrayBuffer;

type Needed = "providerId" | "providerName" | "urlAPI";

/** A DNS provider's settings, as `resolveDomainConnect` gave them or as the provider serves them. */
export type SettingsInput =
  | (Pick<Settings, Needed> &
      Optional<Omit<Settings, Needed | "width" | "height" | "nameServers">> &
      Optional<{ width: Numeric; height: Numeric; nameServers: readonly string[] }> &
      Open)
  | Unchecked<Settings & { settings: unknown }>;

export type Pending = PendingSignIn;

/** A pending sign-in as it was kept: the object, or its JSON text. */
export type PendingInput =
  (Omit<Pending, "version" | "revision"> & { version: number; revision: string }) | Unchecked<Pending> | string;

/** The claims of an assertion that has been validated. */
export interface Claims {
  iss: string;
  sub: string;
  aud: string | string[];
  nonce: string;
  iat: number;
  exp: number;
  [claim: string]: unknown;
}
