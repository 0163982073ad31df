// The bar at the top of the page, which alone says whose credentials the explorer and the chat send.

/** @import {User} from "./chat.js" */

const bar = /** @type {HTMLFormElement} */ (document.getElementById("identity"));
const ownFields = /** @type {HTMLElement} */ (document.getElementById("own"));
const verdict = /** @type {HTMLElement} */ (bar.querySelector("[role=status]"));

/** @type {string} Whom the service takes the chosen credentials for, once that is known. */
let userId = "";
let choices = 0;

/** @returns {Record<string, string>} the headers of the choice that is shown */
export function credentials() {
  const chosen = bar.user.value;
  const field = /** @type {HTMLInputElement | null} */ (document.getElementById(`token-${chosen}`));
  const token = field?.value.trim().replace(/^bearer\s+/i, "");
  if (!token) return {};
  return chosen === "own" && bar.asKey.checked ? { "x-api-key": token } : { Authorization: `Bearer ${token}` };
}

/** @returns {User | null} */
export const signedIn = () => (userId ? { id: userId, credentials: credentials() } : null);

/** @returns {Promise<{id: string, words: string}>} */
async function identifyOwn() {
  const headers = credentials();
  if (!Object.keys(headers).length) return { id: "", words: "No token is sent until you paste one." };
  try {
    const reply = await fetch("/_dev/whoami", { headers });
    const { user_id: id = "", host, message } = await reply.json();
    if (!reply.ok) return { id, words: `It is sent, but not accepted: ${message}` };
    return { id, words: host ? "It is the host's." : `It belongs to ${id || "no user"}.` };
  } catch (error) {
    return { id: "", words: `Could not check it: ${/** @type {Error} */ (error).message}` };
  }
}

/** @param {() => void} onChange is called at the start too. */
export function startIdentity(onChange) {
  async function choose() {
    const choice = ++choices;
    const own = bar.user.value === "own";
    ownFields.hidden = !own;
    userId = own ? "" : bar.user.value;
    onChange();
    if (!own) return;
    verdict.textContent = "Checking…";
    const { id, words } = await identifyOwn();
    if (choice !== choices) return;
    userId = id;
    verdict.textContent = words;
    onChange();
  }
  bar.addEventListener("input", choose);
  bar.addEventListener("submit", (event) => event.preventDefault());
  // What is scrolled to must not end up under the bar, whose height varies.
  new ResizeObserver(() => (document.documentElement.style.scrollPaddingTop = `${bar.offsetHeight + 8}px`)).observe(bar);
  choose();
}
