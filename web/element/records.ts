/** The list of records: each step by hand, with what checking has found. */

import type { Check, Entry, Step } from "fingerpost";
import { html, nothing } from "lit";
import type { State } from "./flow.js";
import { type Context, explained } from "./parts.js";
import type { Word } from "./words.js";

/** Causes that the planned steps mend anyway. Until the record changes, the steps are their fix. */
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

/** Whether checking no longer finds the record that a step deletes. */
function isGone({ first, latest, findings }: State, { check: at, value }: Step): boolean {
  const [before, now] = [first?.checks[at ?? -1], latest?.checks[at ?? -1]];
  if (!now || findings.some(({ fix }) => fix?.endsWith(` ${value}`))) return false;
  if (now.state === "present") return true;
  if (before?.seen.includes(value)) return !now.seen.includes(value);
  return now.cause === "dc_not_there" && !!before?.finding?.message.includes(value.replace(/\.$/, ""));
}

function statusOf(state: State, { at, step }: Pick<Card, "at" | "step">): Status {
  const check = state.latest?.checks[at ?? -1];
  if (!check) return "waiting";
  if (step?.action === "remove") return isGone(state, step) ? "done" : "waiting";
  if (check.state !== "missing") return check.state === "present" ? "done" : check.state;
  const isClearing = state.plan?.steps.some(
    (other) => other.action === "remove" && other.check === at && !isGone(state, other),
  );
  const isUnchanged = summary(state.first?.checks[at as number]) === summary(check);
  const isForeseen = step && FORESEEN.includes(`${check.cause}`) && (isUnchanged || isClearing);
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
  const found = !isRemoval && state.latest?.checks[at ?? -1]?.finding;
  // An old record that simply gives way needs no words. One that blocks the name, or looks right, does.
  const looksRight = state.plan?.steps.some(
    (other) => other !== step && other.check === at && other.value === entry.value,
  );
  const isWhy =
    isOpen && found && FORESEEN.includes(found.code) && (looksRight || found.code === "dc_cname_in_the_way");
  const finding = status === "waiting" ? isWhy && { ...found, fix: null } : found;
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
  const action = status === "mistaken" ? "mend" : (step?.action ?? "record");
  const title = isOpen ? say(action) : say("recordFor", { type: entry.type, name });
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
