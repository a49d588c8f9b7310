// An identity provider made of @openape/auth's own functions. It reads a request a line and writes a reply a line.

import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

const entry = createRequire(process.argv[2])
  .resolve("@openape/auth")
  .replace(/\.cjs$/, ".js");
const auth = await import(pathToFileURL(entry));
const codes = new auth.InMemoryCodeStore();
const keys = new auth.InMemoryKeyStore();

const [discovery, act] = JSON.parse(process.argv[3]);
const issuer = "https://ape.example";
const configuration = { issuer, authorization_endpoint: `${issuer}/authorize`, token_endpoint: `${issuer}/token` };

const routes = {
  ...(discovery && { "/.well-known/openid-configuration": () => configuration }),
  "/.well-known/jwks.json": () => auth.generateJWKS(keys),
  "/token": (body) => auth.handleTokenExchange(body, codes, keys, issuer),
  async "/authorize"(query) {
    const problem = auth.validateAuthorizeRequest(query);
    if (problem) throw new Error(problem);
    await codes.save({
      code: "code",
      clientId: query.client_id,
      redirectUri: query.redirect_uri,
      codeChallenge: query.code_challenge,
      nonce: query.nonce,
      act,
      userId: query.login_hint,
      expiresAt: Date.now() + 60_000,
    });
    return `${query.redirect_uri}?code=code&state=${query.state}`;
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const [path, input] = JSON.parse(line);
  try {
    console.log(JSON.stringify(path in routes ? [200, await routes[path](input)] : [404, null]));
  } catch (problem) {
    console.log(JSON.stringify([400, problem.message]));
  }
}
