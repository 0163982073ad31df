import { startChat } from "./chat.js";
import { newestEvent, pollEvents, refreshEvents } from "./events.js";
import { startExplorer } from "./explorer.js";
import { signedIn, startIdentity } from "./identity.js";

let newestInChat = newestEvent();

async function catchUp() {
  await refreshEvents();
  newestInChat = newestEvent();
}

const chat = document.getElementById("chat");
const drawChat = chat ? startChat(chat, { api: String(chat.dataset.api), signedIn, onChange: catchUp }) : () => {};

startIdentity(drawChat);
startExplorer(() => Promise.all([catchUp(), drawChat()]));
pollEvents();

// Drawing stops a recording, so the chat waits for a return to the window, and draws only if something has happened.
addEventListener("focus", async () => {
  const drawn = newestInChat;
  await catchUp();
  if (newestInChat !== drawn) drawChat();
});

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    const field = /** @type {HTMLInputElement} */ (document.getElementById(String(button.getAttribute("data-copy"))));
    await navigator.clipboard.writeText(field.value);
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
}
