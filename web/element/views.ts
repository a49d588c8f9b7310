/** What stands below the field at each step. */

import type { Change, Connection } from "fingerpost";
import { html, nothing } from "lit";
import { type Context, explained, technical } from "./parts.js";
import { cardsOf, records } from "./records.js";

/** Warnings about how a plan was made, which give an owner nothing to act on. */
const FOR_DEVELOPERS = ["dc_wildcard_answer", "dc_version_differs", "dc_setting_ignored", "timeout", "dns_failed"];
/** Warnings of the plan that checking does not repeat, and that the steps by hand do not avoid. */
const BY_HAND_TOO = ["dc_no_apex_alias", "dc_hidden_names", "spf_softened", "spf_too_many_lookups"];

const list = (lines: string[]) => html`
  <ul>
    ${[...new Set(lines)].map(
      (line) => html`
        <li>${line}</li>
      `,
    )}
  </ul>
`;

function changes(context: Context, { preview, steps }: Connection) {
  const { say, state } = context;
  const isManual = state.step === "manual";
  const adding = isManual ? steps.filter(({ action }) => action !== "remove") : preview.add;
  const risky = (isManual ? steps : preview.remove).filter(({ disrupts }) => disrupts);
  const words = { site: "addSite", mail: "addMail", other: "addOther" } as const;
  const lines = adding.map(({ purpose, name }) => say(words[purpose], { name }));
  const risks = risky.map(({ purpose, name }) => say(purpose === "mail" ? "riskMail" : "riskSite", { name }));
  const exact = (sign: string, listed: Change[]) =>
    listed.map(
      ({ name, type, value }) => html`
        <code dir="ltr" class="line">${sign} ${name} ${type} ${value}</code>
      `,
    );
  if (preview.remove.length && !lines.length && !risks.length) lines.push(say("removeOther"));
  return [
    lines.length
      ? html`
          <section part="changes">
            <h3>${say("changes")}</h3>
            ${list(lines)}${isManual ? nothing : technical(context, [exact("−", preview.remove), exact("+", preview.add)])}
          </section>
        `
      : nothing,
    risks.length
      ? html`
          <section part="risks" class="box caution">
            <h3>${say("risks")}</h3>
            ${list(risks)}
          </section>
        `
      : nothing,
  ];
}

function warnings(context: Context) {
  const { step, planned, findings, latest } = context.state;
  const onCards = latest?.checks.map(({ finding }) => finding?.message) ?? [];
  const ofPlan = planned.filter(({ code }) => step === "review" || (step === "manual" && BY_HAND_TOO.includes(code)));
  const wanted = [...ofPlan, ...(step === "review" ? [] : findings)].filter(
    ({ code, severity, message }) =>
      severity !== "info" && !FOR_DEVELOPERS.includes(code) && !onCards.includes(message),
  );
  const once = [...new Map(wanted.map((finding) => [finding.message, finding])).values()];
  return once.length
    ? html`
        <section part="warnings" class="box caution">
          <h3>${context.say("warnings")}</h3>
          ${once.map((each) => explained(context, each))}
        </section>
      `
    : nothing;
}

function share({ say, copy, copied }: Context, { steps }: Connection) {
  const text = [
    say("shareIntro"),
    ...steps.map((step, at) => `${at + 1}. ${step.text.replaceAll("\n", "\n   ")}`),
  ].join("\n\n");
  return html`
    <details part="share">
      <summary>${say("share")}</summary>
      <p class="muted">${say("shareHint")}</p>
      <pre dir="auto">${text}</pre>
      <button part="button" @click=${() => copy(text, "share")}>
        ${say(copied === "share" ? "copied" : "shareCopy")}
      </button>
    </details>
  `;
}

function progress(context: Context) {
  const { say, state, flow } = context;
  const { latest, polling } = state;
  const cards = cardsOf(context);
  const counts = { done: cards.filter(({ status }) => status === "done").length, total: cards.length };
  const text = say(!polling ? "checkStopped" : latest ? "progress" : "checking", counts);
  return html`
    <div class="row">
      <p part="progress" role="status" class="muted ${polling ? "busy" : ""}">${text}</p>
      <button part="button" @click=${() => flow.check()}>${say("checkNow")}</button>
    </div>
  `;
}

export function planned(context: Context, plan: Connection, notice: unknown) {
  const { say, state, flow } = context;
  const { step, link, automatic } = state;
  if (step === "verified") {
    return html`
      <div part="success" class="box success">
        <h2 tabindex="-1">${say("verified")}</h2>
        <p>${say("verifiedHint")}</p>
      </div>
      ${warnings(context)}
    `;
  }
  const outside = (href: string, text: string) => html`
    <a part="button primary" class="primary" href=${href} target="_blank" rel="noopener noreferrer">${text}</a>
  `;
  const byHand = html`
    <button part="button link" class="link" @click=${() => flow.byHand()}>${say("byHand")}</button>
  `;
  const panel = plan.provider?.controlPanel;
  const views = {
    review: () => html`
      ${changes(context, plan)}${warnings(context)}
      <div class="row start">
        <button part="button primary" class="primary" @click=${() => flow.connect()}>${say("automatic")}</button>
        ${byHand}
      </div>
      <p class="muted">${say("automaticHint")}</p>
    `,
    approving: () => html`
      <p role="status" class=${link ? "box" : "box busy"}>${say(link ? "blocked" : "approving")}</p>
      <div class="row start">${link ? outside(link, say("blockedLink")) : nothing}${byHand}</div>
    `,
    checking: () => html`
      <p class="box">${say("approved")}</p>
      ${records(context)}${warnings(context)}${progress(context)}
      <div class="row start">${byHand}</div>
    `,
    manual: () => html`
      ${changes(context, plan)}${warnings(context)}
      <section part="steps">
        <h3>${say("steps")}</h3>
        <p>${say("stepsIntro")}</p>
        ${
          panel || automatic
            ? html`
                <div class="row start">
                  ${panel ? outside(panel, say("openPanel")) : nothing}${
                    automatic
                      ? html`
                          <button part="button link" class="link" @click=${() => flow.connect()}>
                            ${say("again")}
                          </button>
                        `
                      : nothing
                  }
                </div>
              `
            : nothing
        }${records(context)}
      </section>
      ${progress(context)}${plan.steps.length ? share(context, plan) : nothing}
    `,
  };
  return html`
    <header>
      <h2 part="heading" tabindex="-1">${say("heading")}</h2>
      <p part="host" class="muted">${say(plan.provider ? "hostedAt" : "hostUnknown")}</p>
    </header>
    ${notice}${views[step as keyof typeof views]()}
  `;
}
