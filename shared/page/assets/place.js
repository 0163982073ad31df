
/**
 * Storage that a browser may deny. A reload is then a new visit.
 * @param {"sessionStorage" | "localStorage"} area
 * @param {string} key
 * @param {unknown} [value] It is stored, if given.
 */
function stored(area, key, value) {
  try {
    if (value !== undefined) window[area].setItem(key, JSON.stringify(value));
    return JSON.parse(window[area].getItem(key) ?? "null");
  } catch {
    return null;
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
  const key = () => withParameter(location.href, "ticket", "");
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const left = arrival?.type === "navigate" ? null : stored("sessionStorage", key());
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
  onLeaving(() => stored("sessionStorage", key(), player.place));
}

/** @param {() => unknown} act It runs whenever the page may be about to go, since a phone gives no later warning. */
function onLeaving(act) {
  document.addEventListener("visibilitychange", () => document.hidden && act());
  addEventListener("pagehide", act);
}
