
const VISIT_MS = 12 * 3600_000; // as long as a ticket lasts
// Reports start early and thin out. The longest gap is the most that is lost when a link ends.
const [FIRST_GAP_MS, LONGEST_GAP_MS] = [3000, 30_000];
const MAX_RETRIES = 6;
const VIEW_PREFIX = "sharelinks view ";

/** @typedef {number[][]} Stretches Each is a start and an end, in seconds. */

/** @param {Stretches} stretches */
function union(stretches) {
  /** @type {Stretches} */
  const joined = [];
  for (const [start, end] of stretches.sort((a, b) => a[0] - b[0])) {
    const last = joined[joined.length - 1];
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else joined.push([start, end]);
  }
  return joined;
}

/**
 * @param {string} url
 * @param {object} body It goes as plain text, which needs no preflight.
 */
const post = (url, body) => fetch(url, { method: "POST", body: JSON.stringify(body), keepalive: true }).catch(() => {});

/** Counts one view, and reports how much has been played. */
class Visit {
  #state = {
    until: Date.now() + VISIT_MS,
    /** The idempotency key of the view, once it is to be counted. */
    key: "",
    ticket: "",
    /** @type {Record<string, {played: Stretches, place: number} | undefined>} */
    recordings: {},
    /** What the service has acknowledged for this view, and for earlier ones. */
    reported: 0,
    earlier: 0,
  };
  #page;
  #link;
  /** @type {Player | undefined} */
  #player;
  #opening = false;
  #sent = { heard: 0, at: -Infinity };
  #failures = 0;
  #timer = 0;
  /** Adds what this page has played to the state. */
  #notePlayed = () => {};

  /**
   * @param {DOMStringMap} page With no count, its progress URL has a ticket already.
   * @param {LinkCheck} link
   */
  constructor(page, link) {
    this.#page = page;
    this.#link = link;
    this.#load();
    if (page.view) forgetLapsedViews();
    addEventListener("online", () => this.#send());
    this.#send(); // whatever the last page had no reply to
  }

  count() {
    if (!this.#page.count) return;
    if (!this.#state.key || this.#state.until < Date.now()) this.#needTicket();
    this.#open();
  }

  /** @param {string} recording */
  placeIn(recording) {
    return this.#page.view ? (this.#state.recordings[recording]?.place ?? 0) : 0;
  }

  /**
   * @param {Player} player
   * @param {HTMLAudioElement} audio
   * @param {string} recording
   */
  follow(player, audio, recording) {
    this.#player = player;
    /** @type {Stretches} A stretch counts once, however often it is played. */
    let played = [];
    this.#notePlayed = () => {
      const { played: ranges } = audio; // which it forgets when it loads again
      const stretches = Array.from({ length: ranges.length }, (_, i) => [ranges.start(i), ranges.end(i)]);
      played = union([...stretches, ...played, ...(this.#state.recordings[recording]?.played ?? [])]);
      if (played.length) this.#state.recordings[recording] = { played, place: player.place };
    };
    audio.addEventListener("playing", () => this.count());
    audio.addEventListener("timeupdate", () => {
      this.#notePlayed();
      if (!audio.paused) this.#sendIn(Math.min(Math.max(FIRST_GAP_MS, this.#heard()), LONGEST_GAP_MS) / audio.playbackRate);
    });
    audio.addEventListener("pause", () => performance.now() - this.#sent.at > FIRST_GAP_MS && this.#report());
    audio.addEventListener("ended", () => this.#report());
    onLeaving(() => this.#send());
  }

  /** @param {number} ms */
  #sendIn(ms) {
    if (this.#timer) return;
    this.#timer = setTimeout(() => {
      this.#timer = 0;
      if (!this.#send() && this.#player?.playing) this.#link.isOpen(); // as a report would have shown
    }, ms);
  }

  #retry() {
    if (++this.#failures <= MAX_RETRIES) this.#sendIn(1000 * 2 ** this.#failures);
  }

  /** It returns whether a report went. */
  #send() {
    this.#open();
    return this.#report();
  }

  // With the same key, the new ticket is for the same view.
  #needTicket() {
    const state = this.#state;
    if (!state.key || state.until < Date.now()) {
      const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
      Object.assign(state, { key, until: Date.now() + VISIT_MS, earlier: state.earlier + state.reported, reported: 0 });
    }
    state.ticket = "";
    this.#save();
  }

  async #open() {
    const url = this.#page.count ?? this.#page.reopen;
    if (!url || !this.#state.key || this.#state.ticket || this.#opening) return;
    this.#opening = true;
    const reply = await post(url, { idempotency_key: this.#state.key });
    const { ticket = "" } = (await reply?.json().catch(() => {})) ?? {};
    this.#opening = false;
    this.#state.ticket = ticket;
    this.#save();
    if (isRefusal(reply)) this.#link.isOpen();
    else if (!ticket) this.#retry();
    else if (this.#failures <= MAX_RETRIES && (this.#failures || !this.#player?.playing)) this.#report();
  }

  #heard() {
    const stretches = Object.values(this.#state.recordings).flatMap((recording) => recording?.played ?? []);
    return Math.round(1000 * stretches.reduce((sum, [start, end]) => sum + end - start, 0)) - this.#state.earlier;
  }

  /** It returns whether there was anything to report. */
  #report() {
    this.#load();
    this.#notePlayed();
    const [heard, { key, ticket, reported }, { progress, count }] = [this.#heard(), this.#state, this.#page];
    if (heard) this.#save();
    if (!progress || heard <= Math.max(reported, this.#sent.heard) || ((count || key) && !ticket)) return false;
    this.#sent = { heard, at: performance.now() };
    post(ticket ? withParameter(progress, "ticket", ticket) : progress, { heard_ms: heard }).then((reply) => this.#settle(reply, heard));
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
