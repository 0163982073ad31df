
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
  addEventListener("keydown", (event) => {
    const [target, key] = [/** @type {HTMLElement} */ (event.target), event.key.toLowerCase()];
    const selecting = event.shiftKey && !"<>".includes(key);
    if (event.ctrlKey || event.metaKey || event.altKey || selecting || target.matches("input:not([type=range])")) return;
    let act = keys[key];
    if (target.id === "position") act ??= { arrowdown: keys.arrowleft, arrowup: keys.arrowright }[key];
    // Space presses a button, but must be able to pause what a passage's time has started.
    if (key === " " && (!target.matches("button") || target.matches(player.playing ? ".stamp" : "[aria-current] > .stamp"))) act = keys.k;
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
