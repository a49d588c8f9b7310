/** A pop-up for a DNS provider's or an identity provider's page. */

import { mistake } from "./errors.js";
import type { Result } from "./result.js";

export interface PopupOptions {
  width?: number;
  height?: number;
  /** The page of this origin that the provider sends the user back to. Its query is ignored. */
  returnUrl?: string;
  signal?: AbortSignal;
}

type Link = { url: string; width?: number; height?: number };

/** Where to go, and optionally the size that the provider asks for. */
export type PopupTarget = string | Link;

function linkIn(given: unknown): Link {
  const result = given as Partial<Result<unknown>> | null | undefined;
  if (result?.findings && result.status !== "found") {
    throw mistake(`openPopup got a result that is ${result.status}. ${result.findings[0]?.message ?? ""}`);
  }
  const target = result?.findings ? result.value : given;
  const link = (typeof target === "string" || target instanceof URL ? { url: `${target}` } : target) as Link | null;
  if (link?.url && typeof link.url === "string") return link;
  throw mistake(
    `openPopup needs a URL, or a link or result with a url, and got ${target ? "none" : JSON.stringify(target)}.`,
  );
}

/**
 * "returned" has the URL that the pop-up came back to. "blocked" has the URL to offer as a link.
 * "closed" says nothing about success: providers close the window themselves when they are done.
 */
export type PopupOutcome = { outcome: "returned" | "blocked"; url: string } | { outcome: "closed"; url: null };

/**
 * Call this directly in a click handler. The window opens at once, while the click still permits it,
 * and goes to `target` when that is known. A result must be "found".
 */
export async function openPopup(
  target: PopupTarget | URL | Result<Link> | Promise<PopupTarget | URL | Result<Link>>,
  { width = 750, height = 750, returnUrl, signal }: PopupOptions = {},
): Promise<PopupOutcome> {
  signal?.throwIfAborted();
  if (!globalThis.window) throw mistake("openPopup needs a browser window.");
  const popup = window.open("", "_blank", `popup,width=${width},height=${height}`);
  const close = () => popup?.close();
  signal?.addEventListener("abort", close);
  try {
    const link = linkIn(await target);
    const url = new URL(link.url, location.href);
    if (url.protocol !== "https:" && (url.protocol !== "http:" || url.origin !== location.origin)) {
      throw mistake("A pop-up only opens https URLs and this site's own pages.");
    }
    if (!popup) return { outcome: "blocked", url: url.href };
    if (!popup.closed) {
      if (link.width && link.height) popup.resizeBy(link.width - width, link.height - height);
      // Any domain can name any page as its provider, and that page must not be able to replace ours.
      popup.opener = null;
      popup.location.href = url.href;
    }
    const back = returnUrl === undefined ? undefined : new URL(returnUrl, location.href);
    for (;;) {
      signal?.throwIfAborted();
      if (popup.closed) return { outcome: "closed", url: null };
      try {
        const { origin, pathname, href } = popup.location;
        if (origin === back?.origin && pathname === back.pathname) return { outcome: "returned", url: href };
      } catch {} // it is still at the provider, whose address cannot be read
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  } finally {
    signal?.removeEventListener("abort", close);
    close();
  }
}
