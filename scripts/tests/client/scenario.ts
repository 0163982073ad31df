// Uses the generated client as its users would: with no cast, and no narrowing of a reply or an error.
import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import type { components, paths } from "./sharelinks.js";

type Schemas = components["schemas"];

function client(token?: string) {
  return createClient<paths>({ baseUrl: process.env.BASE_URL, headers: token ? { Authorization: `Bearer ${token}` } : {} });
}
const host = client(process.env.HOST_TOKEN);
const author = client(process.env.AUTHOR_TOKEN);
const visitor = client();

async function ok<T>(call: Promise<{ data?: T; error?: unknown }>): Promise<T> {
  const { data, error } = await call;
  assert.ok(data, JSON.stringify(error));
  return data;
}

const push = (message_id: string, body: Schemas["NewMessage"]) =>
  ok(host.PUT("/directory/messages/{message_id}", { params: { path: { message_id } }, body }));
await push("memo", { creator_id: "author", text_models: [{ value: "Hello" }] });
const reply = await push("reply", { creator_id: "author" });
assert.deepEqual([reply.status, reply.type, reply.duration_ms], ["active", "channel", 0]);

const shared_message_id = "memo";
const password = "a long way round";
const end_access_at = new Date(Date.now() + 3_600_000).toISOString();
const specified_access: Schemas["Audience"] = [{ type: "user", ids: ["teammate"] }];
const create = (body: Schemas["NewShare"]) => ok(author.POST("/message-sharelinks", { body }));
const link = await create({ shared_message_id, share_type: "link", access_type: "public", end_access_at, password, max_views: 3 });
const restricted = await create({ shared_message_id, share_type: "link", access_type: "specified", specified_access });
const forward = await create({ shared_message_id, share_type: "forward", access_type: "forward", message_id: "reply" });
assert.equal(link.end_access_at, end_access_at);
assert.deepEqual(restricted.specified_access, specified_access);
assert.equal(forward.message_id, "reply");

const path = { share_link_id: link._id };
const read = (ticket?: string) => visitor.GET("/message-sharelinks/{share_link_id}", { params: { path, query: { ticket } } });
assert.equal((await read()).error?.code, "SHARE_LINK_LOCKED");
const { ticket } = await ok(visitor.POST("/message-sharelinks/{share_link_id}/open", { params: { path }, body: { password } }));
const share: Schemas["ShareV2"] = await ok(read(ticket));
assert.equal(share.shared_message.text, "Hello");

const update = (body: Schemas["AccessChange"]) => ok(author.PUT("/message-sharelinks/{share_link_id}/access", { params: { path }, body }));
const lasting = await update({ access_type: "public", end_access_at: null });
assert.deepEqual([lasting.end_access_at, lasting.has_password, lasting.max_views], [undefined, true, 3]);
assert.equal((await read()).error?.code, "SHARE_LINK_LOCKED");
const unlocked = await update({ access_type: "public", password: null, max_views: null });
assert.deepEqual([unlocked.has_password, unlocked.max_views], [undefined, undefined]);
assert.equal((await read()).data?.shared_message.text, "Hello");

const patch = (body: Schemas["AccessPatch"]) => ok(author.PATCH("/message-sharelinks/{share_link_id}/access", { params: { path }, body }));
assert.deepEqual((await patch({ access_type: "specified", add: specified_access })).specified_access, specified_access);
const emptied = await patch({ add: null, remove: specified_access });
assert.deepEqual([emptied.access_type, emptied.specified_access, emptied.link], ["specified", undefined, link.link]);

assert.equal((await author.PUT("/message-sharelinks/revoke-access", { body: path })).response.status, 204);
assert.equal((await read()).error?.code, "SHARED_MESSAGE_ACCESS_REVOKED");

const previews = async (...share_link_ids: string[]) =>
  (await ok(author.POST("/message-sharelinks/previews", { body: { share_link_ids } }))).map((entry) => entry.preview?.text ?? entry.code);
assert.deepEqual(await previews(forward._id, link._id), ["Hello", "SHARED_MESSAGE_ACCESS_REVOKED"]);
assert.equal((await create({ shared_message_id: "reply", share_type: "link", access_type: "public" })).omits_forward, true);
await push("memo", { creator_id: "author", shareable_by: "nobody" });
assert.deepEqual(await previews(forward._id), ["BLOCKED_BY_POLICY"]);
