// Only compiled: what must hold of the generated types beyond the calls in scenario.ts.
import type { FetchResponse } from "openapi-fetch";
import type { components, operations } from "./sharelinks.js";

type Schemas = components["schemas"];
type JSONOperation = Exclude<keyof operations, `${string}Page` | `${string}Mcp`>;
type ErrorOf<Id extends JSONOperation> = NonNullable<FetchResponse<operations[Id], {}, `${string}/${string}`>["error"]>;

declare const error: { [Id in JSONOperation]: ErrorOf<Id> }[JSONOperation];
error.code satisfies string | undefined;
error.requestId satisfies string | undefined;
error.message satisfies string;
// @ts-expect-error A misspelt code is caught.
void (error.code === "SHARE_LINK_LOKED");

declare const share: Schemas["Share"];
declare const access_type: "public" | "specified";
({ access_type, specified_access: share.specified_access, end_access_at: share.end_access_at }) satisfies Schemas["AccessChange"];

// @ts-expect-error A misspelt field is caught.
({ shared_message_id: "memo", share_type: "link", access_type: "public", expires_at: "" }) satisfies Schemas["NewShare"];
// @ts-expect-error A forward needs its carrier.
({ shared_message_id: "memo", share_type: "forward", access_type: "forward" }) satisfies Schemas["NewShare"];
