
const MAX_RENEWALS = 2; // for each source
const PAST_ANY_END_SECONDS = 1e7;
const STUCK_SEEK_MS = 1500;

// It remembers each element, since events go on arriving once the page has been emptied.
const elements = new Map([...document.querySelectorAll("[id]")].map((element) => [element.id, element]));
/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (elements.get(id));

/** @param {number} seconds */
function clock(seconds) {
  const [h, m, s] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor);
  /** @param {number} n */
  const two = (n) => String(n).padStart(2, "0");
  return h ? `${h}:${two(m)}:${two(s)}` : `${m}:${two(s)}`;
}

/**
 * After seeks in quick succession, Chromium may never finish the last. Seeking there again frees it. The waits
 * double, so that a seek which is merely slow can finish.
 * @param {HTMLAudioElement} audio
 */
function retryStuckSeeks(audio) {
  let [wait, timer] = [STUCK_SEEK_MS, 0];
  audio.onseeked = () => (wait = STUCK_SEEK_MS);
  audio.onseeking = () => {
    clearTimeout(timer);
    const target = audio.currentTime;
    timer = setTimeout(() => {
      if (!audio.seeking) return;
      wait *= 2;
      audio.currentTime = target;
    }, wait);
  };
}

/** Takes over from the browser's controls, and outlives the audio's signed URL. */
class Player {
  /** @type {((seconds: number, jumped: boolean) => void)[]} */
  #followers = [];
  #link;
  // The audio element forgets both of these when it fails or loads again.
  #seconds = 0;
  #playing = false;
  // It is not followed until it can play: before that it may start from 0, and iOS may ignore a seek.
  #loading;
  #failure = { seconds: 0, count: 0 };
  #frame = 0;
  #slider = /** @type {HTMLInputElement} */ (byId("position"));
  #audio;
  /** Zero until it is known. */
  #length;
  #sources;
  #source = 0;
  /** @type {Set<number>} The sources that this browser has been able to open. */
  #opened = new Set();
  /** @type {HTMLAudioElement | undefined} */
  #measurer;
  /** @type {number | undefined} The share of the way to seek to, once the length is known. */
  #wanted;

  /**
   * @param {HTMLElement} root
   * @param {LinkCheck} link
   */
  constructor(root, link) {
    this.#link = link;
    const audio = (this.#audio = /** @type {HTMLAudioElement} */ (root.querySelector("audio")));
    this.#length = Number(root.dataset.length) / 1000;
    this.#seconds = audio.currentTime;
    this.#sources = [audio, ...audio.querySelectorAll("source")].map(({ src }) => src.split("#")[0]).filter(Boolean);
    if (audio.src !== this.#sources[0]) audio.src = this.#sources[0];
    this.#loading = audio.readyState < audio.HAVE_FUTURE_DATA;
    if (audio.readyState) this.#opened.add(0);

    audio.onplay = () => {
      this.#setPlaying(!audio.paused); // the event may be older than the last key
      link.isOpen(); // the sound may come from the browser's buffer
    };
    audio.onpause = () => audio.error || this.#setPlaying(!audio.paused);
    audio.ontimeupdate = () => this.#follow();
    audio.onerror = () => this.#recover();
    audio.onloadedmetadata = () => {
      if (!this.#opened.size && this.#seconds >= audio.duration) this.seek(0);
      this.#opened.add(this.#source);
      if (this.#seconds) audio.currentTime = this.#seconds;
      if (!this.#length) this.#measure();
    };
    audio.oncanplay = () => {
      const ahead = audio.currentTime - this.#seconds;
      if (this.#loading && (ahead < -0.1 || ahead > 1)) audio.currentTime = this.#seconds;
      this.#loading = false;
    };
    audio.ondurationchange = () => this.#learnLength(audio.duration);
    retryStuckSeeks(audio);

    this.#slider.oninput = () => {
      if (this.#length) return this.seek(this.#slider.valueAsNumber);
      this.#wanted = this.#slider.valueAsNumber;
      this.#measure();
    };

    audio.controls = false;
    byId("controls").hidden = false;
    this.#setPlaying(!audio.paused);
    this.#show(false);
  }

  /** Where a visitor who came back would want to be. */
  get place() {
    return this.#audio.ended ? 0 : this.#seconds;
  }

  get playing() {
    return this.#playing;
  }

  /** @param {(seconds: number, jumped: boolean) => void} follower */
  onMove(follower) {
    this.#followers.push(follower);
  }

  toggle() {
    if (this.#playing) this.pause();
    else this.play();
  }

  /** @param {number} seconds */
  skip(seconds) {
    this.seek(Math.min(this.#seconds + seconds, this.#length || Infinity));
  }

  play() {
    this.#failure.count = 0;
    byId("failure").hidden = true;
    if (this.#audio.ended) this.seek(0);
    if (this.#audio.error) this.#reload();
    this.#start();
    this.#show(true);
  }

  /** Loads the recording again, which makes the element forget what it has played. */
  renew() {
    this.#reload();
    if (this.#playing) this.#start();
  }

  pause() {
    this.#audio.pause();
    this.#setPlaying(false);
  }

  /** @param {number} seconds */
  seek(seconds) {
    this.#wanted = undefined;
    this.#seconds = Math.max(0, seconds);
    if (this.#hasSource()) this.#audio.currentTime = this.#seconds;
    this.#show(true);
  }

  #hasSource() {
    return this.#audio.readyState > 0 && !this.#audio.error;
  }

  #reload() {
    this.#loading = true;
    this.#audio.src = this.#sources[this.#source];
    this.#audio.load();
  }

  // What a browser records has no length in its header. A second element finds it by seeking past the end.
  #measure() {
    if (this.#measurer) return;
    const measurer = (this.#measurer = new Audio());
    const stop = () => {
      measurer.removeAttribute("src");
      measurer.load();
      this.#measurer = undefined;
    };
    measurer.onerror = stop;
    measurer.ondurationchange = () => {
      if (measurer.duration === Infinity) measurer.currentTime = PAST_ANY_END_SECONDS;
      this.#learnLength(measurer.duration);
      if (this.#length) stop();
    };
    measurer.src = this.#sources[this.#source];
  }

  /** @param {number} seconds */
  #learnLength(seconds) {
    if (!Number.isFinite(seconds) || !seconds) return;
    this.#length = seconds;
    const fact = document.getElementById("length");
    if (fact?.parentElement) [fact.textContent, fact.parentElement.hidden] = [clock(seconds), false];
    if (this.#wanted === undefined) this.#show(false);
    else this.seek(this.#wanted * seconds);
  }

  #start() {
    this.#setPlaying(true);
    this.#audio.play().catch((/** @type {Error} */ error) => {
      if (error.name === "NotAllowedError") this.#setPlaying(false); // other failures reach #recover
    });
  }

  // Loading again goes through the service, which checks the link and signs a new URL.
  #recover() {
    const samePlace = Math.abs(this.#seconds - this.#failure.seconds) < 1;
    this.#failure = { seconds: this.#seconds, count: samePlace ? this.#failure.count + 1 : 1 };
    if (this.#failure.count > MAX_RENEWALS * this.#sources.length) {
      const undecodable = !this.#opened.size || this.#audio.error?.code === MediaError.MEDIA_ERR_DECODE;
      this.#link.explainFailure(this.#sources[0], undecodable);
      this.pause();
      return;
    }
    if (this.#failure.count > 1 || !this.#opened.has(this.#source)) this.#source = (this.#source + 1) % this.#sources.length;
    this.renew();
  }

  /** @param {boolean} playing */
  #setPlaying(playing) {
    this.#playing = playing;
    byId("play").setAttribute("aria-label", playing ? "Pause" : "Play");
    byId("play").classList.toggle("playing", playing);
    cancelAnimationFrame(this.#frame);
    // Words go by faster than timeupdate fires.
    const tick = () => {
      this.#follow();
      this.#frame = requestAnimationFrame(tick);
    };
    if (playing) this.#frame = requestAnimationFrame(tick);
  }

  #follow() {
    // Just after loading again, the element is at 0 until it is put back.
    if (this.#loading || !this.#hasSource() || !this.#audio.currentTime) return;
    this.#seconds = this.#audio.currentTime;
    this.#show(false);
  }

  /** @param {boolean} jumped Whether the transcript scrolls there. */
  #show(jumped) {
    const heard = this.#length ? Math.min(1, this.#seconds / this.#length) : 0;
    byId("heard").style.clipPath = `inset(0 ${(100 - 100 * heard).toFixed(1)}% 0 0)`;
    const elapsed = clock(this.#seconds);
    const spoken = this.#length ? `${elapsed} of ${clock(this.#length)}` : elapsed;
    if (jumped || spoken !== this.#slider.getAttribute("aria-valuetext")) {
      this.#slider.max = String(this.#length || 1);
      this.#slider.value = String(this.#length ? this.#seconds : (this.#wanted ?? 0));
      this.#slider.setAttribute("aria-valuetext", spoken);
      byId("elapsed").textContent = elapsed;
    }
    for (const follower of this.#followers) follower(this.#seconds, jumped);
  }
}
