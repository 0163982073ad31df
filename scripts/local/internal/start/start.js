import { startChat } from "./chat.js";

/** @param {string} id */
const fieldValue = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id)).value;

/** @returns {HTMLInputElement | null} There is none if the settings trust another issuer. */
const chosenUser = () => document.querySelector("[name=user]:checked");

function signedIn() {
  const id = chosenUser()?.value;
  return id ? { id, token: fieldValue(`token-${id}`) } : null;
}

const chat = document.getElementById("chat");
const drawChat = chat ? startChat(chat, { api: String(chat.dataset.api), signedIn, onChange: showEvents }) : () => {};
drawChat();

const explorer = SwaggerUIBundle({
  url: "/_dev/openapi.yaml",
  dom_id: "#explorer",
  validatorUrl: null, // the default is a service on the internet
  tryItOutEnabled: true,
  defaultModelsExpandDepth: 0,
  onComplete: signIn,
  requestInterceptor: preferUser,
  /** @param {{url: string}} response */
  responseInterceptor(response) {
    showEvents();
    if (!response.url.endsWith("/openapi.yaml")) drawChat();
    return response;
  },
});

function signIn() {
  const user = chosenUser();
  if (!user) return;
  explorer.preauthorizeApiKey("hostToken", fieldValue("token-host"));
  if (user.value) explorer.preauthorizeApiKey("userToken", fieldValue(`token-${user.value}`));
  else explorer.authActions.logout(["userToken"]);
}

/**
 * The explorer would send the host's token wherever a route takes either.
 * @param {{url: string, headers: Record<string, string>}} request
 */
function preferUser(request) {
  const user = chosenUser();
  if (!user || new URL(request.url, location.href).pathname.startsWith("/directory/")) return request;
  if (request.headers.Authorization === `Bearer ${fieldValue("token-host")}`) {
    if (user.value) request.headers.Authorization = `Bearer ${fieldValue(`token-${user.value}`)}`;
    else delete request.headers.Authorization;
  }
  return request;
}

/** Tells whether there are new ones. */
async function showEvents() {
  const page = new DOMParser().parseFromString(await (await fetch("/")).text(), "text/html");
  const events = page.getElementById("events");
  const shown = document.getElementById("events");
  if (!events || events.isEqualNode(shown)) return false;
  shown?.replaceWith(events);
  return true;
}

document.getElementById("tokens")?.addEventListener("change", signIn);
document.getElementById("tokens")?.addEventListener("change", drawChat);
// Drawing stops a recording, so coming back to the window draws only if something has happened.
addEventListener("focus", async () => (await showEvents()) && drawChat());

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(fieldValue(String(button.getAttribute("data-copy"))));
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
}
