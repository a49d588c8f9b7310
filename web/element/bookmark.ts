/** Where the owner had got to, kept for this tab so that a reload goes on from there. */

import type { ConnectStep } from "./api.js";

export interface Bookmark {
  /** The template and the `domain` property that it is for. */
  about: string;
  name: string;
  step: ConnectStep;
}

const keyOf = (element: Element) => `fingerpost-connect ${location.pathname}#${element.id}`;

// Where storage is blocked or full, everything works except going on after a reload.

export function recall(element: Element, about: string): Bookmark | undefined {
  try {
    const kept = JSON.parse(sessionStorage.getItem(keyOf(element)) ?? "{}");
    return kept.about === about && typeof kept.name === "string" ? kept : undefined;
  } catch {
    return undefined;
  }
}

export function keep(element: Element, bookmark: Bookmark | undefined): void {
  try {
    if (bookmark) sessionStorage.setItem(keyOf(element), JSON.stringify(bookmark));
    else sessionStorage.removeItem(keyOf(element));
  } catch (problem) {
    console.warn("<fingerpost-connect> will not survive a reload.", problem);
  }
}
