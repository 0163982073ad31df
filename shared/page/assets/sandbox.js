
const sandboxed = origin === "null";

/**
 * @param {string} address
 * @param {string} target
 */
function opens(address, target) {
  try {
    return !!open(address, target);
  } catch {
    return false; // as Firefox refuses
  }
}

// A sandbox may forbid new tabs. The link out of an embed then takes whatever way is left.
document.querySelector("a[data-out]")?.addEventListener("click", (event) => {
  if (!sandboxed) return;
  event.preventDefault();
  const { href } = /** @type {HTMLAnchorElement} */ (event.currentTarget);
  const secret = /secret=(\w+)/.exec(location.hash)?.[1];
  if (secret) parent.postMessage({ message: "link", value: href, secret }, "*"); // WordPress follows it
  else if (opens(href, "_blank")) return;
  else opens(href, "_top");
  const field = Object.assign(document.createElement("input"), { value: href, readOnly: true });
  const offer = Object.assign(document.createElement("label"), { id: "way-out" });
  offer.append("Copy this address into a new tab", field);
  document.getElementById(offer.id)?.remove();
  document.querySelector("main")?.append(offer);
  field.focus();
  field.select();
});
