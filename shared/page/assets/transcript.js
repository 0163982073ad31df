
/** @typedef {{paragraph: HTMLElement, from: number, to: number, start: number, end: number}} Word */

// A word stays lit through a pause this long.
const LINGER_SECONDS = 1;
// A browser may land a seek just short of where it was sent.
const SLACK_SECONDS = 0.005;

/** @param {Word} word */
function rangeOf(word) {
  const range = new Range();
  const texts = document.createTreeWalker(word.paragraph, NodeFilter.SHOW_TEXT); // links cut it into several
  for (let read = 0; read < word.to && texts.nextNode(); ) {
    const text = /** @type {Text} */ (texts.currentNode);
    if (read <= word.from) range.setStart(text, Math.min(word.from - read, text.length));
    range.setEnd(text, Math.min(word.to - read, text.length));
    read += text.length;
  }
  return range;
}

/** Lights the word that is being said, and plays from any word or time that is pressed. */
class Transcript {
  /** @type {Word[]} */
  #words = [];
  /** @type {Word | undefined} */
  #last;
  #lit = false;

  /**
   * @param {NodeListOf<HTMLElement>} passages
   * @param {Player} player
   */
  constructor(passages, player) {
    /** @param {number} seconds */
    const playFrom = (seconds) => {
      player.seek(seconds);
      player.play();
    };
    for (const passage of passages) this.#add(passage, playFrom);
    this.#words.sort((a, b) => a.start - b.start);
    player.onMove((seconds, jumped) => this.#show(seconds + SLACK_SECONDS, jumped));
  }

  /**
   * @param {HTMLElement} passage
   * @param {(seconds: number) => void} playFrom
   */
  #add(passage, playFrom) {
    const [stamp, paragraph] = /** @type {HTMLCollectionOf<HTMLElement>} */ (passage.children);
    const opening = Number(passage.dataset.start);
    const cues = String(passage.dataset.cues).split(" ").map(Number);
    /** @type {Word[]} */
    const words = [];
    for (let i = 0; i < cues.length; i += 4) {
      const [from, length, delay, duration] = cues.slice(i, i + 4);
      const start = (opening + delay) / 1000;
      words.push({ paragraph, from, to: from + length, start, end: start + duration / 1000 });
    }
    this.#words.push(...words);

    const button = Object.assign(document.createElement("button"), { className: "stamp", lang: "en", textContent: stamp.textContent });
    button.setAttribute("aria-label", `Play from ${stamp.textContent}`);
    button.onclick = () => playFrom(opening / 1000);
    stamp.replaceWith(button);
    passage.removeAttribute("aria-current");

    paragraph.classList.add("seekable");
    let pressed = { x: 0, y: 0 };
    paragraph.onmousedown = (event) => (pressed = event);
    paragraph.onclick = ({ x, y, target, detail, shiftKey }) => {
      if (target !== paragraph) return; // it is a link
      // A selection alone does not show that the reader is selecting: a search leaves one too.
      const selecting = shiftKey || detail > 1 || Math.hypot(x - pressed.x, y - pressed.y) > 3;
      if (selecting && !getSelection()?.isCollapsed) return;
      /** @param {DOMRect} box */
      const hit = (box) => x >= box.left - 3 && x <= box.right + 3 && y >= box.top - 5 && y <= box.bottom + 5;
      const word = words.find((each) => [...rangeOf(each).getClientRects()].some(hit));
      if (word) playFrom(word.start);
    };
  }

  /** @param {number} seconds */
  #lastBegun(seconds) {
    let [low, high] = [0, this.#words.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#words[middle].start <= seconds) low = middle + 1;
      else high = middle;
    }
    return low ? this.#words[low - 1] : undefined;
  }

  /**
   * @param {number} seconds
   * @param {boolean} jumped
   */
  #show(seconds, jumped) {
    const [word, before] = [this.#lastBegun(seconds), this.#last];
    const lit = !!word && seconds < word.end + LINGER_SECONDS;
    if (word === before && lit === this.#lit && !jumped) return;
    [this.#last, this.#lit] = [word, lit];

    before?.paragraph.parentElement?.removeAttribute("aria-current");
    CSS.highlights?.delete("spoken");
    const nearest = word ?? this.#words[0]; // in a silence
    if (!nearest || !(lit || jumped)) return;
    word?.paragraph.parentElement?.setAttribute("aria-current", "true");
    if (lit) CSS.highlights?.set("spoken", new Highlight(rangeOf(nearest)));

    // A reader who has scrolled away from the voice is left there.
    const top = byId("player").getBoundingClientRect().bottom;
    const last = before && rangeOf(before).getBoundingClientRect();
    const following = jumped || (last && last.bottom > top && last.top < innerHeight);
    const box = rangeOf(nearest).getBoundingClientRect();
    if (following && (box.top < top || box.bottom > innerHeight - 2 * box.height)) {
      const clear = (byId("player").offsetHeight + innerHeight) / 2; // the middle of what the player leaves
      scrollBy({ top: box.bottom - clear, behavior: jumped ? "instant" : "auto" });
    }
  }
}
