// This stands in for your product's own backend, which has the channels and their messages. Do not copy it: it runs in
// the browser only because the demo has no backend, and a real client never holds the host's token.

/** @import {Carrier, User} from "./chat.js" */

const { api, message, workspace, sampleHost } = document.getElementById("chat")?.dataset ?? {};
const asHost = { Authorization: `Bearer ${document.getElementById("token-host")?.getAttribute("value")}` };

/** @type {(headers: Record<string, string>, method: string, path: string, body?: object) => Promise<any>} It gives null for 204 and 404. */
async function call(headers, method, path, body) {
  const reply = await fetch(path, { method, headers, body: JSON.stringify(body) });
  if (reply.status === 204 || reply.status === 404) return null;
  if (!reply.ok) throw new Error(`${method} ${path} answered ${reply.status}`);
  return reply.json();
}

/** @param {User} user */
export const channelsOf = (user) =>
  [...document.querySelectorAll(`#chat section[data-members~="${CSS.escape(user.id)}"]`)].map(({ id }) => id);

/** @type {(user: User, channel: string, text: string) => Promise<string>} It stores a new message, and gives its id. */
export async function send(user, channel, text) {
  if (sampleHost) return (await call(user.credentials, "POST", sampleHost, { conversation_id: channel, transcript: text })).message.id;
  const id = crypto.randomUUID();
  await call(asHost, "PUT", `/directory/messages/${id}`, { creator_id: user.id, channel_ids: [channel], workspace_ids: [workspace], text });
  return id;
}

/** @type {(user: User, id: string) => Promise<void>} */
export const unsend = (user, id) =>
  sampleHost ? call(user.credentials, "DELETE", `${sampleHost}/${id}`) : call(asHost, "DELETE", `/directory/messages/${id}`);

/**
 * A real backend saves the share's id in the carrier's row. This one has no database, so carriersIn asks the service.
 * @type {(carrierId: string, shareId: string) => Promise<void>}
 */
export const keepShareId = async () => {};

/** @type {(channels: string[]) => Promise<Carrier[]>} It gives the oldest first, from the message's last 100 shares. */
export async function carriersIn(channels) {
  if (!channels.length) return [];
  /** @type {{results: {_id: string, message_id: string, channel_id: string}[]} | null} */
  const page = await call(asHost, "GET", `${api}/shared-links/${message}?include_inactive=true&limit=100`);
  const forwards = (page?.results ?? []).filter((share) => channels.includes(share.channel_id)).toReversed();
  const carriers = forwards.map(async ({ _id: shareId, message_id: id, channel_id: channel }) => {
    const stored = await call(asHost, "GET", `/directory/messages/${encodeURIComponent(id)}`);
    if (!stored || stored.status?.endsWith("deleted")) return [];
    return [{ id, channel, shareId, author: stored.creator_id, text: stored.text || stored.text_models?.[0]?.value || "" }];
  });
  return (await Promise.all(carriers)).flat();
}
