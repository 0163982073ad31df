
/** @param {Response | void} reply */
const isRefusal = (reply) => !!reply && [401, 403, 404].includes(reply.status);

/**
 * It follows no redirect, and gives nothing if there is no reply that may be read.
 * @param {string} url
 */
const head = (url) => fetch(url, { method: "HEAD", redirect: "manual" }).catch(() => {});

/** @param {Response | void} reply */
const isRedirect = (reply) => reply?.type === "opaqueredirect";

/** Asks the service whether the link is still open, and gives way to its notice if not. */
class LinkCheck {
  /** @type {() => void} */
  beforeNotice = () => {};
  #url;

  /** @param {string} query */
  constructor(query) {
    this.#url = location.pathname + query;
  }

  /** It gives false if the service could not say, too. */
  async isOpen() {
    const reply = await head(this.#url);
    if (isRefusal(reply)) this.#showNotice();
    return !!reply?.ok;
  }

  /**
   * A browser reports a refusal, a lost connection and a format that it lacks as the same error.
   * @param {string} source
   * @param {boolean} undecodable
   */
  async explainFailure(source, undecodable) {
    const reply = await head(source);
    // The service's CORS setting may keep its answer from a sandbox. Only loading the page again can then tell.
    const unreadable = !reply && sandboxed && (await fetch(this.#url, { method: "HEAD", mode: "no-cors" }).catch(() => {}));
    if (isRefusal(reply) || unreadable) return this.#showNotice();
    let cause = reply?.status ? "unavailable" : "unreachable";
    if (isRedirect(reply) && undecodable) cause = "unsupported";
    for (const text of byId("failure").querySelectorAll("span")) text.hidden = text.id !== cause;
    byId("failure").hidden = false;
  }

  // If only the recording has been replaced, this shows the message as it now is.
  #showNotice() {
    if (!document.body.firstChild) return;
    this.beforeNotice();
    emptyThePage();
    location.reload();
  }
}
