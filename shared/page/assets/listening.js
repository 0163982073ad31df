
/** @typedef {number[][]} Stretches Each is a start and an end, in seconds. */
/** @typedef {Record<string, {played: Stretches, place: number}>} Listened It has an entry for each recording. */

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

/** @param {Listened} listened A stretch counts once, however often it was played. */
function millisecondsOf(listened) {
  const stretches = Object.values(listened).flatMap(({ played }) => played);
  return Math.round(1000 * stretches.reduce((sum, [start, end]) => sum + end - start, 0));
}

/** What this page has played of its recording. */
class Listening {
  /** @type {Stretches} */
  #played = [];
  /** @type {number | undefined} */
  #addedPlace;
  #audio;
  #recording;

  /**
   * @param {Player} player
   * @param {HTMLAudioElement} audio
   * @param {string} recording
   */
  constructor(player, audio, recording) {
    this.player = player;
    this.#audio = audio;
    this.#recording = recording;
    audio.addEventListener("timeupdate", () => this.#note()); // the element forgets when it loads again
  }

  /** @param {Listened} listened It may hold what other tabs have played, and a place that is newer than an idle tab's. */
  addTo(listened) {
    this.#note();
    if (!this.#played.length) return;
    const { played = [], place = 0 } = listened[this.#recording] ?? {};
    const idle = this.player.place === this.#addedPlace;
    this.#addedPlace = this.player.place;
    listened[this.#recording] = { played: union([...played, ...this.#played]), place: idle ? place : this.player.place };
  }

  startAfresh() {
    this.player.renew();
    this.#played = [];
  }

  #note() {
    const { played } = this.#audio;
    this.#played = union([...this.#played, ...Array.from({ length: played.length }, (_, i) => [played.start(i), played.end(i)])]);
  }
}
