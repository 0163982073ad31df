/** @param {string} selector @returns {HTMLInputElement | null} */
const input = (selector) => document.querySelector(selector);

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
  const user = input("[name=user]:checked");
  if (!user) return;
  explorer.preauthorizeApiKey("hostToken", input("#token-host").value);
  if (user.value) explorer.preauthorizeApiKey("userToken", input(`#token-${user.value}`).value);
  else explorer.authActions.logout(["userToken"]);
}

/**
 * The explorer would send the host's token wherever a route takes either.
 * @param {{url: string, headers: Record<string, string>}} request
 */
function preferUser(request) {
  const user = input("[name=user]:checked");
  if (!user || new URL(request.url, location.href).pathname.startsWith("/directory/")) return request;
  if (request.headers.Authorization === `Bearer ${input("#token-host").value}`) {
    if (user.value) request.headers.Authorization = `Bearer ${input(`#token-${user.value}`).value}`;
    else delete request.headers.Authorization;
  }
  return request;
}

async function showEvents() {
  const page = new DOMParser().parseFromString(await (await fetch("/")).text(), "text/html");
  document.getElementById("events").replaceWith(page.getElementById("events"));
}

document.getElementById("tokens")?.addEventListener("change", signIn);
addEventListener("focus", showEvents);

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(input(`#${button.dataset.copy}`).value);
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
}
