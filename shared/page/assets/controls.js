
const RATES = [1, 1.25, 1.5, 2];
const [STEP_SECONDS, SKIP_SECONDS] = [5, 15];

/**
 * Connects the player to its buttons, the keyboard, and a lock screen's or a headset's controls.
 * @param {Player} player
 * @param {HTMLAudioElement} audio
 */
function addControls(player, audio) {
  const [back, forward] = [() => player.skip(-SKIP_SECONDS), () => player.skip(SKIP_SECONDS)];
  /** @param {number} index */
  const setRate = (index) => {
    audio.defaultPlaybackRate = audio.playbackRate = RATES[index] ?? audio.playbackRate;
    byId("rate").textContent = `${audio.playbackRate}×`;
  };
  const rate = () => RATES.indexOf(audio.playbackRate);
  byId("play").onclick = () => player.toggle();
  byId("back").onclick = back;
  byId("forward").onclick = forward;
  byId("speed").onclick = () => setRate((rate() + 1) % RATES.length);

  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    k: () => player.toggle(),
    j: back,
    l: forward,
    arrowleft: () => player.skip(-STEP_SECONDS),
    arrowright: () => player.skip(STEP_SECONDS),
    "<": () => setRate(rate() - 1),
    ">": () => setRate(rate() + 1),
  };
  /** @type {Element | null} A button that was clicked, or a time that has played. It keeps the focus, but Space is not meant for it. */
  let used = null;
  addEventListener("click", ({ detail, target }) => {
    used = /** @type {Element} */ (target).closest(detail ? "button" : ".stamp");
  });
  addEventListener("keydown", (event) => {
    const target = /** @type {HTMLElement} */ (event.target);
    // On a keyboard for another script, a letter goes by its place.
    const key = (event.key > "~" ? event.code.replace("Key", "") : event.key).toLowerCase();
    if (key === "tab") used = null;
    const modified = event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && !"<>".includes(key));
    if (modified || target.matches("input:not([type=range]), table")) return;
    let act = keys[key];
    if (target.id === "position") act ??= { arrowdown: keys.arrowleft, arrowup: keys.arrowright }[key];
    const presses = target !== used && target.matches(player.playing ? "button:not(.stamp)" : "button");
    if (key === " " && !presses) [act, used] = [keys.k, target];
    if (!act) return;
    event.preventDefault();
    if (!event.repeat || act !== keys.k) act();
  });

  const { mediaSession } = navigator;
  if (!mediaSession) return;
  const { title, artist } = byId("player").dataset;
  mediaSession.metadata = new MediaMetadata({ title, artist });
  mediaSession.setActionHandler("play", () => player.play());
  mediaSession.setActionHandler("pause", () => player.pause());
  mediaSession.setActionHandler("seekbackward", ({ seekOffset }) => player.skip(-(seekOffset ?? SKIP_SECONDS)));
  mediaSession.setActionHandler("seekforward", ({ seekOffset }) => player.skip(seekOffset ?? SKIP_SECONDS));
  mediaSession.setActionHandler("seekto", ({ seekTime }) => player.seek(seekTime ?? 0));
}
