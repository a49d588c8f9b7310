/** What the views share. */

import type { Finding } from "fingerpost";
import { html, nothing } from "lit";
import type { Flow, State } from "./flow.js";
import type { ConnectStrings } from "./strings.js";
import type { Say } from "./words.js";

export interface Context {
  flow: Flow;
  state: State;
  say: Say;
  strings?: ConnectStrings;
  /** The id of the button that has just copied. */
  copied?: string;
  copy(text: string, id: string): void;
}

export function explained({ strings }: Context, { code, message, fix }: Finding) {
  const own = strings?.[code];
  return html`
    <div part="finding" class="finding" dir="auto">
      <p>${own ?? message}</p>
      ${
        fix && !own
          ? html`
              <p class="fix">${fix}</p>
            `
          : nothing
      }
    </div>
  `;
}

export const technical = ({ say }: Context, content: unknown) => html`
  <details>
    <summary>${say("details")}</summary>
    ${content}
  </details>
`;
