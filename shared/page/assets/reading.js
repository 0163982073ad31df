
// A page is read after so long on screen. One with a recording takes the longer time, unless there is a sign of a person.
const [READ_MS, UNATTENDED_MS] = [3000, 15_000];

/**
 * @param {Element} content
 * @param {boolean} needsSign
 * @param {() => void} act It runs once.
 */
function onceRead(content, needsSign, act) {
  let [seen, since, timer, onScreen, done] = [0, 0, 0, false, false];
  const finish = () => {
    done = true;
    act();
  };
  const update = () => {
    clearTimeout(timer);
    if (since) seen += performance.now() - since;
    since = onScreen && !document.hidden ? performance.now() : 0;
    if (since && !done) timer = setTimeout(finish, (needsSign ? UNATTENDED_MS : READ_MS) - seen);
  };
  document.addEventListener("visibilitychange", update);
  // An embed can be far down a visible page.
  new IntersectionObserver((changes) => {
    onScreen = changes[changes.length - 1].isIntersecting;
    update();
  }).observe(content);

  const placed = scrollY; // the page has scrolled itself to a linked moment
  for (const sign of ["scroll", "wheel", "pointermove", "pointerdown", "keydown"]) {
    addEventListener(sign, () => {
      if (!needsSign || (sign === "scroll" && scrollY === placed)) return;
      needsSign = false;
      update();
    }, { passive: true });
  }
}
