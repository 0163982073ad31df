/** @param {string} id */
const fieldValue = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id)).value;

/** @returns {HTMLInputElement | null} There is none if the settings trust another issuer. */
const chosenUser = () => document.querySelector("[name=user]:checked");

const explorer = SwaggerUIBundle({
  url: "/_dev/openapi.yaml",
  dom_id: "#explorer",
  validatorUrl: null, // the default is a service on the internet
  tryItOutEnabled: true,
  defaultModelsExpandDepth: 0,
  onComplete: signIn,
  requestInterceptor: preferUser,
  /** @param {object} response */
  responseInterceptor(response) {
    showEvents();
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

async function showEvents() {
  const page = new DOMParser().parseFromString(await (await fetch("/")).text(), "text/html");
  const events = page.getElementById("events");
  if (events) document.getElementById("events")?.replaceWith(events);
}

document.getElementById("tokens")?.addEventListener("change", signIn);
addEventListener("focus", showEvents);

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(fieldValue(String(button.getAttribute("data-copy"))));
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
}
