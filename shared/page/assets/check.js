
/** @param {Response | void} reply */
const isRefusal = (reply) => !!reply && [401, 403, 404].includes(reply.status);

/**
 * Whether the service answers with a redirect, which is not followed.
 * @param {string} url
 */
const redirects = (url) =>
  fetch(url, { method: "HEAD", redirect: "manual" }).then(({ type }) => type === "opaqueredirect", () => false);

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
    const reply = await fetch(this.#url, { method: "HEAD" }).catch(() => {});
    if (isRefusal(reply)) this.#showNotice();
    return !!reply?.ok;
  }

  /**
   * A browser reports a refusal, a lost connection and a format that it lacks as the same error.
   * @param {string} source
   * @param {boolean} undecodable
   */
  async explainFailure(source, undecodable) {
    const isOpen = await this.isOpen();
    if (!isOpen && (await this.#answersUnreadably())) this.#showNotice();
    const unsupported = isOpen && undecodable && (await redirects(source));
    if (!document.body.firstChild) return;
    byId("unsupported").hidden = !unsupported;
    byId("unreachable").hidden = unsupported;
    byId("failure").hidden = false;
  }

  // The service's CORS setting may keep its answer from a sandbox. Only loading the page again can then tell.
  async #answersUnreadably() {
    /** @param {RequestMode} mode */
    const answers = (mode) => fetch(this.#url, { method: "HEAD", mode }).then(() => true, () => false);
    return sandboxed && !(await answers("cors")) && answers("no-cors");
  }

  #showNotice() {
    if (!document.body.firstChild) return;
    this.beforeNotice();
    emptyThePage();
    location.reload();
  }
}
