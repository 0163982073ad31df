const RATES = [1, 1.25, 1.5, 2];
const MAX_RENEWALS = 2; // for each source
const PAST_ANY_END_SECONDS = 1e7;
/** @type {Record<string, number | undefined>} */
const KEY_SECONDS = { ArrowLeft: -5, ArrowDown: -5, ArrowRight: 5, ArrowUp: 5 };

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {number} seconds */
function clock(seconds) {
  const [h, m, s] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor);
  /** @param {number} n */
  const two = (n) => String(n).padStart(2, "0");
  return h ? `${h}:${two(m)}:${two(s)}` : `${m}:${two(s)}`;
}

/** Takes over from the browser's controls, and outlives the audio's signed URL. */
class Player {
  /** @type {(seconds: number, jumped: boolean) => void} */
  onMove = () => {};
  // The audio element forgets both of these when it fails or loads again.
  #seconds = 0;
  #playing = false;
  // It can start from 0 before it says that it has loaded, and is not followed until then.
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

  /** @param {HTMLElement} root */
  constructor(root) {
    const audio = (this.#audio = /** @type {HTMLAudioElement} */ (root.querySelector("audio")));
    this.#length = Number(root.dataset.length) / 1000;
    this.#seconds = audio.currentTime;
    this.#sources = [audio, ...audio.querySelectorAll("source")].map(({ src }) => src.split("#")[0]).filter(Boolean);
    if (audio.src !== this.#sources[0]) audio.src = this.#sources[0];
    this.#loading = !audio.readyState;
    if (audio.readyState) this.#opened.add(0);

    audio.onplay = () => this.#setPlaying(true);
    audio.onpause = () => audio.error || this.#setPlaying(false);
    audio.ontimeupdate = () => this.#follow();
    audio.onerror = () => this.#recover();
    audio.onloadedmetadata = () => {
      this.#loading = false;
      this.#opened.add(this.#source);
      if (this.#seconds) audio.currentTime = this.#seconds;
      if (!this.#length) this.#measure();
    };
    audio.ondurationchange = () => this.#learnLength(audio.duration);

    byId("play").onclick = () => (this.#playing ? this.pause() : this.play());
    byId("speed").onclick = () => {
      const rate = RATES[(RATES.indexOf(audio.playbackRate) + 1) % RATES.length];
      audio.defaultPlaybackRate = audio.playbackRate = rate;
      byId("rate").textContent = `${rate}×`;
    };
    this.#slider.oninput = () => {
      if (this.#length) return this.seek(this.#slider.valueAsNumber);
      this.#wanted = this.#slider.valueAsNumber;
      this.#measure();
    };
    this.#slider.onkeydown = (event) => {
      const step = KEY_SECONDS[event.key];
      if (!step || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.seek(Math.min(this.#seconds + step, this.#length || Infinity));
    };

    audio.controls = false;
    byId("controls").hidden = false;
    this.#setPlaying(!audio.paused);
    this.#show(false);
  }

  get seconds() {
    return this.#seconds;
  }

  play() {
    this.#failure.count = 0;
    byId("failure").hidden = true;
    if (this.#audio.ended) this.seek(0);
    if (this.#audio.error) this.#reload();
    this.#start();
    this.#show(true);
  }

  pause() {
    this.#audio.pause();
    this.#setPlaying(false);
  }

  /**
   * @param {number} seconds
   * @param {boolean} jumped Whether the transcript scrolls there.
   */
  seek(seconds, jumped = true) {
    this.#wanted = undefined;
    this.#seconds = Math.max(0, seconds);
    if (this.#loaded()) this.#audio.currentTime = this.#seconds;
    this.#show(jumped);
  }

  #loaded() {
    return this.#audio.readyState > 0 && !this.#audio.error && !this.#loading;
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
      explainFailure(this.#sources[0], undecodable);
      this.pause();
      return;
    }
    if (this.#failure.count > 1 || !this.#opened.has(this.#source)) this.#source = (this.#source + 1) % this.#sources.length;
    this.#reload();
    if (this.#playing) this.#start();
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
    if (!this.#loaded() || !this.#audio.currentTime) return;
    this.#seconds = this.#audio.currentTime;
    this.#show(false);
  }

  /** @param {boolean} jumped */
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
    this.onMove(this.#seconds, jumped);
  }
}
