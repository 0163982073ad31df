
const [main, audio] = [/** @type {HTMLElement} */ (document.querySelector("main")), document.querySelector("audio")];
const link = new LinkCheck(String(main.dataset.check));
document.addEventListener("visibilitychange", () => document.hidden || link.isOpen());
addEventListener("online", () => link.isOpen());

forgetLapsedViews();
const visit = new Visit(main.dataset, link);
for (const download of document.querySelectorAll('a[href*="download=true"]:not([rel])')) {
  for (const click of ["click", "auxclick"]) download.addEventListener(click, () => visit.count());
}

if (audio) {
  const [player, recording] = [new Player(byId("player"), link), String(byId("player").dataset.recording)];
  addControls(player, audio);
  // oxlint-disable-next-line no-new -- it lives on in the handlers that it sets
  new Transcript(document.querySelectorAll(".passage"), player);
  visit.follow(new Listening(player, audio, recording), audio);
  keepPlace(player, visit.placeIn(recording));
  if (sandboxed) byId("save")?.remove(); // a sandbox seldom allows downloads, and never says so
  if (byId("copy")) offerLinkToMoment(player);
  // A form or a sign-in carries the address's time on.
  link.beforeNotice = () => {
    player.pause();
    history.replaceState(history.state, "", withParameter(location.href, "t", Math.floor(player.place)));
  };
}
if (!("crawler" in main.dataset)) onceRead(main, !!audio, () => visit.count());

/** @param {Player} player */
function offerLinkToMoment(player) {
  const [button, status, field] = [byId("copy"), byId("copied"), /** @type {HTMLInputElement} */ (byId("address"))];
  button.onclick = async () => {
    const seconds = Math.floor(player.place);
    const address = withParameter(String(button.dataset.page), "t", seconds);
    try {
      await navigator.clipboard.writeText(address);
      status.textContent = `Copied at ${clock(seconds)}`;
    } catch {
      Object.assign(field, { hidden: false, value: address }).focus();
      field.select();
    }
  };
  button.onblur = () => (status.textContent = "");
}

// The service redirects away from a ticket once it gets the same one in its cookie.
if (byId("ticket-warning")) {
  head(location.href).then((reply) => {
    if (!isRedirect(reply)) return;
    for (const choice of document.querySelectorAll(".languages a")) {
      choice.setAttribute("href", withParameter(String(choice.getAttribute("href")), "ticket", ""));
    }
    history.replaceState(history.state, "", withParameter(location.href, "ticket", ""));
    byId("ticket-warning").remove();
  });
}

// A picture that cannot be drawn is still a file to download.
for (const picture of document.images) {
  picture.onerror = () => picture.remove();
  if (picture.complete && picture.currentSrc && !picture.naturalWidth) picture.hidden = true;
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
