/** The steps from a typed name to a verified one. It calls the client, and knows nothing of DNS or of drawing. */

import {
  type Client,
  type Connection,
  createClient,
  type Finding,
  openPopup,
  type Template,
  type Verification,
} from "fingerpost";
import type { ConnectOptions, ConnectStep } from "./api.js";
import type { Word } from "./words.js";

const DAY_MS = 86_400_000;

export interface Notice {
  word: Word;
  details?: string;
}

export interface State {
  step: ConnectStep;
  name: string;
  notice?: Notice;
  template?: Template;
  plan?: Connection;
  automatic?: boolean;
  /** Where to go if the pop-up was blocked. */
  link?: string;
  planned: Finding[];
  /** The first round of checking since the plan was made, and the latest. */
  first?: Verification;
  latest?: Verification;
  findings: Finding[];
  polling?: boolean;
}

async function read(url: string, init: RequestInit): Promise<string> {
  const response = await fetch(url, init);
  if (!response.ok) throw new Error(`${url} answered HTTP ${response.status}.`);
  return response.text();
}

const reported = (problem: unknown, word: Word): Notice => {
  console.error("<fingerpost-connect>", problem);
  return { word, details: problem instanceof Error ? problem.message : String(problem) };
};

const codeOf = (problem: unknown) => (problem as { code?: string } | undefined)?.code;

const messages = (findings: Finding[]) => findings.map(({ message }) => message).join(" ");

export class Flow {
  state: State = { step: "domain", name: "", planned: [], findings: [] };
  readonly #options: ConnectOptions;
  readonly #changed: (before: State) => void;
  #own?: Client;
  #attempt = new AbortController();
  #checking = new AbortController();

  constructor(options: ConnectOptions, changed: (before: State) => void) {
    this.#options = options;
    this.#changed = changed;
  }

  get #client(): Client {
    if (this.#options.client) return this.#options.client;
    this.#own ??= createClient();
    return this.#own;
  }

  get #values() {
    const { params, groups } = this.#options;
    return { params, groups };
  }

  /** If this fails, so does the first call, which says why. */
  warmUp(): void {
    this.#client.load({ calls: ["planConnection"] }).catch(() => {});
  }

  #set(change: Partial<State>): void {
    const before = this.state;
    this.state = { ...before, ...change };
    this.#changed(before);
  }

  /** `resume` is the step that the owner had reached before the page was reloaded. */
  async start(name: string, resume?: ConnectStep): Promise<void> {
    this.#abort();
    const { signal } = this.#attempt;
    const { issuers, supportedBy, signer, key, signingKey } = this.#options;
    const before = this.state;
    this.state = { step: "planning", name, planned: [], findings: [] };
    this.#changed(before);
    try {
      const template = await this.#client.parseTemplate(await this.#template(signal), { signal });
      const options = { ...this.#values, issuers, supportedBy, signal };
      const { value: plan, status, findings } = await this.#client.planConnection(template, name, options);
      signal.throwIfAborted();
      if (!plan) {
        const word = status === "absent" ? "notRegistered" : "unreachable";
        return this.#set({ step: "domain", notice: { word, details: status === "absent" ? "" : messages(findings) } });
      }
      const automatic =
        plan.method === "automatic" && (!template.syncPubKeyDomain || !!(signer && (key ?? signingKey)));
      const step = !automatic || resume === "manual" ? "manual" : resume === "checking" ? resume : "review";
      this.#set({ step, name: plan.name, template, plan, automatic, planned: findings });
      this.check();
    } catch (problem) {
      if (signal.aborted) return;
      // After a reload this runs at once, and the page may still be fetching its values.
      if (resume && !this.#options.params && codeOf(problem) === "missing_parameter")
        return this.#set({ step: "domain" });
      const word = await this.#ownersMistake(problem, name);
      if (!signal.aborted) this.#set({ step: "domain", notice: word ? { word } : reported(problem, "failed") });
    }
  }

  async #template(signal: AbortSignal) {
    const { template } = this.#options;
    if (!template) throw new Error("It needs a template.");
    return typeof template === "string" && !template.includes("{") ? read(template, { signal }) : template;
  }

  /** A bad name and a bad option have one code, so the name is tried on its own. */
  async #ownersMistake(problem: unknown, name: string): Promise<Word | undefined> {
    const code = codeOf(problem);
    if (code !== "invalid_input") return code === "host_required" ? "needsSubdomain" : undefined;
    return this.#client.identifyDnsHost(name).then(
      () => undefined,
      (again) => (again.code === code ? "badName" : undefined),
    );
  }

  /** Call it directly in a click handler, or the pop-up is blocked. */
  async connect(): Promise<void> {
    const { template, plan, name } = this.state;
    if (!template || !plan) return;
    const { signal } = this.#attempt;
    const { signer, key, signingKey, redirectUri: back } = this.#options;
    this.#set({ step: "approving", notice: undefined, link: undefined });
    try {
      const redirectUri = back && new URL(back, document.baseURI).href;
      const signing = template.syncPubKeyDomain && {
        key: key ?? signingKey,
        signer: typeof signer === "string" ? (body: string) => read(signer, { method: "POST", body, signal }) : signer,
      };
      const options = { ...this.#values, ...signing, redirectUri, settings: plan.settings, signal };
      const link = this.#client.buildApplyUrl(template, name, options);
      const { outcome, url } = await openPopup(link, { returnUrl: redirectUri, signal });
      const state = (await link).value?.state ?? null;
      const answer = outcome === "returned" ? await this.#client.readReturnUrl(url, { state }) : undefined;
      if (signal.aborted || this.state.step !== "approving") return;
      if (outcome === "blocked") this.#set({ link: url });
      else if (!answer) this.byHand({ word: "closed" });
      else if (answer.outcome === "completed") this.#set({ step: "checking" });
      else if (answer.outcome === "cancelled") this.byHand({ word: "cancelled" });
      else this.byHand({ word: "automaticFailed", details: answer.description ?? answer.error ?? answer.outcome });
      this.check();
    } catch (problem) {
      if (!signal.aborted && this.state.step === "approving") this.byHand(reported(problem, "automaticFailed"));
    }
  }

  byHand(notice?: Notice): void {
    this.#set({ step: "manual", notice, link: undefined });
  }

  /** Checks now, and then again and again. In a hidden tab it only stops. */
  async check(): Promise<void> {
    this.#checking.abort();
    this.#checking = new AbortController();
    const { signal } = this.#checking;
    const { template, name, step } = this.state;
    if (!template || step === "verified" || document.hidden) return;
    this.#set({ polling: true });
    try {
      await this.#client.waitForTemplate(template, name, {
        ...this.#values,
        issuers: this.#options.issuers,
        waitMs: DAY_MS,
        signal,
        onProgress: ({ value, findings }) => {
          if (signal.aborted) return;
          const { first = value ?? undefined, notice } = this.state;
          const kept = notice?.word === "checkFailed" ? undefined : notice;
          if (!value) this.#set({ notice: kept ?? { word: "checkFailed", details: messages(findings) } });
          else if (value.verified) this.#set({ step: "verified", latest: value, findings, notice: undefined });
          else this.#set({ first, latest: value, findings, notice: kept });
        },
      });
    } catch (problem) {
      if (!signal.aborted) this.#set({ notice: reported(problem, "failed") });
    }
    if (!signal.aborted) this.#set({ polling: false });
  }

  #abort(): void {
    this.#attempt.abort();
    this.#checking.abort();
    this.#attempt = new AbortController();
  }

  stop(): void {
    this.#abort();
    this.#own?.close();
    this.#own = undefined;
  }
}
