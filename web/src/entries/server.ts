/** What only a server should have. */

import { createPrivateKey, type KeyObject, sign } from "node:crypto";
import { FingerpostError } from "fingerpost";

function readKey(key: string | Uint8Array, passphrase?: string): KeyObject | undefined {
  try {
    return createPrivateKey({ key: Buffer.from(key), passphrase });
  } catch {
    return undefined; // OpenSSL's own words could quote the key
  }
}

/** A `signer` for Domain Connect, from an RSA private key in PEM form. */
export function privateKeySigner(pem: string | Uint8Array, password?: string): (query: string) => Uint8Array {
  const key = readKey(pem, password);
  if (key?.asymmetricKeyType !== "rsa") {
    throw new FingerpostError("invalid_key", "The key must be an RSA private key in PEM form, with its password.");
  }
  return (query) => sign("sha256", Buffer.from(query), key);
}
