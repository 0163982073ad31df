
const [main, audio] = [/** @type {HTMLElement} */ (document.querySelector("main")), document.querySelector("audio")];
const visit = new Visit(main.dataset);
for (const download of document.querySelectorAll('a[href*="download=true"]:not([target])')) {
  for (const click of ["click", "auxclick"]) download.addEventListener(click, () => visit.count());
}

if (audio) {
  visit.follow(audio);
  const player = new Player(byId("player"));
  // oxlint-disable-next-line no-new -- it lives on in the handlers that it sets
  new Transcript(document.querySelectorAll(".passage"), player);
  const start = Number(byId("player").dataset.start) / 1000;
  if (start) player.seek(start, false); // the visitor first sees who is speaking
  if (document.getElementById("copy")) offerLinkToMoment(player);
} else {
  visit.countOnceRead(main);
}

/** @param {Player} player */
function offerLinkToMoment(player) {
  const [button, status, field] = [byId("copy"), byId("copied"), /** @type {HTMLInputElement} */ (byId("address"))];
  byId("moment").hidden = false;
  button.onclick = async () => {
    const [link, seconds] = [new URL(String(button.dataset.page)), Math.floor(player.seconds)];
    if (seconds) link.searchParams.set("t", String(seconds));
    try {
      await navigator.clipboard.writeText(link.href);
      status.textContent = `Copied at ${clock(seconds)}`;
    } catch {
      Object.assign(field, { hidden: false, value: link.href }).focus();
      field.select();
    }
  };
}

for (const name of document.querySelectorAll(".languages [lang]")) {
  const tag = String(name.getAttribute("lang"));
  try {
    name.textContent = new Intl.DisplayNames(tag, { type: "language" }).of(tag) ?? tag;
  } catch {
    // A tag that the browser refuses stays as it was written.
  }
}

for (const time of document.querySelectorAll("time")) {
  const timeStyle = "withTime" in time.dataset ? "short" : undefined;
  time.textContent = new Date(time.dateTime).toLocaleString(undefined, { dateStyle: "medium", timeStyle });
  time.dir = "auto";
}
