/** What every client entry export besides `createClient`. */

export type { Client } from "./client.js";
export { FingerpostError } from "./errors.js";
export type * from "./generated/codes.js";
export type * from "./generated/types.js";
export type { CallOptions, ClientOptions, Progress } from "./options.js";
export { openPopup, type PopupOptions, type PopupOutcome, type PopupTarget } from "./popup.js";
export type { AnyResult, Result } from "./result.js";
export type * from "./shapes.js";
