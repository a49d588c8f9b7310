/** The service worker. The library runs here; the pop-up and the omnibox only ask. */

import { createClient } from "fingerpost/inline";
import { type Question, summary, TITLES, type Update } from "./messages.js";

const TYPING_PAUSE_MS = 400;

const fp = createClient();

chrome.runtime.onConnect.addListener((port) => {
  const gone = new AbortController();
  const send = (update: Update) => gone.signal.aborted || port.postMessage(update);
  port.onDisconnect.addListener(() => gone.abort());
  port.onMessage.addListener(({ text, refresh }: Question) =>
    fp.inspect(text, { refresh, signal: gone.signal, onResult: (result) => send({ result }) }).then(
      () => send({ done: true }),
      (problem: Error) => send({ error: problem.message }),
    ),
  );
});

/** The omnibox reads descriptions as XML. */
const asXmlText = (text: string) => text.replace(/\p{Cc}/gu, " ").replace(/[<>&'"]/g, (c) => `&#${c.charCodeAt(0)};`);

let typing: AbortController | undefined;

chrome.omnibox.setDefaultSuggestion({ description: "Inspect <match>%s</match> with Fingerpost" });
chrome.omnibox.onInputStarted.addListener(() => fp.load().catch(() => {}));
chrome.omnibox.onInputCancelled.addListener(() => typing?.abort());

chrome.omnibox.onInputChanged.addListener(async (text, suggest) => {
  typing?.abort();
  typing = new AbortController();
  const { signal } = typing;
  await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
  // Half a name is no name yet, and then there is nothing to suggest.
  const inspection = await fp.inspect(text, { signal }).catch(() => undefined);
  const found = inspection?.results.filter(({ status }) => status === "found") ?? [];
  if (signal.aborted) return;
  suggest(
    found.map((result) => ({
      content: `${result.name}#${result.protocol}`,
      description: `<match>${TITLES[result.protocol]}</match> ${asXmlText(summary(result) ?? "")}`,
    })),
  );
});

chrome.omnibox.onInputEntered.addListener((text, disposition) => {
  const url = chrome.runtime.getURL(`popup.html?${new URLSearchParams({ q: text })}`);
  if (disposition === "currentTab") chrome.tabs.update({ url });
  else chrome.tabs.create({ url, active: disposition === "newForegroundTab" });
});
