// Forwards in a chat client: making one, drawing a screen of them with one call, and revoking one.
// It sends only the user's own token. Its markup is #chat in start.html, and backend.js stands in for your product.
import * as backend from "./backend.js";

/** @typedef {{id: string, credentials: Record<string, string>}} User `credentials` is the header that holds their token. */
/** @typedef {{id: string, channel: string, author: string, text: string, shareId: string}} Carrier */
/** @typedef {{creator_id: string, creator_name?: string, name?: string, text: string, audio_url?: string, omits_forward?: boolean}} Preview */
/** @typedef {{_id: string, code?: string, preview?: Preview}} Entry */

/** @type {Record<string, string>} */
const REFUSALS = {
  FORWARDED_MESSAGE_ACCESS_REVOKED: "This forward was revoked.",
  FORWARDED_MESSAGE_EXPIRED: "This forward has expired.",
  BLOCKED_BY_POLICY: "The workspace or the author does not allow this forward.",
  MESSAGE_NOT_FOUND: "The forwarded message was deleted.",
  SHARE_LINK_ACCESS_DENIED: "You have no access to this forward.",
};

/** @type {(within: ParentNode, selector: string) => HTMLElement} */
const find = (within, selector) => /** @type {HTMLElement} */ (within.querySelector(selector));

/**
 * Brings the markup to life, and returns the function that draws it.
 * @param {HTMLElement} root
 * @param {{api: string, signedIn: () => User | null, onChange: () => void}} options `api` ends with the base path.
 */
export function startChat(root, { api, signedIn, onChange }) {
  const channels = [...root.querySelectorAll("section")];
  const notice = find(root, "[role=alert]");
  let drawings = 0;

  /** @type {(user: User, method: string, path: string, body: object) => Promise<any>} */
  async function call(user, method, path, body) {
    const headers = { ...user.credentials, "Content-Type": "application/json" };
    const reply = await fetch(api + path, { method, headers, body: JSON.stringify(body) });
    if (!reply.ok) throw new Error((await reply.json()).message);
    return reply.status === 204 ? null : reply.json();
  }

  /** @type {(user: User, messageId: string, channel: string, comment: string) => Promise<void>} */
  async function forward(user, messageId, channel, comment) {
    // A message can be forwarded in a carrier only once, even after a revoke, so each forward gets a new one.
    const carrierId = await backend.send(user, channel, comment);
    const terms = { shared_message_id: messageId, share_type: "forward", access_type: "forward", message_id: carrierId };
    const share = await call(user, "POST", "", terms).catch(async (refusal) => {
      await backend.unsend(user, carrierId);
      throw refusal;
    });
    await backend.keepShareId(carrierId, share._id);
  }

  async function draw() {
    const drawing = ++drawings;
    const user = signedIn();
    const open = user ? backend.channelsOf(user) : [];
    /** @type {{channel: string, item: HTMLElement}[]} */
    const bubbles = [];
    let problem = "";
    try {
      const carriers = await backend.carriersIn(open);
      if (user && carriers.length) {
        /** @type {Entry[]} in the order asked, for up to 100 ids */
        const entries = await call(user, "POST", "/previews", { share_link_ids: carriers.map(({ shareId }) => shareId) });
        bubbles.push(...carriers.map((carrier, i) => ({ channel: carrier.channel, item: bubble(user, carrier, entries[i]) })));
      }
    } catch (error) {
      problem = `Could not load the forwards: ${/** @type {Error} */ (error).message}`;
    }
    if (drawing !== drawings) return; // a later drawing, perhaps for another user, has begun
    notice.textContent = problem;
    for (const section of channels) {
      const closed = !open.includes(section.id);
      find(section, ".closed").textContent = !closed ? "" : user ? `${user.id} is not in this channel.` : "Sign in to see this channel.";
      find(section, "form").hidden = closed;
      find(section, "ol").replaceChildren(...bubbles.filter(({ channel }) => channel === section.id).map(({ item }) => item));
    }
  }

  /** @type {(user: User, carrier: Carrier, entry: Entry) => HTMLElement} */
  function bubble(user, carrier, { _id, code = "", preview }) {
    const item = find(document.importNode(/** @type {HTMLTemplateElement} */ (find(root, "template")).content, true), "li");
    find(item, ".sender").textContent = carrier.author;
    find(item, ".comment").textContent = carrier.text;
    if (!preview) {
      find(item, "blockquote").replaceChildren(REFUSALS[code] ?? "This forward is not available.");
      find(item, "blockquote").className = "refused";
      return item;
    }
    find(item, ".source").textContent = [preview.creator_name ?? preview.creator_id, preview.name].filter(Boolean).join(" · ");
    find(item, ".words").textContent = preview.text;
    find(item, ".omission").hidden = !preview.omits_forward;

    const audio = find(item, "audio");
    if (preview.audio_url) audio.setAttribute("src", preview.audio_url); // it carries its own ticket
    else audio.remove();
    // The forward may have ended since it was drawn, or the ticket run out.
    audio.addEventListener("error", () => act("play", () => Promise.reject(new Error("the recording did not load."))));

    const revoke = find(item, "button");
    revoke.hidden = user.id !== carrier.author && user.id !== preview.creator_id;
    revoke.addEventListener("click", () => act("revoke", () => call(user, "PUT", "/revoke-access", { share_link_id: _id })));
    return item;
  }

  /** @type {(verb: string, action: () => Promise<void>) => Promise<void>} */
  async function act(verb, action) {
    const refusal = await action().then(() => null, (/** @type {Error} */ error) => error);
    await draw();
    onChange();
    if (!refusal) return;
    notice.textContent = `Could not ${verb}: ${refusal.message}`;
    notice.scrollIntoView({ block: "nearest" });
  }

  for (const section of channels) {
    const form = /** @type {HTMLFormElement} */ (find(section, "form"));
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const user = signedIn();
      if (!user || form.ariaBusy) return; // a double click makes one forward
      form.ariaBusy = "true";
      await act("forward", () => forward(user, form.message.value, section.id, form.comment.value).then(() => form.reset()));
      form.ariaBusy = null;
    });
  }
  return draw;
}
