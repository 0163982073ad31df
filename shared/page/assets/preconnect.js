// Browsers and S3 drop an idle connection, and people read before they press Play. So any sign of a person connects again.
const bucketHint = document.querySelector("link[rel=preconnect]");
const HINT_GAP_MS = 1000;
let hintedAt = 0;

for (const sign of ["pointermove", "pointerdown", "focusin", "keydown", "visibilitychange"]) {
  addEventListener(sign, ({ timeStamp }) => {
    if (document.hidden || timeStamp - hintedAt < HINT_GAP_MS) return;
    hintedAt = timeStamp;
    bucketHint?.replaceWith(bucketHint); // a browser acts on a link each time that it is inserted
  });
}
