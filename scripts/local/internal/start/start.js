/** @param {string} selector @returns {HTMLInputElement | null} */
const input = (selector) => document.querySelector(selector);

const explorer = SwaggerUIBundle({
  url: "/_dev/openapi.yaml",
  dom_id: "#explorer",
  validatorUrl: null, // the default is a service on the internet
  tryItOutEnabled: true,
  defaultModelsExpandDepth: 0,
  onComplete: signIn,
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
