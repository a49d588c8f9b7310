/** The list of records: each step by hand, with what checking has found. */

import type { Check, Entry, Step } from "fingerpost";
import { html, nothing } from "lit";
import type { State } from "./flow.js";
import { type Context, explained } from "./parts.js";
import type { Word } from "./words.js";

/** Causes that the planned steps mend anyway. Until the record changes, they are no news. */
const FORESEEN = ["dc_wrong_value", "dc_wrong_type", "dc_cname_in_the_way"];

type Status = "waiting" | "done" | "mistaken" | "unverifiable";

interface Card {
  entry: Entry;
  name: string;
  /** The index of its check. */
  at: number | null;
  step?: Step;
  status: Status;
}

function statusOf(state: State, { at, step }: Pick<Card, "at" | "step">): Status {
  const check = state.latest?.checks[at ?? -1];
  if (!check) return "waiting";
  if (step?.action === "remove") {
    const isLeft = state.findings.some(({ fix }) => fix?.endsWith(` ${step.value}`));
    return check.state === "present" && !isLeft ? "done" : "waiting";
  }
  if (check.state !== "missing") return check.state === "present" ? "done" : check.state;
  const first = state.first?.checks[at as number];
  const isForeseen = step && FORESEEN.includes(`${check.cause}`) && summary(first) === summary(check);
  return isForeseen || check.cause === "dc_not_there" ? "waiting" : "mistaken";
}

const summary = (check?: Check) => JSON.stringify([check?.cause, check?.seen]);

function field({ say, copy, copied }: Context, label: Word, value: string, id?: string) {
  const button = html`
    <button
      part="copy"
      class="small"
      aria-label=${say("copyLabel", { field: say(label), value })}
      @click=${() => copy(value, `${id}${label}`)}
    >
      ${say(copied === `${id}${label}` ? "copied" : "copy")}
    </button>
  `;
  return html`
    <div>
      <dt>${say(label)}</dt>
      <dd>
        ${
          value
            ? html`
                <code dir="ltr">${value}</code>
              `
            : html`
                <em>${say("empty")}</em>
              `
        }${id && value ? button : nothing}
      </dd>
    </div>
  `;
}

function card(context: Context, { entry, name, at, step, status }: Card, number: number) {
  const { say, state } = context;
  const isOpen = status !== "done" && state.step === "manual";
  const isRemoval = step?.action === "remove";
  const id = isRemoval ? undefined : `${number}`;
  const parts = Object.entries(step?.parts ?? {}) as [Word, string][];
  const finding = !isRemoval && status !== "waiting" && state.latest?.checks[at ?? -1]?.finding;
  const values = parts.length
    ? parts.map(([label, value]) => field(context, label, value, id))
    : field(context, step?.old ? "newValue" : "value", entry.value, id);
  const fields = html`
    <dl>
      ${field(context, "type", entry.type)}${field(context, "host", entry.host, id)}${step?.old ? field(context, "oldValue", step.old) : nothing}${values}
    </dl>
    ${
      step?.hint
        ? html`
            <p class="muted" dir="auto">${step.hint}</p>
          `
        : nothing
    }
  `;
  const title = isOpen ? say(step?.action ?? "record") : say("recordFor", { type: entry.type, name });
  return html`
    <li part="record ${status}" class=${status}>
      <div class="head">
        <strong>${title}</strong>
        <span part="badge" class="badge">${say(status)}</span>
      </div>
      ${finding ? explained(context, finding) : nothing}${isOpen ? fields : nothing}
    </li>
  `;
}

/** Each step, and then each record that needs none. */
export function cardsOf({ state }: Context): Card[] {
  const { plan, latest, step: stage } = state;
  // After a provider's own change, only what it should have added is of interest.
  const steps = (plan?.steps ?? []).filter(({ action }) => stage === "manual" || action !== "remove");
  const covered = steps.map(({ action, check }) => action !== "remove" && check);
  const others = (latest?.checks ?? []).map((check, at) => ({ entry: check.enter ?? check, name: check.name, at }));
  return [
    ...steps.map((step) => ({ entry: step, name: step.name, at: step.check, step })),
    ...others.filter(({ at }) => !covered.includes(at)),
  ].map((each) => ({ ...each, status: statusOf(state, each) }));
}

export const records = (context: Context) => html`
  <ol part="records">${cardsOf(context).map((each, number) => card(context, each, number))}</ol>
`;
