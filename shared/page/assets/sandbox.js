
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

/** @param {string} address */
function offerToCopy(address) {
  const field = Object.assign(document.createElement("input"), { value: address, readOnly: true });
  const offer = Object.assign(document.createElement("label"), { id: "way-out" });
  offer.append("Copy this address into a new tab", field);
  document.querySelector("main")?.append(offer);
  field.focus();
  field.select();
  return field;
}

// A tab that a sandbox opens is in that sandbox too, which may forbid forms.
if (sandboxed && document.forms.length) offerToCopy(location.href);

// A sandbox may forbid new tabs. The link out of an embed then takes whatever way is left.
document.querySelector("a[data-out]")?.addEventListener("click", (event) => {
  if (!sandboxed) return;
  event.preventDefault();
  const { href } = /** @type {HTMLAnchorElement} */ (event.currentTarget);
  const secret = /secret=(\w+)/.exec(location.hash)?.[1];
  if (secret) parent.postMessage({ message: "link", value: href, secret }, "*"); // WordPress follows it
  else if (opens(href, "_blank")) return;
  else opens(href, "_top");
  const field = offerToCopy(href);
  field.onblur = () => field.parentElement?.remove();
});
