// Keeps the list of events current.

const SHORTEST_PAUSE_MS = 2000;
const LONGEST_PAUSE_MS = 30_000;

const list = /** @type {HTMLElement} */ (document.getElementById("events"));
const rows = /** @type {HTMLElement} */ (list.querySelector("tbody"));
let askings = 0;
let shownAsking = 0;

/** Stands for all that is listed, since events are only ever added. */
export const newestEvent = () => rows.firstElementChild?.outerHTML;

/** Tells whether the stack answered. Rows that are already there stay, with their focus and selection. */
export async function refreshEvents() {
  const asking = ++askings;
  const html = await fetch("/_dev/events.html", { signal: AbortSignal.timeout(LONGEST_PAUSE_MS) })
    .then((reply) => (reply.ok ? reply.text() : null))
    .catch(() => null);
  if (asking < shownAsking) return true; // a later request overtook it
  shownAsking = asking;
  /** @type {HTMLElement} */ (document.getElementById("events-stalled")).hidden = html !== null;
  if (html === null) return false;

  const fresh = new DOMParser().parseFromString(html, "text/html");
  const missing = new Map([...fresh.querySelectorAll("tbody tr")].map((row) => [row.outerHTML, row]));
  for (const row of rows.querySelectorAll("tr")) if (!missing.delete(row.outerHTML)) row.remove();
  rows.prepend(...missing.values());
  const [note, freshNote] = [list, fresh].map((within) => /** @type {HTMLElement} */ (within.querySelector("p")));
  if (!note.isEqualNode(freshNote)) note.replaceWith(freshNote);
  return true;
}

/** Asks one request at a time, not at all from a hidden tab, and ever less often while the stack is stopped. */
export function pollEvents(pause = SHORTEST_PAUSE_MS) {
  setTimeout(async () => {
    const failed = !document.hidden && !(await refreshEvents());
    pollEvents(failed ? Math.min(pause * 2, LONGEST_PAUSE_MS) : SHORTEST_PAUSE_MS);
  }, pause);
}
