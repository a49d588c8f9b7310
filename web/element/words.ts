/** Filling in the element's words. */

import type { Connection } from "fingerpost";
import { type ConnectStrings, STRINGS } from "./strings.js";

export type Word = keyof typeof STRINGS;
export type Values = Record<string, string | number | undefined>;
export type Say = (word: Word, values?: Values) => string;

/** A value is put in once, so braces in a foreign text stay braces. */
export const fill = (text: string, values: Values): string =>
  text.replace(/\{(\w+)\}/g, (whole, name) => (Object.hasOwn(values, name) ? `${values[name] ?? ""}` : whole));

/** A name in the plan's zone, as its owner writes it. */
export const asWritten = (name: string, plan?: Connection): string =>
  plan && name.endsWith(plan.domain) ? name.slice(0, -plan.domain.length) + plan.displayDomain : name;

export const sayer =
  (strings: ConnectStrings | undefined, common: Values, plan?: Connection): Say =>
  (word, values) =>
    fill(strings?.[word] ?? STRINGS[word], { ...common, ...values, name: asWritten(`${values?.name ?? ""}`, plan) });
