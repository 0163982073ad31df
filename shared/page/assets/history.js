function emptyThePage() {
  document.body.replaceChildren();
  document.title = "";
}

// A page in the back/forward cache would come back without the service being asked. So it goes in empty.
addEventListener("pagehide", ({ persisted }) => persisted && emptyThePage());
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
