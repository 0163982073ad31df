
// A double click would send the form twice, and the second could find the last view gone.
const RESEND_AFTER_MS = 10_000;

let sentAt = -Infinity;
document.querySelector("form")?.addEventListener("submit", (event) => {
  if (event.timeStamp - sentAt < RESEND_AFTER_MS) event.preventDefault();
  else sentAt = event.timeStamp;
});

// This page may be the reply to a form. Back and reload then ask for it with a GET, rather than offer to send the form again.
history.replaceState(null, "", location.href);
