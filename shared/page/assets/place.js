
/**
 * Where storage is denied, as in a sandbox, the history's entry stands in for it.
 * @param {"sessionStorage" | "localStorage"} area
 * @param {string} key
 * @param {unknown} [value] It is stored, if given.
 */
function stored(area, key, value) {
  try {
    if (value !== undefined) window[area].setItem(key, JSON.stringify(value));
    return JSON.parse(window[area].getItem(key) ?? "null");
  } catch {
    if (value !== undefined) history.replaceState({ ...history.state, [key]: value }, "");
    return history.state?.[key] ?? null;
  }
}

/**
 * @param {string} address
 * @param {string} name
 * @param {string | number} value The parameter is removed if this is empty or 0.
 */
function withParameter(address, name, value) {
  const url = new URL(address, location.href);
  if (value) url.searchParams.set(name, String(value));
  else url.searchParams.delete(name);
  return url.href;
}

/**
 * Starts the player where the visitor left this page, or else at the address's time, or else where another tab of
 * the same view stopped. From then on, the links to other languages and out of an embed follow it.
 * @param {Player} player
 * @param {number} inOtherTab
 */
function keepPlace(player, inOtherTab) {
  const key = location.pathname + (top === self ? "" : location.search); // a site may embed two moments of one message
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const left = arrival?.type === "navigate" ? null : stored("sessionStorage", key);
  const asked = new URLSearchParams(location.search).has("t") ? Number(byId("player").dataset.start) / 1000 : inOtherTab;
  const start = left ?? asked;

  let linked = -1;
  player.onMove(() => {
    if (linked === Math.floor(player.place)) return;
    linked = Math.floor(player.place);
    for (const link of document.querySelectorAll(".languages a, a[data-out]")) {
      link.setAttribute("href", withParameter(String(link.getAttribute("href")), "t", linked));
    }
  });
  if (start || asked) player.seek(start);
  let kept = -1; // a page that comes out of the back/forward cache leaves a second time, with an old place
  const keep = () => player.place === kept || stored("sessionStorage", key, (kept = player.place));
  onLeaving(keep);
  addEventListener("beforeunload", keep); // any later is too late for the history
}

/** @param {() => unknown} act It runs whenever the page may be about to go, since a phone gives no later warning. */
function onLeaving(act) {
  document.addEventListener("visibilitychange", () => document.hidden && act());
  addEventListener("pagehide", act);
}
