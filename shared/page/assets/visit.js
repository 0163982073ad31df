
const READ_MS = 3000;
const REPORT_GAP_MS = 10_000;
const VISIT_MS = 12 * 3600_000; // as long as a ticket lasts

/** Counts one view, and reports how much has been played. The tab remembers both over a reload. */
class Visit {
  #state = { until: 0, ticket: "", played: /** @type {number[][]} */ ([]), reported: 0 };
  #countURL = "";
  #progressURL = "";
  #reportedAt = -Infinity;
  #timer = 0;

  /** @param {DOMStringMap} urls With no count, the progress URL has its ticket already. */
  constructor({ count = "", progress = "" }) {
    [this.#countURL, this.#progressURL] = [count, progress];
    this.#store((key) => Object.assign(this.#state, JSON.parse(sessionStorage.getItem(key) ?? "{}")));
  }

  async count() {
    if (!this.#countURL || this.#state.until > Date.now()) return;
    this.#state = { until: Date.now() + VISIT_MS, ticket: "", played: [], reported: 0 };
    this.#save();
    // With no reply, the view may have been counted all the same.
    const reply = await fetch(this.#countURL, { method: "POST", keepalive: true }).catch(() => {});
    if (!reply) return;
    if (reply.ok) this.#state.ticket = (await reply.json()).ticket;
    else this.#state.until = 0;
    this.#save();
  }

  /** @param {Element} content */
  countOnceRead(content) {
    let [left, since, timer, onScreen] = [READ_MS, 0, 0, false];
    const update = () => {
      clearTimeout(timer);
      if (since) left -= performance.now() - since;
      since = onScreen && !document.hidden ? performance.now() : 0;
      if (since) timer = setTimeout(() => this.count(), left);
    };
    document.addEventListener("visibilitychange", update);
    // An embed can be far down a visible page.
    new IntersectionObserver((changes) => {
      onScreen = changes[changes.length - 1].isIntersecting;
      update();
    }).observe(content);
  }

  /** @param {HTMLAudioElement} audio */
  follow(audio) {
    const report = () => this.#report(audio);
    audio.addEventListener("playing", () => this.count().then(() => audio.paused && report()));
    audio.addEventListener("timeupdate", () => {
      // The gaps grow with what has been heard, so that an hour takes about ten calls.
      const heard = this.#heard(audio);
      if (heard > this.#state.reported) this.#timer ||= setTimeout(report, Math.max(REPORT_GAP_MS, heard));
    });
    audio.addEventListener("pause", () => performance.now() - this.#reportedAt > REPORT_GAP_MS && report());
    audio.addEventListener("ended", report);
    document.addEventListener("visibilitychange", () => document.hidden && report());
    addEventListener("pagehide", report);
  }

  /**
   * A stretch counts once, however often it is played. The element forgets its own when it loads again.
   * @param {HTMLAudioElement} audio
   */
  #heard({ played }) {
    const stretches = Array.from({ length: played.length }, (_, i) => [played.start(i), played.end(i)]);
    /** @type {number[][]} */
    const joined = [];
    for (const [start, end] of [...stretches, ...this.#state.played].sort((a, b) => a[0] - b[0])) {
      const last = joined[joined.length - 1];
      if (last && start <= last[1]) last[1] = Math.max(last[1], end);
      else joined.push([start, end]);
    }
    this.#state.played = joined;
    return Math.round(1000 * joined.reduce((sum, [start, end]) => sum + end - start, 0));
  }

  /** @param {HTMLAudioElement} audio */
  #report(audio) {
    clearTimeout(this.#timer);
    this.#timer = 0;
    const [heard, state] = [this.#heard(audio), this.#state];
    if (!this.#progressURL || heard <= state.reported || (this.#countURL && !state.ticket)) return;
    [state.reported, this.#reportedAt] = [heard, performance.now()];
    this.#save();
    const url = this.#progressURL + (this.#countURL && `?ticket=${state.ticket}`);
    fetch(url, { method: "POST", body: JSON.stringify({ heard_ms: heard }), keepalive: true })
      .then(({ status }) => status < 429, () => false)
      .then((settled) => settled || (state.reported = 0));
  }

  #save() {
    this.#store((key) => sessionStorage.setItem(key, JSON.stringify(this.#state)));
  }

  /** @param {(key: string) => void} use */
  #store(use) {
    try {
      use(this.#countURL || this.#progressURL);
    } catch {
      // A browser may deny storage. A reload is then a new visit.
    }
  }
}
