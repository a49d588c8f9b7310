/** What a page sees of `<fingerpost-connect>`. */

import type { Client, TemplateInput } from "../src/public.js";
import type { ConnectStrings } from "./strings.js";

export type ConnectStep = "domain" | "planning" | "review" | "approving" | "checking" | "manual" | "verified";

/** `domain` is the whole name that is being connected, such as `shop.example.com`. */
export interface ConnectDetail {
  domain: string;
  step: ConnectStep;
}

export interface ConnectOptions {
  /** Without one, the element makes its own when it is first needed. */
  client?: Client;
  /** A template, or the URL of one. */
  template?: TemplateInput;
  params?: Record<string, string | number>;
  groups?: readonly string[];
  /** Fills in the field and starts. */
  domain?: string;
  /** A function as for `buildApplyUrl`, or a URL that answers a POST of the query with its signature. */
  signer?: string | ((query: string) => string | Uint8Array | ArrayBuffer | Promise<string | Uint8Array | ArrayBuffer>);
  key?: string;
  /** The same as `key`, which React keeps for itself. */
  signingKey?: string;
  redirectUri?: string;
  supportedBy?: readonly string[];
  issuers?: readonly string[];
  strings?: ConnectStrings;
}

export interface FingerpostConnect extends HTMLElement, ConnectOptions {}

declare global {
  interface HTMLElementTagNameMap {
    "fingerpost-connect": FingerpostConnect;
  }
  interface GlobalEventHandlersEventMap {
    "fingerpost-step": CustomEvent<ConnectDetail>;
    "fingerpost-verified": CustomEvent<ConnectDetail>;
  }
}
