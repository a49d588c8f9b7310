/** The pop-up, which is also the page that the omnibox opens. Foreign text only ever becomes text nodes. */

import type { AnyResult, Finding } from "fingerpost/inline";
import { type Question, STATUSES, summary, TITLES, type Update } from "./messages.js";

const input = document.querySelector("input") as HTMLInputElement;
const status = document.getElementById("status") as HTMLElement;
const cards = document.getElementById("cards") as HTMLElement;
let port: chrome.runtime.Port | undefined;

function h(tag: string, className: string, ...children: (Node | string | null | undefined)[]): HTMLElement {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children.filter((child) => child != null));
  return node;
}

const note = ({ severity, message, fix }: Finding) =>
  h("div", `finding ${severity}`, h("p", "", message), fix && h("div", "copyable", h("code", "", fix)));

/** A probe that was answered marks a host that is up but withholds its document from pages. */
function permissionButton({ trace }: AnyResult): HTMLElement | undefined {
  const hosts = [
    ...new Set(trace.filter((e) => e.kind === "probe" && e.outcome === "ok").map((e) => new URL(e.url).hostname)),
  ];
  if (!hosts.length) return undefined;
  const button = h("button", "primary", `Allow reading ${hosts.join(" and ")}`);
  button.onclick = async () => {
    if (await chrome.permissions.request({ origins: hosts.map((host) => `https://${host}/*`) })) inspect(true);
  };
  return button;
}

function card(result: AnyResult): HTMLElement {
  const line = summary(result);
  const node = h(
    "article",
    "card",
    h("header", "", h("h2", "", TITLES[result.protocol]), h("span", `badge ${result.status}`, STATUSES[result.status])),
    line && h("p", "", line),
    ...result.findings.filter(({ severity }) => severity !== "info").map(note),
    permissionButton(result),
  );
  Object.assign(node.dataset, { protocol: result.protocol, status: result.status });
  node.style.order = String(Object.keys(TITLES).indexOf(result.protocol));
  return node;
}

function inspect(refresh: boolean): void {
  port?.disconnect();
  cards.replaceChildren();
  status.textContent = "Asking…";
  // Connecting wakes the service worker if the browser has stopped it.
  port = chrome.runtime.connect();
  port.onMessage.addListener((update: Update) => {
    if ("result" in update) cards.append(card(update.result));
    else {
      status.textContent = "error" in update ? update.error : "";
      port?.disconnect();
    }
  });
  port.onDisconnect.addListener(() => {
    status.textContent = "The extension's service worker stopped. Inspect again.";
  });
  port.postMessage({ text: input.value, refresh } satisfies Question);
}

async function currentDomain(): Promise<string> {
  const [tab] = await chrome.tabs.query({ active: true, currentWindow: true });
  return /^https?:/.test(tab?.url ?? "") ? new URL(tab?.url as string).hostname : "";
}

addEventListener("submit", (event) => {
  event.preventDefault();
  inspect(true);
});

input.value = new URLSearchParams(location.search).get("q") ?? (await currentDomain());
if (input.value) inspect(false);
else input.focus();
