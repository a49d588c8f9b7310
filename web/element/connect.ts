/** `<fingerpost-connect>`: its properties, its life in the page, and the field. */

import { html, LitElement, nothing, type PropertyValues, unsafeCSS } from "lit";
import type { ConnectOptions, FingerpostConnect } from "./api.js";
import { keep, recall } from "./bookmark.js";
import { Flow, type State } from "./flow.js";
import { type Context, technical } from "./parts.js";
import styles from "./styles.css";
import { planned } from "./views.js";
import { asWritten, sayer, type Word } from "./words.js";

const COPIED_MS = 2000;
const WITHOUT_ALARM: Word[] = ["cancelled", "closed", "checkFailed"];

const words = { converter: (text: string | null) => text?.split(/[\s,]+/).filter(Boolean) };
// Lit's own converter turns bad JSON into null without a word.
const json = { converter: (text: string | null) => (text ? JSON.parse(text) : undefined) };

/** Lit defines the properties that `properties` lists; this gives them their types. */
const Base = LitElement as Omit<typeof LitElement, "prototype"> & (new () => LitElement & ConnectOptions);

class Connect extends Base implements FingerpostConnect {
  static override styles = unsafeCSS(styles);
  static override properties = {
    client: { attribute: false },
    template: {},
    params: json,
    groups: words,
    domain: {},
    signer: {},
    key: {},
    signingKey: { attribute: "signing-key" },
    redirectUri: { attribute: "redirect-uri" },
    supportedBy: { attribute: "supported-by", ...words },
    issuers: words,
    strings: json,
  };

  readonly #flow = new Flow(this, (before) => this.#changed(before));
  readonly #recheck = () => this.#flow.check();
  /** The properties that the flow was last started for. */
  #startedFor?: string;
  #about?: string;
  #copied?: string;
  #announcement?: Word;
  #copyTimer?: ReturnType<typeof setTimeout>;
  #hadFocus = false;
  #followsPreference = false;

  override connectedCallback(): void {
    super.connectedCallback();
    document.addEventListener("visibilitychange", this.#recheck);
    // An owner who comes back from the control panel should not wait for the next round.
    addEventListener("focus", this.#recheck);
    // Where the page has not chosen a colour scheme, the visitor's own counts.
    this.#followsPreference = getComputedStyle(this).colorScheme === "normal";
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    document.removeEventListener("visibilitychange", this.#recheck);
    removeEventListener("focus", this.#recheck);
    this.#flow.stop();
    this.#startedFor = undefined;
  }

  get #input(): HTMLInputElement {
    return this.renderRoot.querySelector("input") as HTMLInputElement;
  }

  override updated(changed: PropertyValues): void {
    // The control that had the focus is gone, so the next step's heading gets it.
    if (this.#hadFocus && !this.shadowRoot?.activeElement) this.renderRoot.querySelector("h2")?.focus();
    this.#hadFocus = false;

    // A framework hands over equal values anew at each render, so they are compared as text.
    const { template, params, groups, issuers, supportedBy, domain } = this;
    const about = JSON.stringify([template, domain]);
    const properties = JSON.stringify([about, params, groups, issuers, supportedBy]);
    if (!this.isConnected || !template || (properties === this.#startedFor && !changed.has("client"))) return;
    const { state } = this.#flow;
    const isSameDomain = this.#about !== undefined && !changed.has("domain");
    const resumed = recall(this, about) ?? (isSameDomain ? state : undefined);
    this.#startedFor = properties;
    this.#about = about;
    const name = resumed?.name || domain;
    if (!name) return;
    this.#input.value = name;
    this.#flow.start(name, resumed?.step);
  }

  #changed(before: State): void {
    const { step, plan, notice, name: domain } = this.#flow.state;
    this.requestUpdate();
    if (step === before.step) return;
    this.#hadFocus ||= !!this.shadowRoot?.activeElement;
    if (plan) keep(this, { about: `${this.#about}`, name: asWritten(domain, plan), step });
    else if (notice) keep(this, undefined);
    for (const type of step === "verified" ? ["step", step] : ["step"]) {
      const detail = { domain, step };
      this.dispatchEvent(new CustomEvent(`fingerpost-${type}`, { detail, bubbles: true, composed: true }));
    }
  }

  #submit(event: Event): void {
    event.preventDefault();
    this.#flow.start(this.#input.value.trim());
  }

  async #copy(text: string, id: string): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      [this.#copied, this.#announcement] = [id, "copied"];
    } catch {
      [this.#copied, this.#announcement] = [undefined, "copyFailed"];
    }
    this.requestUpdate();
    clearTimeout(this.#copyTimer);
    if (!this.#copied) return;
    this.#copyTimer = setTimeout(() => {
      this.#copied = this.#announcement = undefined;
      this.requestUpdate();
    }, COPIED_MS);
  }

  override render() {
    const flow = this.#flow;
    const { state } = flow;
    const { step, plan, template, notice } = state;
    const host = plan?.provider?.name ?? sayer(this.strings, {})("yourHost");
    const names = { domain: asWritten(state.name, plan), zone: plan?.displayDomain };
    const say = sayer(this.strings, { ...names, service: template?.providerName, host }, plan);
    const copy = (text: string, id: string) => this.#copy(text, id);
    const context: Context = { flow, state, say, strings: this.strings, copied: this.#copied, copy };
    const told = notice
      ? html`
          <div
            id="notice"
            part="notice"
            role="alert"
            class=${WITHOUT_ALARM.includes(notice.word) ? "box" : "box error"}
          >
            <p>${say(notice.word)}</p>
            ${
              notice.details
                ? technical(
                    context,
                    html`
                      <p dir="auto">${notice.details}</p>
                    `,
                  )
                : nothing
            }
          </div>
        `
      : nothing;
    const isRefused = !!notice && !plan;
    const announced =
      this.#announcement ?? (step === "verified" ? step : plan ? "heading" : step === "planning" && step);
    const look = announced === "copyFailed" ? "box" : announced === "planning" ? "muted busy" : "unseen";
    return html`
      <div part="card" class=${this.#followsPreference ? "card preferred" : "card"}>
        <form part="form" @submit=${this.#submit}>
          <label part="label" for="owners-domain">${say("label")}</label>
          <div class="row">
            <input
              part="input"
              id="owners-domain"
              dir="ltr"
              required
              inputmode="url"
              autocomplete="off"
              autocapitalize="none"
              spellcheck="false"
              placeholder=${say("placeholder")}
              aria-invalid=${isRefused}
              aria-describedby=${isRefused ? "notice" : nothing}
              @focus=${() => flow.warmUp()}
            />
            <button part=${plan ? "button" : "button primary"} class=${plan ? "" : "primary"}>${say("submit")}</button>
          </div>
        </form>
        ${plan ? planned(context, plan, told) : told}
        <p role="status" class=${look}>${announced ? say(announced) : ""}</p>
      </div>
    `;
  }
}

if (!customElements.get("fingerpost-connect")) customElements.define("fingerpost-connect", Connect);
