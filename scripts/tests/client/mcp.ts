// Uses the MCP server as an agent's host would, through the official client.
import assert from "node:assert/strict";
import { discoverOAuthProtectedResourceMetadata, extractWWWAuthenticateParams, selectResourceURL } from "@modelcontextprotocol/sdk/client/auth.js";
import type { OAuthClientProvider } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { FetchLike } from "@modelcontextprotocol/sdk/shared/transport.js";
import { CallToolResultSchema } from "@modelcontextprotocol/sdk/types.js";

type Fields = Record<string, unknown>;
type Share = { _id: string; link: string; specified_access?: unknown };
type Part = { notice: string; link: string; markdown: string; next_cursor?: string };

const endpoint = new URL("/mcp", process.env.BASE_URL);
const bearer = (token?: string) => ({ Authorization: `Bearer ${token}` });
const users = (...ids: string[]) => [{ type: "user", ids }];
const transportErrors: Error[] = [];

async function connect(token?: string) {
  const client = new Client({ name: "sharelinks-test", version: "1" });
  client.onerror = (error) => transportErrors.push(error);
  await client.connect(new StreamableHTTPClientTransport(endpoint, { requestInit: { headers: bearer(token) } }));
  const { tools } = await client.listTools(); // from here on, the client holds results to the output schemas

  async function send(name: string, fields: Fields) {
    const result = CallToolResultSchema.parse(await client.callTool({ name, arguments: fields }));
    const [first] = result.content;
    assert.ok(first.type === "text");
    return { ...result, text: first.text };
  }
  return {
    tools,
    close: () => client.close(),
    async call<Result>(name: string, fields: Fields) {
      const { isError, structuredContent, text } = await send(name, fields);
      assert.ok(!isError, text);
      assert.deepEqual(JSON.parse(text), structuredContent);
      return structuredContent as Result;
    },
    async refusal(name: string, fields: Fields): Promise<string> {
      const { isError, structuredContent, text } = await send(name, fields);
      assert.deepEqual([isError, structuredContent], [true, undefined], text);
      const { code, message, next_step } = JSON.parse(text);
      assert.ok(message && next_step, text);
      return code;
    },
  };
}

// With no token, the client can learn where to sign in: from the 401, or from the well-known path alone.
let challenge: Response | undefined;
const watching: FetchLike = async (url, init) => (challenge = await fetch(url, init));
const stranger = new Client({ name: "sharelinks-test", version: "1" });
await assert.rejects(stranger.connect(new StreamableHTTPClientTransport(endpoint, { fetch: watching })), { code: 401 });
assert.ok(challenge);
const { resourceMetadataUrl } = extractWWWAuthenticateParams(challenge);
assert.equal(resourceMetadataUrl?.href, `${endpoint.origin}/.well-known/oauth-protected-resource/mcp`);
const metadata = await discoverOAuthProtectedResourceMetadata(endpoint, { resourceMetadataUrl });
assert.deepEqual(await discoverOAuthProtectedResourceMetadata(endpoint), metadata);
assert.deepEqual(metadata.authorization_servers, [process.env.ISSUER]);
assert.equal(String(await selectResourceURL(endpoint, {} as OAuthClientProvider, metadata)), endpoint.href);

// Forty-five minutes, in words that all differ.
const words = Array.from({ length: 6750 }, (_, i) => `word${i}${i % 12 === 11 ? "." : ""}`);
const timecodes = words.map((t, i) => ({ t, s: i * 400, e: i * 400 + 350 }));
const pushed = await fetch(new URL("/directory/messages/talk", endpoint), {
  method: "PUT",
  headers: bearer(process.env.HOST_TOKEN),
  body: JSON.stringify({ creator_id: "author", duration_ms: words.length * 400, text_models: [{ value: words.join(" "), timecodes }] }),
});
assert.ok(pushed.ok, await pushed.text());

const author = await connect(process.env.AUTHOR_TOKEN);
const teammate = await connect(process.env.TEAMMATE_TOKEN);
const outsider = await connect(process.env.OUTSIDER_TOKEN);

assert.ok(Buffer.byteLength(JSON.stringify(author.tools)) < 10_000);
assert.ok(author.tools.every((tool) => tool.outputSchema));
// A tool that gives no hints counts as destructive.
const effects = author.tools.map(({ name, annotations }) => [name, annotations?.readOnlyHint ? "reads" : annotations?.destructiveHint === false ? "adds" : "destroys"]);
assert.deepEqual(Object.fromEntries(effects), {
  share_message: "adds",
  read_share: "reads",
  list_shares: "reads",
  change_link: "destroys",
  revoke_shares: "destroys",
});

const share = await author.call<Share>("share_message", { shared_message_id: "talk", access_type: "specified", specified_access: users("teammate") });
const { link } = share;
assert.equal(link, `${endpoint.origin}/s/${share._id}`);
assert.ok(Buffer.byteLength(JSON.stringify(share)) < 2000);

async function readsItAll(reader: typeof author) {
  const parts: string[] = [];
  let cursor: string | undefined;
  do {
    const part = await reader.call<Part>("read_share", { link, cursor });
    assert.ok(part.notice);
    assert.equal(part.link, link);
    assert.ok(Buffer.byteLength(part.markdown) < 18_000);
    assert.ok(parts.push(part.markdown) < 20, "the parts do not end");
    cursor = part.next_cursor;
  } while (cursor);
  assert.ok(parts.length > 2);
  const passages = parts.join("").split("\n\n").flatMap((paragraph) => /^\[\d+:\d\d\] (.*)/s.exec(paragraph)?.[1].trim() ?? []);
  assert.deepEqual(passages.join(" ").split(" "), words);
}

await readsItAll(teammate);
assert.equal(await outsider.refusal("read_share", { link }), "SHARE_LINK_ACCESS_DENIED");

const widened = await author.call<Share>("change_link", { link, add: users("outsider") });
await readsItAll(outsider);
await readsItAll(teammate);

for (const query of [{}, { message_id: "talk" }]) {
  const { results } = await author.call<{ results: Share[] }>("list_shares", query);
  assert.deepEqual(results.map((each) => [each.link, each.specified_access]), [[link, widened.specified_access]]);
}

assert.deepEqual(await author.call("revoke_shares", { link }), { revoked: "share", share_link_id: share._id, link });
for (const reader of [teammate, outsider]) {
  assert.equal(await reader.refusal("read_share", { link }), "SHARED_MESSAGE_ACCESS_REVOKED");
}
assert.deepEqual(await author.call("revoke_shares", { shared_message_id: "talk" }), { revoked: "all_shares_of_message", shared_message_id: "talk" });

assert.deepEqual(transportErrors, []);
await Promise.all([author, teammate, outsider].map((each) => each.close()));
