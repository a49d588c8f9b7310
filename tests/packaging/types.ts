// What must compile against the package, and what must not.

import {
  type Claims,
  createClient,
  type ErrorCode,
  type FindingCode,
  FingerpostError,
  type KnownErrorCode,
  type KnownFindingCode,
  openPopup,
  type Pending,
  type Protocol,
  type Settings,
  type TemplateDefinition,
} from "fingerpost";

const fp = createClient({ runtimeUrl: new URL("https://a.example/runtime/") });
const names = { providerId: "a", providerName: "A", serviceId: "b", serviceName: "B" };
const record = { type: "A", host: "@", pointsTo: "%ip%", ttl: 600 };
const template = { ...names, logoUrl: "x", version: 1, records: [record, { type: "SPFM", host: "@", spfRules: "a" }] };
template satisfies TemplateDefinition;

interface Own {
  providerId: string;
  providerName: string;
  serviceId: string;
  serviceName: string;
  records: { type: string; ttl?: string }[];
}
declare const own: Own;
declare const opaque: object;
declare const loose: Record<string, unknown>;
declare const pending: Pending;
declare const settings: Settings;
declare const text: string;

await fp.previewTemplate(template, "a");
await fp.previewTemplate({ ...names, description: "d", records: [{ type: "CAA", data: "x", own: 1 }] } as const, "a");
await fp.previewTemplate({ ...names, records: [opaque, loose] }, "a");
await fp.previewTemplate(await fp.parseTemplate(text), "a");
await fp.previewTemplate(own, "a");
await fp.lintTemplate({ records: "wrong on purpose" });
await fp.buildConsentUrl([template, text], "a", { clientId: "c", redirectUri: "r", settings });
await fp.buildApplyUrl(opaque, "a", { settings: opaque });
await fp.buildApplyUrl(loose, "a", { settings: loose });
await fp.buildApplyUrl(text, "a", { settings: { providerId: "p", providerName: "P", urlAPI: "u", own: 1 } });
export const generic = <T extends object>(given: T) => fp.verifyTemplate(given, "a");
for (const kept of [pending, text]) await fp.finishSignIn("u", kept);
await fp.finishSignIn("u", opaque);
await fp.finishSignIn("u", loose);
await fp.finishSignIn("u", { ...pending, version: 1 as number });

// @ts-expect-error: no records
await fp.previewTemplate(names, "a");
// @ts-expect-error: a misspelt field
await fp.previewTemplate({ providerID: "a", providerName: "A", serviceId: "b", serviceName: "B", records: [] }, "a");
// @ts-expect-error: a record without a type
await fp.previewTemplate({ ...names, records: [{ host: "@" }] }, "a");
// @ts-expect-error: not awaited
await fp.previewTemplate(fp.parseTemplate(text), "a");
const found = await fp.resolveDomainConnect("a");
// @ts-expect-error: the result, not its settings
await fp.buildApplyUrl(template, "a", { settings: found });
// @ts-expect-error: the value, not its settings
await fp.buildApplyUrl(template, "a", { settings: found.value });
const start = await fp.startSignIn("a", { clientId: "c", redirectUri: "r" });
// @ts-expect-error: the value, not its pending
if (start.value) await fp.finishSignIn("u", start.value);

await openPopup(start);
await openPopup(fp.buildApplyUrl(template, "a"));
// @ts-expect-error: it may be null
await openPopup(start.value);
// @ts-expect-error: it has no URL
await openPopup(found);

const claims: Claims | undefined = (await fp.finishSignIn("u", pending)).value?.claims;
claims?.exp.toFixed() satisfies string | undefined;
claims satisfies Record<string, unknown> | undefined;
// @ts-expect-error: it is a number
claims?.exp.length;

text satisfies ErrorCode & FindingCode & Protocol;
new FingerpostError(text, text).code satisfies string;
"closed" satisfies KnownErrorCode;
"unsafe_url" satisfies KnownFindingCode;
// @ts-expect-error: no such code
"unsafe_uri" satisfies KnownFindingCode;
