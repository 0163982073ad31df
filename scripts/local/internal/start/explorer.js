// Swagger UI, with the page's one choice of identity in place of its Authorize dialog.
import { credentials } from "./identity.js";

/** @typedef {{React: any, specSelectors: any, specActions: any}} System Swagger UI's own, which has no types. */
/** @typedef {(Original: unknown, system: System) => (props: any) => unknown} Wrapper */

/** @type {[path: RegExp, hint: string][]} */
const HINTS = [
  [/^\/directory\//, "Only the host may call this. Choose host at the top of the page."],
  [/\/progress$/, "Send POST …/open first, and its ticket is filled in here."],
];

/** @type {Wrapper} */
const withHint = (Execute, { React }) => (props) => {
  const hint = HINTS.find(([path]) => path.test(props.path))?.[1];
  return React.createElement(React.Fragment, null, hint && React.createElement("p", { className: "hint" }, hint), React.createElement(Execute, props));
};

/** @type {Wrapper} Swagger UI's player would fetch the recording again, with no token. This plays what was received. */
const withReceivedAudio = (Body, { React }) => (props) => {
  const { content } = props;
  const [received, setReceived] = React.useState();
  React.useEffect(() => {
    if (!(content instanceof Blob && content.type.startsWith("audio/") && content.size)) return setReceived(null);
    const url = URL.createObjectURL(content);
    setReceived(url);
    return () => URL.revokeObjectURL(url);
  }, [content]);
  if (!props.contentType?.startsWith("audio/")) return React.createElement(Body, props);
  return received && React.createElement(Body, { ...props, url: received });
};

/** @type {(system: System, ticket: string) => void} */
function fillInTicket({ specSelectors, specActions }, ticket) {
  const progress = specSelectors.paths().findKey((/** @type {unknown} */ _, /** @type {string} */ path) => path.endsWith("/progress"));
  specActions.changeParam([progress, "post"], "ticket", "query", ticket);
}

/** @param {() => void} onReply */
export function startExplorer(onReply) {
  /** @type {any} */
  const explorer = SwaggerUIBundle({
    url: "/_dev/openapi.yaml",
    dom_id: "#explorer",
    validatorUrl: null, // the default is a service on the internet
    tryItOutEnabled: true,
    defaultModelsExpandDepth: 0,
    plugins: [() => ({
      components: { AuthorizeBtnContainer: () => null, authorizeOperationBtn: () => null },
      wrapComponents: { execute: withHint, responseBody: withReceivedAudio },
    })],
    /** @param {{loadSpec?: boolean, headers: Record<string, string>, credentials: RequestCredentials}} request */
    requestInterceptor(request) {
      if (request.loadSpec) return request;
      Object.assign(request.headers, credentials());
      request.credentials = "omit"; // a page's cookie holds the ticket of whoever unlocked it
      return request;
    },
    /** @param {{url: string, body?: {ticket?: string}}} response */
    responseInterceptor(response) {
      if (response.body?.ticket) fillInTicket(explorer, response.body.ticket);
      if (!response.url.endsWith("/openapi.yaml")) onReply();
      return response;
    },
  });
}
