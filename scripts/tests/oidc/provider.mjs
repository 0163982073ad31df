// Runs oidc-provider on a loopback port, signing with the algorithm that its argument names. It prints
// its issuer, and ends when its standard input does. Like Auth0 without RBAC, it grants any scope to anyone.
import { generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const alg = process.argv[2];
const resource = "https://share.example.com";

/** @returns {import("node:crypto").JsonWebKey} */
function newKey() {
  const { privateKey } = alg.startsWith("Ed") ? generateKeyPairSync("ed25519")
    : alg.startsWith("ES") ? generateKeyPairSync("ec", { namedCurve: "P-256" })
    : generateKeyPairSync("rsa", { modulusLength: 2048 });
  return { ...privateKey.export({ format: "jwk" }), kid: randomUUID() };
}

/**
 * @param {import("node:crypto").JsonWebKey[]} keys the first signs
 * @returns {Provider}
 */
function newProvider(keys) {
  return new Provider(issuer, {
    jwks: { keys },
    cookies: { keys: [randomUUID()] },
    enabledJWA: { idTokenSigningAlgValues: [alg] },
    clientDefaults: { id_token_signed_response_alg: alg, client_secret: "secret" },
    clients: [
      { client_id: "backend", grant_types: ["client_credentials"], response_types: [] },
      { client_id: "reports", grant_types: ["client_credentials"], response_types: [] },
      { client_id: "app", redirect_uris: [`${issuer}/callback`] },
    ],
    features: {
      clientCredentials: { enabled: true },
      resourceIndicators: {
        defaultResource: () => resource,
        useGrantedResource: () => true,
        getResourceServerInfo: () => ({ scope: "sharelinks/directory", accessTokenFormat: "jwt", jwt: { sign: { alg } } }),
      },
    },
  });
}

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const issuer = `http://127.0.0.1:${server.address().port}`;
let keys = [newKey()];
let handle = newProvider(keys).callback();

// The provider takes its keys at its start, so a change of keys is a restart.
const keyChanges = new Map([["/keys/rotate", () => [newKey(), ...keys]], ["/keys/retire", () => keys.slice(0, 1)]]);
server.on("request", (request, response) => {
  const change = keyChanges.get(request.url);
  if (change) {
    keys = change();
    handle = newProvider(keys).callback();
  }
  if (change || request.url.startsWith("/callback")) {
    response.end();
  } else {
    handle(request, response);
  }
});

console.log(`issuer ${issuer}`);
process.stdin.on("end", () => process.exit()).resume();
