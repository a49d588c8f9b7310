/** The owner's half of the Connect view: the element, given what the workbench has chosen. */

import "fingerpost/connect";
import type { Client } from "fingerpost";
import type { ConnectOptions, FingerpostConnect } from "fingerpost/connect";
import { viaSandbox, withSampleLinks } from "../sandbox/page.js";
import { byId } from "./shell.js";

const SERVICE = "https://sites.example";
const TYPING_MS = 300;

const element = byId<FingerpostConnect>("owner");
let client: Client | undefined;
let hasSandbox = false;
let order: ConnectOptions | undefined;
let turn = 0;

/** The sample service signs, and its DNS provider takes any template. A real service's key is on its own server. */
async function apply(): Promise<void> {
  const mine = ++turn;
  await new Promise((resolve) => setTimeout(resolve, element.template ? TYPING_MS : 0));
  if (hasSandbox && order && mine === turn) {
    await fetch(viaSandbox(`${SERVICE}/onboard`), { method: "POST", body: `${order.template}` });
  }
  if (mine !== turn) return;
  const signed = hasSandbox && `${order?.template}`.includes("syncPubKeyDomain");
  const signing = { signer: viaSandbox(`${SERVICE}/sign`), key: "_dck1", redirectUri: "demo/return.html" };
  const unsigned = { signer: undefined, key: undefined, redirectUri: undefined };
  Object.assign(element, order, signed ? signing : unsigned, { client, hidden: !order });
}

export function useClient(given: Client, isSandbox: boolean): Promise<void> {
  hasSandbox = isSandbox;
  client = isSandbox ? withSampleLinks(given) : given;
  return apply();
}

/** `json` has the template, the params and the groups; or is null while they are unusable. */
export function useOrder(json: string): Promise<void> {
  order = JSON.parse(json) ?? undefined;
  return apply();
}

for (const button of document.querySelectorAll<HTMLElement>("[data-customer]")) {
  button.onclick = () => {
    element.domain = button.dataset.customer;
  };
}
