/** Filling in the element's words. */

import { type ConnectStrings, STRINGS } from "./strings.js";

export type Word = keyof typeof STRINGS;
export type Values = Record<string, string | number | undefined>;
export type Say = (word: Word, values?: Values) => string;

/** A value is put in once, so braces in a foreign text stay braces. */
export const fill = (text: string, values: Values): string =>
  text.replace(/\{(\w+)\}/g, (whole, name) => (Object.hasOwn(values, name) ? `${values[name] ?? ""}` : whole));

export const sayer =
  (strings: ConnectStrings | undefined, common: Values): Say =>
  (word, values) =>
    fill(strings?.[word] ?? STRINGS[word], { ...common, ...values });
