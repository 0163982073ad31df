
const VISIT_MS = 12 * 3600_000; // as long as a ticket lasts
// Reports start early and thin out. The longest gap is the most that is lost when a link ends.
const [FIRST_GAP_MS, LONGEST_GAP_MS] = [3000, 30_000];
const MAX_RETRIES = 6;
const VIEW_PREFIX = "sharelinks view ";

/**
 * @param {string} url
 * @param {object} body It goes as plain text, which needs no preflight.
 */
const post = (url, body) => fetch(url, { method: "POST", body: JSON.stringify(body), keepalive: true }).catch(() => {});

const newVisitState = () => ({
  until: Date.now() + VISIT_MS,
  /** The idempotency key of the view, once it is to be counted. */
  key: "",
  ticket: "",
  /** @type {Listened} */
  listened: {},
  /** How much of that the service has acknowledged for this view, and for one that came before it. */
  reported: 0,
  earlier: 0,
});

/** Counts one view, and reports how much has been played. */
class Visit {
  #state = newVisitState();
  #page;
  #link;
  /** @type {Listening | undefined} */
  #listening;
  #opening = false;
  #sent = { heard: 0, at: -Infinity };
  #failures = 0;
  #timer = 0;

  /**
   * @param {DOMStringMap} page It has a view, and a ticket in its progress URL, if the visitor came with a ticket.
   * @param {LinkCheck} link
   */
  constructor(page, link) {
    this.#page = { ...page };
    this.#link = link;
    this.#load();
    addEventListener("online", () => this.#catchUp());
    this.#catchUp(); // on whatever the last page had no reply to
  }

  count() {
    if (!this.#page.count) return;
    if (!this.#state.key || this.#state.until < Date.now()) this.#needTicket();
    this.#open();
  }

  /** @param {string} recording */
  placeIn(recording) {
    return this.#page.view ? (this.#state.listened[recording]?.place ?? 0) : 0;
  }

  /**
   * @param {Listening} listening
   * @param {HTMLAudioElement} audio
   */
  follow(listening, audio) {
    this.#listening = listening;
    audio.addEventListener("playing", () => this.count());
    audio.addEventListener("timeupdate", () => {
      const gap = Math.min(Math.max(FIRST_GAP_MS, this.#heard()), LONGEST_GAP_MS);
      if (!audio.paused) this.#catchUpIn(gap / audio.playbackRate);
    });
    audio.addEventListener("pause", () => performance.now() - this.#sent.at > FIRST_GAP_MS && this.#report());
    audio.addEventListener("ended", () => this.#report());
    onLeaving(() => this.#catchUp());
  }

  /** Sends whatever the service lacks, and returns whether that was a report. */
  #catchUp() {
    this.#open();
    return this.#report();
  }

  /** @param {number} ms */
  #catchUpIn(ms) {
    if (this.#timer) return;
    this.#timer = setTimeout(() => {
      this.#timer = 0;
      if (!this.#catchUp() && this.#listening?.player.playing) this.#link.isOpen(); // as a report would have shown
    }, ms);
  }

  #retry() {
    if (++this.#failures <= MAX_RETRIES) this.#catchUpIn(1000 * 2 ** this.#failures);
  }

  // With the same key, the new ticket is for the same view.
  #needTicket() {
    if (this.#state.until < Date.now()) {
      if (this.#state.key || this.#page.view) this.#listening?.startAfresh();
      this.#state = newVisitState();
    }
    const state = this.#state;
    if (this.#page.view) {
      // That view's key is not ours, so this tab goes on with a view of its own.
      this.#page = { count: this.#page.reopen, progress: this.#page.progress };
      [state.earlier, state.reported] = [state.reported, 0];
    }
    state.key ||= crypto.getRandomValues(new Uint32Array(4)).join("-");
    state.ticket = "";
    this.#save();
  }

  async #open() {
    const [{ count }, { key }] = [this.#page, this.#state];
    if (!count || !key || this.#state.ticket || this.#opening) return;
    this.#opening = true;
    const reply = await post(count, { idempotency_key: key });
    const { ticket = "" } = (await reply?.json().catch(() => {})) ?? {};
    this.#opening = false;
    this.#state.ticket = ticket;
    this.#save();
    if (isRefusal(reply)) this.#link.isOpen();
    else if (!ticket) this.#retry();
    else if (!this.#listening?.player.playing && this.#failures <= MAX_RETRIES) this.#report(); // no later one is due
  }

  #heard() {
    return millisecondsOf(this.#state.listened) - this.#state.earlier;
  }

  /** It returns whether there was anything to report. */
  #report() {
    this.#load();
    this.#listening?.addTo(this.#state.listened);
    const [heard, { ticket, reported }, { progress, view }] = [this.#heard(), this.#state, this.#page];
    if (heard) this.#save();
    const isNews = heard > Math.max(reported, this.#sent.heard);
    if (!progress || !isNews || !(view || ticket)) return false;
    this.#sent = { heard, at: performance.now() };
    post(view ? progress : withParameter(progress, "ticket", ticket), { heard_ms: heard }).then((reply) => this.#settle(reply, heard));
    return true;
  }

  /**
   * @param {Response | void} reply
   * @param {number} heard
   */
  async #settle(reply, heard) {
    this.#sent.heard = 0;
    if (reply?.ok) {
      this.#load();
      [this.#failures, this.#state.reported] = [0, Math.max(heard, this.#state.reported)];
      this.#save();
    } else if (isRefusal(reply) && (await this.#link.isOpen())) {
      this.#failures++;
      this.#needTicket(); // a lock has come and gone, and voided the old one
      this.#open();
    } else {
      this.#retry();
    }
  }

  // A view that the page counts is its tab's. One that came with a ticket is shared by all the browser's tabs.
  /** @param {object} [state] */
  #store(state) {
    const { view, count } = this.#page;
    return view ? stored("localStorage", VIEW_PREFIX + view, state) : count && stored("sessionStorage", count, state);
  }

  #load() {
    const state = this.#store();
    if (state?.until > Date.now()) Object.assign(this.#state, state);
  }

  #save() {
    this.#store(this.#state);
  }
}

function forgetLapsedViews() {
  try {
    for (const key of Object.keys(localStorage)) {
      if (key.startsWith(VIEW_PREFIX) && stored("localStorage", key)?.until < Date.now()) localStorage.removeItem(key);
    }
  } catch {
    // A browser that denies storage has none.
  }
}
