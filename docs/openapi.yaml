openapi: 3.0.3
info:
  title: sharelinks
  version: "1"
  description: |
    Share a message by link, forward it inside another message, and take either back.

    ## Who is who

    - The **author** wrote the shared message. The **sharer** made the share.
    - A **reader** of a message is its author, or a member of one of its channels. Belonging to its
      workspace does not make one a reader. Where the deployment has a `MESSAGE_URL`, the host is asked
      who may make, change and list a message's shares.
    - A forward is shown inside another message, its **carrier** (`message_id`).
    - A share is **live** until it is revoked or expires, or its message or carrier is deleted. It is
      also not live while it is **blocked**: by a workspace's policy, by its message's `shareable_by` or, for a link, by its sharer's suspension.
    - The **host** is the platform that owns messages and memberships, and sends them to the
      `/directory` routes or is asked for them. It may also revoke and list anybody's shares.

    ## Which route

    | To | Call |
    |---|---|
    | share or forward a message | `createShare`, with an `Idempotency-Key`; give people its `link` |
    | read what was shared | `getShare`; after `SHARE_LINK_LOCKED`, `openShare` first |
    | read or quote a transcript in few tokens | `getMarkdownPage` |
    | draw a screen's forwards and pasted links | `previewShares` |
    | change a link's audience, expiry or lock | `patchAccess`; `updateAccess` replaces the whole audience |
    | end one share, all of a message's, or all of a user's links | `revokeAccess`; name the share when you know it |
    | see whether messages are public | `sharesByMessageIds`, and read `is_public_shared` |
    | see who opened a share, and how much they heard | `listViews` |
    | learn, as the host, why somebody was refused or who changed a link | `explainShare` |
    | find a share's id | `listShares` for a message, `listOwnShares` for the caller |

    ## Errors and retries

    Branch on `code`. `message` is for people: it names the field and what would be right.

    | Status | What to do |
    |---|---|
    | 400, 406, 413 | Change the request as `message` says. |
    | 401 | Get a fresh token, and try once more. `message` says which check failed. |
    | 403 `SHARE_LINK_LOCKED` | Call `openShare`, then repeat the read with `?ticket=`. |
    | 403 `WRONG_PASSWORD` | Ask the user for the password. Do not guess. |
    | 403 `BLOCKED_BY_POLICY` on a create or an update | Change the request as `message` says, if the user agrees. |
    | every other 403, and 404, 412 and 422 | **Do not retry.** The same caller gets the same answer. |
    | 429, 503 | Wait `Retry-After` seconds (one, if it is absent), then retry. |
    | 501 | Ask `getOEmbed` for JSON. |
    | 500 | Report the `requestId`. |

    An outage is always 503, never 401, 403 or 404. Repeating a call is safe, with three exceptions:
    an `updateAccess` or a `patchAccess` that sets a lock sets it again, which ends its tickets, and without an `Idempotency-Key`,
    `createShare` makes one more link and `openShare` counts one more view.
    So **always send one**: a new random UUID for each share or view, and the same on each retry.

    A sandboxed embed sends `Origin: null`. With no credentials, it gets `Access-Control-Allow-Origin: *` from
    `getAudio`, `reportProgress`, the page's `check`, and an `openShare` that has no password.

    ## Bodies

    The schemas give each body's clean form. These are read as that form: any `Content-Type` or none,
    a byte-order mark, UTF-16, a trailing comma, enum values in any case, an id listed twice,
    white space at the ends of a password, and
    `null` or `[]` in place of a field left out (but in `updateAccess` and `patchAccess`, `null` clears an expiry or a lock).
    A repeated key is 400. So are an unknown field and an escaped half of a character (`\ud83d`),
    except on `/directory` routes, which drop the one and, in a text, read the other as U+FFFD.
    `putWorkspacePolicy`, `mergeRecords` and `syncDirectory` refuse both. No route drops a field that may restrict access, such as a share's
    `revokedAt` or a membership's `left_at`: it is read, or gets a 400 that names it.
    A time with no zone and a bare date as an expiry are 400, since the link could end a day early or late.
    So are epoch seconds, and text in a legacy code page.
    `putMessage` also takes numeric ids and MongoDB's wrappers, such as `{"$oid": …}`.

    A body is at most 256 KB (4 MB on `/directory` routes) and 32 levels deep.
    A text reply of 4 KB or more is gzipped if `Accept-Encoding` allows it and enough is saved, and has
    `Vary: Accept-Encoding` either way.
    In replies, a field with no value is left out, except where its schema allows `null`, and a list is never `null`.

    ## Base path

    `message-sharelinks` is the default. A deployment can change it with `MESSAGE_SHARE_LINK_BASE_PATH`.

    ## Examples

    The examples use the local stack's demo data. Send them as the user `author` unless one says
    otherwise, and with a host's token on `/directory` routes.
servers:
  - url: http://127.0.0.1:8080
    description: The local stack, from `make run`.
tags:
  - {name: shares, description: "Make, read, change and revoke shares."}
  - {name: lists, description: Find shares.}
  - {name: views, description: "Who opened a share, and how much they heard."}
  - {name: media, description: A shared message's recordings and files.}
  - {name: shapes, description: The same answers in the forms that particular clients expect.}
  - {name: page, description: "HTML for people, with its cards and embeds, and Markdown for agents."}
  - {name: mcp, description: 'The Model Context Protocol. On AWS these routes exist only with `"mcp": true`.'}
  - name: directory
    description: |
      For the host only. An unknown field is dropped, unless that could leave something more open than was meant.
      These get a 400, at any depth and in any letter case:

      | In | Examples |
      |---|---|
      | any body | another spelling of a field that governs access: `Version`, `revokedAt`, `maxViews` |
      | a membership with `member: true` | `left_at`, `banned: 1`, `status: "removed"`, `expires_at` |
      | an active user | `suspended: true`, `active: false` |
      | a group with workspaces | `deleted: true`, `state: "archived"` |
      | an imported share that is not revoked | `status: "revoked"`, `is_active: 0`, `settings.expires_at`, `password_hash`, a view limit under another name |

      A flag that is off, a null and an unrelated field such as `muted_until` pass. `putMessage` has its own rules.

      These routes stop parsing a list as soon as it passes its limit.

paths:
  /message-sharelinks:
    post:
      operationId: createShare
      tags: [shares]
      summary: Make a link or a forward
      description: |
        The caller must be a reader of the message; having been sent a share of it is not enough.
        Only three combinations are valid:

        | `share_type` | `access_type` | Also send | Leave out | Opens to |
        |---|---|---|---|---|
        | `link` | `public` | | `specified_access` | anyone who has the id |
        | `link` | `specified` | `specified_access` | | that audience, the sharer, the author |
        | `forward` | `forward` | `message_id` | `specified_access`, `password`, `max_views` | readers of the carrier, the author |

        A forward's carrier must be the caller's own message, and not the shared one. Each pair of
        shared message and carrier can be used once, even if that forward has ended:
        a second try is 400 `MESSAGE_ALREADY_BEEN_SHARED`.

        A share must comply with the message's `shareable_by` and its workspaces' policies. Where they limit how long a
        link lasts, one with no `end_access_at` gets the latest that is allowed.

        Send an `Idempotency-Key`. Without one, a retry after a time-out can leave a second live link.
        The reply is a `ShareV2` whatever `Accept` says.
      security: [{userToken: []}, {apiKey: []}]
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/Prefer"
      requestBody: {$ref: "#/components/requestBodies/NewShare"}
      responses:
        "201":
          description: The new share, with its message. For a repeat, the share that was made, as it now is. With `Prefer`, the body is a `MinimalShareV2` instead.
          headers:
            Cache-Control: {$ref: "#/components/headers/NoStore"}
            Preference-Applied: {$ref: "#/components/headers/PreferenceApplied"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ShareV2"}
              # Not a oneOf, nor an optional `shared_message`: both break the clients that never ask for this.
              x-schema-if-minimal: {$ref: "#/components/schemas/MinimalShareV2"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/CannotCreate"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/NotShareable"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    get:
      operationId: listOwnShares
      tags: [lists]
      summary: List the shares that the caller, or another user, made
      description: |
        Newest first. Follow `next_cursor` until a page has none: a page before the last may be short
        or empty. A share made a moment ago may take a moment to appear.
      security: [{userToken: []}, {apiKey: []}, {hostToken: []}]
      parameters:
        - name: created_by
          in: query
          description: Whose shares to list, if not the caller's. Only the host may name somebody else.
          schema: {type: string}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
        - $ref: "#/components/parameters/include_inactive"
      responses:
        "200":
          description: One page.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/OwnShares"}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /message-sharelinks/{share_link_id}:
    get:
      operationId: getShare
      tags: [shares]
      summary: Read a share and its message
      description: |
        A public link needs no credentials, and bad ones are ignored. For any other share, send the
        user's token or a ticket. Reading counts no view.

        The first failed check gives the answer: unknown share (404), deleted message or carrier
        (404), revoked (403), expired (403), suspended (403), blocked by policy (403), audience (403,
        or 401 for bad credentials), lock (403). An ended or blocked share is closed to its sharer and its
        author too. A suspended visitor counts as anonymous. Credentials that could not be checked are 503
        unless the link is public and unlocked, since they might be its sharer's. A ticket that admits its
        holder works whatever credentials come with it.

        The reply is a `ShareV2` unless `Accept` asks for another version: `application/json;version=3`
        gets a `ShareV3`, and `version=6` a `ShareV6`. `Content-Type` is `application/json` for all three.
        A generated client should call `getShareV3` or `getShareV6` for those, to get their types.
        If `Accept` lists several versions, the known one with the highest `q` is served.
      security: [{}, {userToken: []}, {apiKey: []}]
      parameters:
        - $ref: "#/components/parameters/share_link_id"
        - $ref: "#/components/parameters/ticket"
      responses:
        "200":
          description: The share. The schema is that of v2; if `Accept` names version 3 or 6, the body is a `ShareV3` or a `ShareV6` instead.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ShareV2"}
              # Not a oneOf, nor a media type each: both make every generated client tell the three apart.
              x-schema-by-accept-version:
                "2": {$ref: "#/components/schemas/ShareV2"}
                "3": {$ref: "#/components/schemas/ShareV3"}
                "6": {$ref: "#/components/schemas/ShareV6"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/CannotRead"}
        "404": {$ref: "#/components/responses/NotFound"}
        "406": {$ref: "#/components/responses/NotAcceptable"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /message-sharelinks/previews:
    post:
      operationId: previewShares
      tags: [shares]
      summary: Preview up to 100 forwards and links, to draw a screen of a chat
      description: |
        Gives an entry for each id, repeats included, in the order sent. Each is decided as `getShare` would decide
        for the caller without a ticket, so a locked link shows nothing except to its sharer and its author. No view
        is counted. If any share cannot be decided, the whole request gets 503.
      security: [{userToken: []}, {apiKey: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/PreviewQuery"}
            example: {share_link_ids: [demo-public-link, demo-unknown-share]}
      responses:
        "200":
          description: The entries.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content:
            application/json:
              schema: {type: array, minItems: 1, maxItems: 100, items: {$ref: "#/components/schemas/PreviewEntry"}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /message-sharelinks/{share_link_id}/open:
    post:
      operationId: openShare
      tags: [shares]
      summary: Pass a link's lock and get a ticket
      description: |
        Makes the checks of `getShare`, checks the password if the link has one, and **uses up one
        view**. The sharer and the author need no password and use up nothing. It works on unlocked
        shares too: that is how an app gets its signed-in user a ticket for a restricted share's page.

        Keep the ticket and add `?ticket=` to reads of this share, instead of opening it again.
        The share's owners can see the view in `listViews`, with the caller's id if they sent credentials.
        After ten wrong passwords in a minute, the caller's address gets 429 on this link.
      security: [{}, {userToken: []}, {apiKey: []}]
      parameters:
        - $ref: "#/components/parameters/share_link_id"
        - $ref: "#/components/parameters/OpeningKey"
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                password: {type: string, description: Needed if the link has one.}
                idempotency_key: {type: string, description: Stands in for the header.}
            example: {password: a long way round}
      responses:
        "200":
          description: The ticket.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Pass"}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/CannotOpen"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /message-sharelinks/{share_link_id}/progress:
    post:
      operationId: reportProgress
      tags: [views]
      summary: Report how much of the recording has been played
      description: |
        For a player. Send the time that was really played in this view, not the position: now and then,
        and when the visitor leaves. The stored figure only grows, so calls can be repeated and can arrive in
        any order. It stops at the sum, over the recordings' languages, of each one's `duration_ms`. The original's
        defaults to the message's, and one that is missing or under 1,000 counts as 12 hours. One up to 10,800 may be
        in seconds, unless its timecodes say otherwise, so a figure that fits that reading is kept whole.

        The ticket names the view, and credentials are not read. It is checked as in `getShare`.
        If it has no record to change, as an owner's has none, the reply is still 204.
      security: []
      parameters:
        - $ref: "#/components/parameters/share_link_id"
        - name: ticket
          in: query
          required: true
          description: From `openShare`. One from a media URL is refused.
          schema: {type: string}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [heard_ms]
              properties:
                heard_ms: {type: number, minimum: 0, description: The total so far. A fraction is dropped.}
            example: {heard_ms: 4000}
      responses:
        "204": {$ref: "#/components/responses/Done"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "403": {$ref: "#/components/responses/CannotRead"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /message-sharelinks/views/{share_link_id}:
    get:
      operationId: listViews
      tags: [views]
      summary: List who opened a share, and how much they heard
      description: |
        For the sharer, the author and the host, also after the share has ended. Once the message is
        erased the reply is 404, and for users also while its status is `deleted`. Erasing a forward's carrier
        only ends the forward. Newest first; follow `next_cursor` until a page has none.

        A view is listed from the moment that `openShare` replies, until it lapses: after 90 days, unless
        the deployment sets `VIEW_RETENTION_DAYS`. The share's `view_count` can be higher than the number listed,
        since it includes views that have lapsed or have no record, such as imported ones. The pages hold each view
        once, however many share a millisecond.
      security: [{userToken: []}, {apiKey: []}, {hostToken: []}]
      parameters:
        - $ref: "#/components/parameters/share_link_id"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200":
          description: One page.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Views"}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /message-sharelinks/{share_link_id}/access:
    put:
      operationId: updateAccess
      tags: [shares]
      summary: Change a link's audience, expiry or lock
      description: |
        For the sharer only, while they are still a reader of the message. A forward cannot be
        changed (400). An expired link comes back to life with a later expiry or none; a revoked one
        does not (403).

        `access_type` and `specified_access` replace what is there, so send both again to keep an
        audience. `end_access_at`, `password` and `max_views` are kept if left out, and removed by
        `null`. Setting or removing a lock ends the link's tickets, even if the value is the same.

        The result must comply with the policies of the message's workspaces, so this is how to mend a
        blocked link. If `end_access_at` is left out and the link would outlast `max_link_days`, it is shortened.
        Asking for a later expiry than that, or for none, is refused.

        Where the deployment has a `MESSAGE_URL`, a change that widens the link asks the host as `createShare`
        does. That means more people, a later expiry, more views, changing or removing its password, or any change
        while a policy blocks it. One that only narrows it works while the host is down.
      security: [{userToken: []}, {apiKey: []}]
      parameters:
        - $ref: "#/components/parameters/share_link_id"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/AccessChange"}
            examples:
              open up: {value: {access_type: public, end_access_at: null}}
              narrow:
                value:
                  access_type: specified
                  specified_access: [{type: user, ids: [teammate]}]
                  end_access_at: "2031-04-01T09:00:00Z"
      responses:
        "200":
          description: The share as it now is.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Share"}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/CannotUpdate"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/NotShareable"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    patch:
      operationId: patchAccess
      tags: [shares]
      summary: Change part of a link's audience, expiry or lock
      description: |
        Follows the rules of `updateAccess`, but what the body does not name stays, and concurrent patches all take
        effect. `{}` changes nothing. `null` clears `end_access_at`, `password` or `max_views`.

        Removing the last id leaves a link with no `specified_access`, which only its sharer and the author can open.
        So does `{"access_type": "specified"}` alone on a public link.

        These are 400: `add` or `remove` on a link that is or becomes public, an id that is in both, and a result that
        passes the limits of an `Audience`.
      security: [{userToken: []}, {apiKey: []}]
      parameters:
        - $ref: "#/components/parameters/share_link_id"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/AccessPatch"}
            examples:
              open to all with no expiry: {value: {access_type: public, end_access_at: null}}
              change only the expiry: {value: {end_access_at: "2031-04-01T09:00:00Z"}}
              add one person and remove another: {value: {access_type: specified, add: [{type: user, ids: [teammate]}], remove: [{type: user, ids: [outsider]}]}}
      responses:
        "200":
          description: The share as it now is.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Share"}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/CannotUpdate"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/NotShareable"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /message-sharelinks/revoke-access:
    put:
      operationId: revokeAccess
      tags: [shares]
      summary: Revoke one share, all of a message's, or all of a user's links
      description: |
        Send exactly one of these. The host may send any of them, for anybody.

        | Field | Ends | Who else may send it |
        |---|---|---|
        | `share_link_id` | That share | Its sharer, the author |
        | `shared_message_id` | Every link and forward of the message, whoever made it | The author |
        | `created_by` | Every link that the user has made, but none of their forwards | That user |

        Shares made afterwards work, and repeating a revoke-all ends only those. An older share that is imported
        afterwards is revoked too. With `created_by`, the reply takes about a second. The host can revoke all of a
        message's shares even while its status is `deleted`, since that can change back.

        **This cannot be undone.** It holds for every read that starts after the 204. A signed URL
        that is already out lasts until its own expiry, five minutes by default. Revoking twice is 204.
      security: [{userToken: []}, {apiKey: []}, {hostToken: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Revocation"}
            examples:
              one:
                summary: One share
                value: {share_link_id: demo-imported-link}
              all:
                summary: All of a message's
                value: {shared_message_id: demo-note}
      responses:
        "204": {$ref: "#/components/responses/Done"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /message-sharelinks/shared-links/{message_id}:
    get:
      operationId: listShares
      tags: [lists]
      summary: List a message's shares
      description: |
        For readers of the message, and the host. The author and the host see all of its shares. Anyone
        else sees their own, and those of others that are live, unlocked and open to them. A message
        that was never shared lists as empty. The host can list while the message's status is `deleted` and, with
        `include_inactive`, after it is erased. With `MESSAGE_URL`, the host's own list asks nothing, and is empty for a message that is not stored.

        To read a long list, follow `next_cursor` until a page has none, with the same `direction` and
        `include_inactive`. Such a page costs the same however long the list is, and shares that are made
        or revoked meanwhile do not shift it. It may be short or empty: it ends after passing over 500 to 1,000
        shares that are ended or hidden from the caller, or with their millisecond if more were made in it.
        A numbered page passes over all of them.
      security: [{userToken: []}, {apiKey: []}, {hostToken: []}]
      parameters:
        - $ref: "#/components/parameters/message_id"
        - name: page
          in: query
          description: Which page, counting from 1. If a `cursor` is sent too, that is used, and is given back in `filters`.
          schema: {type: integer, minimum: 1, maximum: 1000000000, default: 1}
        - $ref: "#/components/parameters/cursor"
        - $ref: "#/components/parameters/limit"
        - name: direction
          in: query
          description: "`older` starts at the newest share, `newer` at the oldest."
          schema: {type: string, enum: [older, newer], default: older}
        - $ref: "#/components/parameters/include_inactive"
      responses:
        "200":
          description: One page.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/MessageShares"}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /message-sharelinks/by-message-ids:
    post:
      operationId: sharesByMessageIds
      tags: [lists]
      summary: See the live shares of up to 500 of the caller's messages or, for the host, of any
      description: |
        Gives an entry for each distinct id, in the order sent. A message that is unknown or deleted has no live
        share. To a user, one that someone else wrote looks the same, so `is_public_shared: false`
        means something only for their own messages. The host gets the true answer for any message.
      security: [{userToken: []}, {apiKey: []}, {hostToken: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/SummaryQuery"}
            examples:
              at any time: {value: {message_ids: [demo-message, demo-note]}}
              made in one month: {value: {message_ids: [demo-message], start_date: "2031-03-01", end_date: "2031-03-31"}}
      responses:
        "200":
          description: The entries.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content:
            application/json:
              schema: {type: array, minItems: 1, maxItems: 500, items: {$ref: "#/components/schemas/Summary"}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /message-sharelinks/{share_link_id}/attachments/signedurl/{attachment_id}:
    get:
      operationId: getAttachmentUrl
      tags: [media]
      summary: Get a short-lived URL for an attached file
      description: |
        Open to those who can read the share. Fetch the URL at once, with no `Authorization` header:
        it lasts five minutes by default, and never longer than the share. An attachment that is a
        link, or has not finished uploading, is 404 `MEDIA_NOT_FOUND`.

        The reply is a JSON string, or the bare URL for `Accept: text/plain`. Where the deployment
        sets `SIGNED_URL_FORMAT=text`, it is bare unless `Accept` names `application/json`. Both types at
        the same `q` get JSON.
      security: [{}, {userToken: []}, {apiKey: []}]
      parameters:
        - $ref: "#/components/parameters/share_link_id"
        - name: attachment_id
          in: path
          required: true
          description: The `_id` of one of the shared message's `attachments`.
          schema: {$ref: "#/components/schemas/Id"}
          example: demo-file
        - name: download
          in: query
          description: Redirect to the file instead.
          schema: {type: boolean, default: false}
        - $ref: "#/components/parameters/ticket"
      responses:
        "200":
          description: The signed URL.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content:
            application/json: {schema: {$ref: "#/components/schemas/Url"}}
            text/plain: {schema: {$ref: "#/components/schemas/Url"}}
        "302": {$ref: "#/components/responses/SignedRedirect"}
        "303": {$ref: "#/components/responses/SeePage"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/CannotRead"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /message-sharelinks/{share_link_id}/{audio_id}:
    parameters:
      - $ref: "#/components/parameters/share_link_id"
      - name: audio_id
        in: path
        required: true
        description: The `_id` of one of the shared message's `audio_models`.
        schema: {$ref: "#/components/schemas/Id"}
        example: demo-audio
      - name: download
        in: query
        description: Have a browser save the recording.
        schema: {type: boolean, default: false}
      - $ref: "#/components/parameters/ticket"
    get:
      operationId: getAudio
      tags: [media]
      summary: Play a recording
      description: |
        Open to those who can read the share. Prefer the `url` in a share's reply to building this
        one: it already carries any ticket that a player needs.

        The recording's `extension` sets its `Content-Type`. One of no known audio type keeps the type that it was
        stored with, and is sent as an attachment so that it is never shown as a page.
      security: [{}, {userToken: []}, {apiKey: []}]
      responses:
        "302": {$ref: "#/components/responses/SignedRedirect"}
        "303": {$ref: "#/components/responses/SeePage"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/CannotRead"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    head:
      operationId: headAudio
      tags: [media]
      summary: Learn a recording's size and type
      description: Like `getAudio`, but the redirect is signed for HEAD.
      security: [{}, {userToken: []}, {apiKey: []}]
      responses:
        "302": {$ref: "#/components/responses/SignedRedirect"}
        "303": {$ref: "#/components/responses/SeePage"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/CannotRead"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v3/message-sharelinks/{share_link_id}:
    get:
      operationId: getShareV3
      tags: [shapes]
      summary: Read a share as v3
      description: Like `getShare` with `version=3`, whatever `Accept` says.
      security: [{}, {userToken: []}, {apiKey: []}]
      parameters:
        - $ref: "#/components/parameters/share_link_id"
        - $ref: "#/components/parameters/ticket"
      responses:
        "200":
          description: The share.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/ShareV3"}}}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/CannotRead"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v6/message-sharelinks/{share_link_id}:
    get:
      operationId: getShareV6
      tags: [shapes]
      summary: Read a share as v6
      description: Like `getShare` with `version=6`, whatever `Accept` says.
      security: [{}, {userToken: []}, {apiKey: []}]
      parameters:
        - $ref: "#/components/parameters/share_link_id"
        - $ref: "#/components/parameters/ticket"
      responses:
        "200":
          description: The share.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/ShareV6"}}}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/CannotRead"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /simplified/message-sharelinks:
    post:
      operationId: createSimplifiedShare
      tags: [shapes]
      summary: Make a link or a forward, and get the simplified shape
      description: Takes the body of `createShare` and follows its rules. The reply's `link` is ready to send to someone.
      security: [{userToken: []}, {apiKey: []}]
      parameters:
        - $ref: "#/components/parameters/Idempotency-Key"
        - $ref: "#/components/parameters/Prefer"
      requestBody: {$ref: "#/components/requestBodies/NewShare"}
      responses:
        "201":
          description: The new share. With `Prefer`, the body is a `MinimalSimplifiedShare` instead.
          headers:
            Cache-Control: {$ref: "#/components/headers/NoStore"}
            Preference-Applied: {$ref: "#/components/headers/PreferenceApplied"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SimplifiedShare"}
              x-schema-if-minimal: {$ref: "#/components/schemas/MinimalSimplifiedShare"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/CannotCreate"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/NotShareable"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /simplified/message-sharelinks/{share_link_id}:
    get:
      operationId: getSimplifiedShare
      tags: [shapes]
      summary: Read a share in the simplified shape
      description: Follows the rules of `getShare`. It has no timecodes, so it is the smallest way to get a transcript.
      security: [{}, {userToken: []}, {apiKey: []}]
      parameters:
        - $ref: "#/components/parameters/share_link_id"
        - $ref: "#/components/parameters/ticket"
      responses:
        "200":
          description: The share.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/SimplifiedShare"}}}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/CannotRead"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /s/{share_link_id}:
    parameters:
      - $ref: "#/components/parameters/share_link_id"
      - $ref: "#/components/parameters/ticket"
      - name: t
        in: query
        description: Where the player starts, as `80`, `1:20` or `1m20s`.
        schema: {type: string}
      - name: lang
        in: query
        description: |
          One of the message's translations, by the language that its recording or transcript names. The page links to
          each one. A translation with no recording of its own goes with the original's.
        schema: {type: string}
      - $ref: "#/components/parameters/from"
      - $ref: "#/components/parameters/to"
      - name: missing
        in: query
        description: With `file`, only a notice that a file is gone. The media routes send browsers there.
        schema: {type: string}
      - name: embed
        in: query
        description: |
          With `1`, a compact player, which is the only page that others may frame: anything may, unless `EMBED_ORIGINS`
          narrows it. It goes by no ticket, cookie or token, so it is 403 unless the link is open to all.
        schema: {type: string}
      - name: check
        in: query
        description: |
          With `1` on a GET or a HEAD, only whether the share would still play: 204, or the status of `getAudio`'s
          refusal with no body. So a locked link is 403 without `ticket`, which may be a media URL's. Cookies are not read.
        schema: {type: string}
    get:
      operationId: getPage
      tags: [page]
      summary: Show a share in a browser
      description: |
        The status is the one that `getShare` would give, except that a locked link is 200 with a
        form and nothing of the message, until its views are used up. A browser sends no token, so a
        share that is not public needs `?ticket=` from `openShare`. Fetching the page counts no view.

        A restricted share's page links to the deployment's `SIGN_IN_URL`. An ended or used-up link's advises asking
        for a new one. After a server error the page has a link to try again, and the request id.

        A ticket that opens the page is also set as an `HttpOnly`, `SameSite=Lax` cookie for the page's own path,
        and leaves the address once that cookie has come back. Characters that no id can hold, such as a
        full stop or a slash, are dropped from the end of the path.

        Two more cookies are set in the same way. `sharelinks_key` has the idempotency key of a form that uses a view, for
        12 hours: a used-up link shows its form again to a browser whose key had a view. `sharelinks_place` keeps `t`
        and `lang` for an hour, while the visitor signs in.

        When `Accept` prefers `text/markdown`, the reply is that of `getMarkdownPage`, refusals included.
      security: [{}, {userToken: []}, {apiKey: []}]
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "204": {$ref: "#/components/responses/Done"}
        "303": {$ref: "#/components/responses/SeePage"}
        "400": {$ref: "#/components/responses/MarkdownRefusal"}
        "401": {$ref: "#/components/responses/RefusalPage"}
        "403": {$ref: "#/components/responses/RefusalPage"}
        "404": {$ref: "#/components/responses/RefusalPage"}
        "429": {$ref: "#/components/responses/FailurePage"}
        5XX: {$ref: "#/components/responses/FailurePage"}
    head:
      operationId: headPage
      tags: [page]
      summary: Check a share's page
      description: The status and headers of `getPage`, also with a slash after the id.
      security: [{}, {userToken: []}, {apiKey: []}]
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "204": {$ref: "#/components/responses/Done"}
        "303": {$ref: "#/components/responses/SeePage"}
        "400": {$ref: "#/components/responses/MarkdownRefusal"}
        "401": {$ref: "#/components/responses/RefusalPage"}
        "403": {$ref: "#/components/responses/RefusalPage"}
        "404": {$ref: "#/components/responses/RefusalPage"}
        "429": {$ref: "#/components/responses/FailurePage"}
        5XX: {$ref: "#/components/responses/FailurePage"}
    post:
      operationId: unlockPage
      tags: [page]
      summary: Submit a locked page's form
      description: Does what `openShare` does, one view included, and sends the browser back to the page with the ticket. A browser whose cookie still opens the page uses no view.
      security: [{}, {userToken: []}, {apiKey: []}]
      parameters:
        - $ref: "#/components/parameters/OpeningKey"
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                password: {type: string, nullable: true}
                idempotency_key: {type: string, nullable: true, description: Used if there is neither the header nor the cookie `sharelinks_key`.}
      responses:
        "303":
          description: The lock is passed.
          headers:
            Cache-Control: {$ref: "#/components/headers/NoStore"}
            Location: {description: The page with its ticket., required: true, schema: {type: string, pattern: "[?&]ticket="}}
            Set-Cookie: {description: "The same ticket, for this page alone.", schema: {type: string}}
        "400": {$ref: "#/components/responses/RefusalPage"}
        "401": {$ref: "#/components/responses/RefusalPage"}
        "403": {$ref: "#/components/responses/RefusalPage"}
        "404": {$ref: "#/components/responses/RefusalPage"}
        "413": {$ref: "#/components/responses/FailurePage"}
        "429": {$ref: "#/components/responses/FailurePage"}
        5XX: {$ref: "#/components/responses/FailurePage"}

  /s/{share_link_id}/message.md:
    parameters:
      - $ref: "#/components/parameters/share_link_id"
      - $ref: "#/components/parameters/ticket"
      - $ref: "#/components/parameters/from"
      - $ref: "#/components/parameters/to"
      - {name: lang, in: query, description: "One of the message's translations, as on the page.", schema: {type: string}}
    get:
      operationId: getMarkdownPage
      tags: [page]
      summary: Read a share as Markdown
      description: |
        The title, speaker, date, length, summary and attachments, and the transcript in passages that start with their
        times. The decision and the status are those of `getPage`, so a locked link shows nothing of its message without
        a ticket. A `from` or `to` that is no time is 400, as is a `to` that is not after `from`. It counts no view.
      security: [{}, {userToken: []}, {apiKey: []}]
      responses:
        "200": {$ref: "#/components/responses/Markdown"}
        "400": {$ref: "#/components/responses/MarkdownRefusal"}
        "401": {$ref: "#/components/responses/MarkdownRefusal"}
        "403": {$ref: "#/components/responses/MarkdownRefusal"}
        "404": {$ref: "#/components/responses/MarkdownRefusal"}
        "429": {$ref: "#/components/responses/MarkdownFailure"}
        5XX: {$ref: "#/components/responses/MarkdownFailure"}
    head:
      operationId: headMarkdownPage
      tags: [page]
      summary: Check a share's Markdown
      description: The status and headers of `getMarkdownPage`.
      security: [{}, {userToken: []}, {apiKey: []}]
      responses:
        "200": {$ref: "#/components/responses/Markdown"}
        "400": {$ref: "#/components/responses/MarkdownRefusal"}
        "401": {$ref: "#/components/responses/MarkdownRefusal"}
        "403": {$ref: "#/components/responses/MarkdownRefusal"}
        "404": {$ref: "#/components/responses/MarkdownRefusal"}
        "429": {$ref: "#/components/responses/MarkdownFailure"}
        5XX: {$ref: "#/components/responses/MarkdownFailure"}

  /s/{share_link_id}/card.png:
    parameters:
      - $ref: "#/components/parameters/share_link_id"
    get:
      operationId: getCard
      tags: [page]
      summary: Get the picture that chat apps show for a link
      description: |
        The page's `og:image`. It shows the waveform of a link that is open to all. Every other id, known
        or not, gets the same plain picture.
      security: []
      responses:
        "200":
          description: A PNG of 1200 by 630 pixels.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {image/png: {}}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    head:
      operationId: headCard
      tags: [page]
      summary: Check a link's picture
      description: The status and headers of `getCard`.
      security: []
      responses:
        "200":
          description: A PNG of 1200 by 630 pixels.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {image/png: {}}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /oembed:
    get:
      operationId: getOEmbed
      tags: [page]
      summary: Learn how to embed a link
      description: |
        This is oEmbed 1.0. Only the share's id, `t` and `lang` are read from `url`, and nothing is fetched. A share that
        exists but is not open to all, or has ended, is 401 whatever credentials are sent. An unknown one, or one
        whose message is deleted, is 404. The frame is 600 by 300, or less with `maxwidth` and `maxheight`.
      security: []
      parameters:
        - name: url
          in: query
          required: true
          description: The address of a share's page.
          schema: {type: string}
          example: http://127.0.0.1:8080/s/demo-public-link
        - {name: format, in: query, description: "Any format but `json` is 501, as oEmbed requires. The `api-5xx` alarm counts those.", schema: {type: string, default: json}}
        - {name: maxwidth, in: query, description: The widest that the frame and the thumbnail may be., schema: {type: integer}}
        - {name: maxheight, in: query, description: The tallest that they may be., schema: {type: integer}}
      responses:
        "200":
          description: The embed.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/OEmbed"}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "501":
          description: "`format` is not `json`."
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Error"
                  - properties: {statusCode: {enum: [501]}, code: {enum: [UNSUPPORTED_FORMAT]}}
        "503": {$ref: "#/components/responses/Unavailable"}

  /mcp:
    post:
      operationId: postMcp
      tags: [mcp]
      summary: Call the MCP server
      description: |
        MCP's Streamable HTTP, with no sessions and with JSON replies. Its specification rules the bodies and headers, so
        `Content-Type` must be `application/json`. The tools act as the caller, and `tools/list` describes them.
        A batch is 400, and a foreign `Origin` is 403.
      security: [{userToken: []}, {apiKey: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/JsonRpc"}
            example: {jsonrpc: "2.0", id: 1, method: tools/list}
      responses:
        "200":
          description: The response. A tool's refusal is one too, with `isError`.
          content: {application/json: {schema: {$ref: "#/components/schemas/JsonRpc"}}}
        "202": {description: A notification was accepted. There is no body.}
        "400": {$ref: "#/components/responses/McpRefusal"}
        "401": {$ref: "#/components/responses/McpUnauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/McpRefusal"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/McpRefusal"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    get:
      operationId: getMcp
      tags: [mcp]
      summary: Learn that there is no event stream
      description: MCP clients try this, and go on without a stream after the 405.
      security: [{userToken: []}, {apiKey: []}]
      responses:
        "401": {$ref: "#/components/responses/McpUnauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "405": {$ref: "#/components/responses/OnlyPost"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      operationId: deleteMcp
      tags: [mcp]
      summary: Learn that there is no session to end
      description: MCP clients may try this when they close.
      security: [{userToken: []}, {apiKey: []}]
      responses:
        "401": {$ref: "#/components/responses/McpUnauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "405": {$ref: "#/components/responses/OnlyPost"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /.well-known/oauth-protected-resource/mcp:
    get:
      operationId: getMcpMetadata
      tags: [mcp]
      summary: Learn where to sign in for MCP
      description: The protected-resource metadata of RFC 9728, for `/mcp`.
      security: []
      responses:
        "200": {$ref: "#/components/responses/ResourceMetadata"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /.well-known/oauth-protected-resource:
    get:
      operationId: getRootMetadata
      tags: [mcp]
      summary: Learn the same at the root
      description: Like `getMcpMetadata`, for clients that look here.
      security: []
      responses:
        "200": {$ref: "#/components/responses/ResourceMetadata"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /directory/messages/{message_id}:
    parameters:
      - name: message_id
        in: path
        required: true
        description: The host's id for the message.
        schema: {$ref: "#/components/schemas/Id"}
        example: demo-note
    put:
      operationId: putMessage
      tags: [directory]
      summary: Store or replace a message
      description: |
        Send the whole message each time. Its shares and revocations stay as they are. Its
        `creator_id` can never change (400), and once it has been erased with `deleteMessage` this is
        404. A write with a lower `version` than the stored one is ignored, and answers with the stored message.
        So is one that is dated before the last copy from `MESSAGE_URL`, unless it is a deletion or has a higher
        `version` than a copy that the host did not give as deleted. No write moves `last_updated_at` back.

        The schema gives this service's own form. A message in the legacy, v5, v6, simplified or webhook
        form of Carbon Voice's API is read as that form, bare or inside `{"message": …}`. In place of an
        `s3_key`, a recording or a file may have a URL under the deployment's `MEDIA_URL_PREFIX`.

        These fields govern access, and are read in any letter case and with any separators:

        | Field | Examples | Result |
        |---|---|---|
        | a flag or a time that is set | `deleted_at`, `isDeleted`, `removed_at`, `hidden`, `active: false` | deleted |
        | a state | `status: "trashed"`, `state: "deleted"`, `type: "tombstone"` | deleted |
        | either, in a part that describes the message | `content.deleted_at`, `meta.removed`, a mark beside `{"message": …}` | deleted |
        | a mark on an attachment, a recording or a text | `attachments[0].deleted_at` | That part is left out. An attachment with such a `status` stays listed, and leads nowhere. |
        | a flag that is off | `null`, `""`, `false`, `0`, a zero date | nothing |
        | a mark on something else | `creator.is_deleted`, `reactions[0].removed`, `deleted_for_me` | dropped |
        | a workspace | `workspaceId`, `workspace_guid`, `workspace: {"id": …}`, `conversation.workspace_id`, or a list in any of them | added to `workspace_ids` |
        | a restriction that cannot be kept | `expires_at`, `ttl`, `published: false`, a workspace with no id, `Version`, or a mark that may be the message's, such as `upstream_deleted_at` | 400 |

        A `version` or an expiry beside `{"message": …}` is taken for the envelope's, and dropped.

        A message that is marked as deleted is stored as deleted whatever else is wrong with the body, so
        `{"status": "deleted"}` is enough. `deletion_field` names the mark. If the rest cannot be stored, the
        message keeps its author and loses its content, and the deletion's version and date count where they can be read.

        A message is 413 if its largest response shape could pass 6 MB, counting each file's URL with the longest
        possible share id and ticket. The error names its largest part.
      security: [{hostToken: []}]
      parameters:
        - name: If-Match
          in: header
          description: "`*` replaces the message only if it is already stored. Any other value is ignored."
          schema: {type: string}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/NewMessage"}
            example:
              creator_id: author
              channel_ids: [demo-team]
              text: The release moves to Thursday.
              audio_models: [{_id: main, s3_key: demo/tune.wav, extension: wav}]
      responses:
        "200":
          description: The message as stored, with `ignored_fields` if the body had any.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/StoredMessage"}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/NotHere"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    get:
      operationId: getMessage
      tags: [directory]
      summary: Read a stored message
      description: Answers whatever the message's `status` is. An unknown or erased message is 404.
      security: [{hostToken: []}]
      responses:
        "200":
          description: The message as stored.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/StoredMessage"}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      operationId: deleteMessage
      tags: [directory]
      summary: Erase a message for good
      description: |
        Ends its shares, and the forwards that it carries. The id can never be stored again, even if
        it was unknown until now. To hide a message for a while, store it with `status: deleted` instead.
      security: [{hostToken: []}]
      responses:
        "204": {$ref: "#/components/responses/Done"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /directory/memberships:
    post:
      operationId: changeMemberships
      tags: [directory]
      summary: Add users to channels and workspaces, or take them out
      description: |
        Changes to one membership apply in the order sent. One bad entry refuses them all with a 400
        that gives its index. After a 503 some may have applied: send the batch again.

        Where the deployment has a `MEMBERSHIPS_URL`, these admit nobody. A removal still ends the tickets that
        were given for that membership.
      security: [{hostToken: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [changes]
              properties:
                changes: {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/MembershipChange"}}
            example: {changes: [{user_id: teammate, type: channel, id: demo-team, member: true, version: 7}]}
      responses:
        "204": {$ref: "#/components/responses/Done"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /directory/workspace-groups/{group_id}:
    put:
      operationId: putWorkspaceGroup
      tags: [directory]
      summary: Store or replace a workspace group
      description: An audience that names the group admits the members of any of its workspaces.
      security: [{hostToken: []}]
      parameters:
        - name: group_id
          in: path
          required: true
          description: The host's id for the group.
          schema: {$ref: "#/components/schemas/Id"}
          example: demo-group
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [workspace_ids]
              properties:
                workspace_ids: {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/Id"}}
                version: {$ref: "#/components/schemas/Version"}
            example: {workspace_ids: [demo-workspace]}
      responses:
        "204": {$ref: "#/components/responses/Done"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /directory/users/{user_id}:
    put:
      operationId: putUser
      tags: [directory]
      summary: Suspend a user, or make them active again
      description: |
        While a user is suspended their links answer 403 `SHARE_LINK_SUSPENDED`, they cannot create or
        update shares or list views, and as a visitor they count as anonymous. So do their tickets, and one that they
        got as a link's owner, without passing its lock, stops working. Their forwards stay open. `active`
        restores all of it. The reply takes about a second, and the change holds from then on.
      security: [{hostToken: []}]
      parameters:
        - name: user_id
          in: path
          required: true
          description: The user's id, as it is in their tokens.
          schema: {$ref: "#/components/schemas/Id"}
          example: demo-leaver
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [status]
              properties:
                status: {type: string, enum: [suspended, active]}
                version: {$ref: "#/components/schemas/Version"}
            example: {status: suspended, version: 7}
      responses:
        "204": {$ref: "#/components/responses/Done"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      operationId: eraseUser
      tags: [directory]
      summary: Erase a user for good
      description: |
        This cannot be undone, and the id can never be used again. The reply takes about a second. From then on, the
        user's shares answer 404 `SHARE_LINK_NOT_FOUND`, other people's shares of their messages 404 `MESSAGE_NOT_FOUND`,
        and they count as anonymous.

        The relay then erases their messages, shares, memberships, views and idempotency keys, takes their id out of
        other people's records, and publishes `user.erased`. Where they were an actor, `erased-user` takes their place.

        Later writes leave the id out. A push of their message is answered as one of an erased message, a change of
        their status or memberships succeeds and does nothing, a row about them is `skipped`, and an audience is stored
        without them. Erasing them again makes the relay start afresh, and sends no second event.
      security: [{hostToken: []}]
      parameters:
        - name: user_id
          in: path
          required: true
          description: The user's id, as it is in their tokens. The service need not have heard of it.
          schema: {$ref: "#/components/schemas/Id"}
          example: demo-departed
      responses:
        "202":
          description: The user is erased, and the relay does the rest. There is no body.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /directory/workspaces/{workspace_id}/policy:
    put:
      operationId: putWorkspacePolicy
      tags: [directory]
      summary: Replace a workspace's policy on links and forwards
      description: |
        A field that is left out goes back to its default, so `{}` lifts the policy. A message in several
        workspaces gets the strictest value of each field. The reply takes
        about a second, and the policy holds from then on. An unknown field is 400, because a misspelt one
        would otherwise loosen the policy.
      security: [{hostToken: []}]
      parameters:
        - name: workspace_id
          in: path
          required: true
          description: The host's id for the workspace, as it is in messages' `workspace_ids`.
          schema: {$ref: "#/components/schemas/Id"}
          example: demo-strict-workspace
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                public_links:
                  type: string
                  enum: [allowed, password, "off"]
                  default: allowed
                  description: Which public links can be made and opened. It binds existing links too.
                forwards:
                  type: string
                  enum: [allowed, same_workspace, "off"]
                  default: allowed
                  description: |
                    Which forwards of the workspace's messages can be made and opened. It binds existing forwards too.
                    With `same_workspace`, the carrier must have a workspace, and none that the message lacks.
                max_link_days:
                  type: integer
                  minimum: 1
                  maximum: 36500
                  description: The longest that a link may last from when it is made or updated. By default there is no limit.
                version: {$ref: "#/components/schemas/Version"}
            example: {public_links: password, max_link_days: 30}
      responses:
        "204": {$ref: "#/components/responses/Done"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /directory/uploads:
    post:
      operationId: createUpload
      tags: [directory]
      summary: Get a place in the media bucket for one file
      description: PUT the bytes to `url`, then give `s3_key` in a message's audio model or attachment.
      security: [{hostToken: []}]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                mime_type: {type: string, description: Send the same value as the PUT's `Content-Type`.}
            example: {mime_type: audio/mpeg}
      responses:
        "201":
          description: Where to upload.
          headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Upload"}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /directory/shares:
    post:
      operationId: importShares
      tags: [directory]
      summary: Bring in shares from another system
      description: |
        Ids, times and revocations are kept, so old links go on working. Store the messages first. An id that is
        already stored is skipped, and so is a forward whose pair is taken, unless its row has `revoked_at`. That
        revokes the stored share, and is the one case that sends an event. It leaves a share of another message, and a
        forward of the same pair that was made after that time.
        A share that was made before its message's latest revoke-all comes in revoked, and so does a link that was made
        before its sharer's. One bad entry refuses them all with a 400 that gives its index. After a 503 some may have
        been stored: send the batch again.
      security: [{hostToken: []}]
      parameters:
        - name: report
          in: query
          description: Answer 200 with each row's outcome, and not 204. It is `created`, `revoked`, `skipped`, or `rejected` for the revocation of another message's share.
          schema: {type: boolean, default: false}
        - name: allow_short_ids
          in: query
          description: Take ids of 10 to 15 characters too, which are easier to guess. A word that a route uses is still refused.
          schema: {type: boolean, default: false}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [shares]
              properties:
                shares: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/ImportedShare"}}
            example:
              shares:
                - {_id: demo-imported-link, shared_message_id: demo-message, share_type: link, access_type: public, created_by: author}
      responses:
        "200": {$ref: "#/components/responses/RowResults"}
        "204": {$ref: "#/components/responses/Done"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /directory/shares/{share_link_id}:
    get:
      operationId: explainShare
      tags: [directory]
      summary: Learn why a share opens or not, and who changed it
      description: |
        Gives any share, ended or not, with none of its message's content. `access` is the decision that `getShare`
        would take for a visitor with no ticket. It writes nothing, and asks the host nothing.
      security: [{hostToken: []}]
      parameters:
        - $ref: "#/components/parameters/share_link_id"
        - name: user_id
          in: query
          description: The visitor. Leave it out for an anonymous one.
          schema: {$ref: "#/components/schemas/Id"}
          example: teammate
      responses:
        "200":
          description: The share.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ExplainedShare"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /directory/export:
    get:
      operationId: exportRecords
      tags: [directory]
      summary: Read all that the service holds
      description: |
        `sharelinks export` writes these pages to files. Follow `next_cursor` until it is absent: a page can be empty
        and still have one. The pages come from a Scan, in no useful order, and are no snapshot. Each row is as it was
        when its page was read. They hold every link's id and password hash, but no ticket key.

        A row must pass every filter that is given, and the whole table is read all the same. **Check that each page
        gives `workspace_id` and `user_id` back**, since a service that does not know a filter ignores it. A cursor is a
        key of the table, which may be anybody's whatever the filter, so do not hand it on with the rows.
      security: [{hostToken: []}]
      parameters:
        - $ref: "#/components/parameters/cursor"
        - name: limit
          in: query
          description: The most items of the table to examine. Not every item gives a row.
          schema: {type: integer, minimum: 1, maximum: 1000, default: 1000}
        - name: kind
          in: query
          description: Leave out the other kinds. The whole table is read all the same.
          schema: {type: string, enum: [messages, groups, policies, users, memberships, shares, views]}
        - name: without_content
          in: query
          description: Leave out what messages say, their workspaces, and shares' histories. Such messages cannot be merged.
          schema: {type: boolean, default: false}
        - name: workspace_id
          in: query
          description: |
            Give only shares, of the messages that are now in this workspace. A forward goes by the shared message, not
            by its carrier. An erased message is in no workspace. An empty value is refused.
          schema: {$ref: "#/components/schemas/Id"}
        - name: user_id
          in: query
          description: |
            Give only this user's messages, user row and memberships, the shares that they made, and their own views of
            anybody's shares. An empty value is refused.

            The rows name nobody else. They lack attachments with another `creator_id`, all users in `specified_access`,
            `password_hash`, and any `author_id`, `carrier_author_id`, `revoked_by`, `epoch_began_by` or
            `links_revoked_by` that is not this user. A `history` has only what they did, and no users.
            Messages, users and shares are marked `partly_redacted`.
          schema: {$ref: "#/components/schemas/Id"}
      responses:
        "200":
          description: One page. A kind of which it has no row is left out.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [read_at]
                properties:
                  messages: {type: array, items: {$ref: "#/components/schemas/ExportedMessage"}}
                  groups: {type: array, items: {$ref: "#/components/schemas/ExportedGroup"}}
                  policies: {type: array, items: {$ref: "#/components/schemas/ExportedPolicy"}}
                  users: {type: array, items: {$ref: "#/components/schemas/ExportedUser"}}
                  memberships: {type: array, items: {$ref: "#/components/schemas/ExportedMembership"}}
                  shares: {type: array, items: {$ref: "#/components/schemas/ExportedShare"}}
                  views: {type: array, items: {$ref: "#/components/schemas/ExportedView"}}
                  workspace_id: {type: string, description: "The filter, if it was applied."}
                  user_id: {type: string, description: "The filter, if it was applied."}
                  read_at: {$ref: "#/components/schemas/Time"}
                  next_cursor: {type: string, minLength: 1}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /directory/merge:
    post:
      operationId: mergeRecords
      tags: [directory]
      summary: Merge rows of an export
      description: |
        `sharelinks import all` sends an export's files here, in the order of the lists below. A revocation, an erasure,
        a used view and the later version or revision win. Where neither side is the later, the stricter does.

        The body is read strictly, and only Lambda's 6 MB limits it. A malformed row, a `partly_redacted` one, or one with
        an unknown field refuses them all with a 400 that gives its index. A row that clashes with what is stored is
        `rejected` by itself. A batch with users or policies takes a second. After a 503, send the batch again.
      security: [{hostToken: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                messages: {type: array, maxItems: 250, items: {$ref: "#/components/schemas/ExportedMessage"}}
                groups: {type: array, maxItems: 250, items: {$ref: "#/components/schemas/ExportedGroup"}}
                policies: {type: array, maxItems: 250, items: {$ref: "#/components/schemas/ExportedPolicy"}}
                users: {type: array, maxItems: 250, items: {$ref: "#/components/schemas/ExportedUser"}}
                memberships: {type: array, maxItems: 250, items: {$ref: "#/components/schemas/ExportedMembership"}}
                shares: {type: array, maxItems: 250, items: {$ref: "#/components/schemas/ExportedShare"}}
                views: {type: array, maxItems: 250, items: {$ref: "#/components/schemas/ExportedView"}}
            example:
              groups:
                - {group_id: demo-merged-group, workspace_ids: [demo-workspace], version: 3}
      responses:
        "200": {$ref: "#/components/responses/RowResults"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /directory/sync:
    post:
      operationId: syncDirectory
      tags: [directory]
      summary: Make messages and memberships agree with a snapshot
      description: |
        `sharelinks sync` finds what differs through `exportRecords`, and sends it here. Each row is read as a push is,
        but is `skipped` if the stored item was written later than 30 seconds before `as_of`, or has a higher version.
        At the same version the row wins. Send what the snapshot lacks as `"member": false`, or as
        `{"message_id": …, "status": "deleted"}`, which without a `creator_id` keeps the content.

        The results are the messages' and then the memberships'. A malformed row refuses them all with a 400 that
        gives its index, and so does an unknown field beside the lists. After a 503, send the batch again.
      security: [{hostToken: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [as_of]
              properties:
                as_of: {$ref: "#/components/schemas/SentTime"}
                dry_run: {type: boolean, description: Give the results and write nothing.}
                add: {type: boolean, description: Store a message that is not here. Otherwise it is skipped.}
                messages:
                  type: array
                  maxItems: 100
                  description: Each is a body of `putMessage` that names its message.
                  items: {type: object, additionalProperties: true}
                memberships: {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/MembershipChange"}}
            example:
              as_of: "2026-01-05T09:30:00Z"
              dry_run: true
              memberships:
                - {user_id: newcomer, type: channel, id: demo-channel, member: true}
      responses:
        "200": {$ref: "#/components/responses/RowResults"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Unavailable"}

components:
  securitySchemes:
    userToken:
      type: http
      scheme: bearer
      description: |
        A JWT from the deployment's OIDC issuer, or any other token that the host's whoami URL knows. The word
        `Bearer` may be in any case.

        A JWT's audience is its `aud`, or else its `client_id` or `azp`. It must be signed with RSA, ECDSA or Ed25519
        (`alg` of `EdDSA` or `Ed25519`). An instance fetches the issuer's keys at most 5 times in 10 s, so while forged
        tokens are arriving, a key that is used as soon as it is published can be refused for up to 10 s.

        A key's certificates and thumbprints (`x5c`, `x5t`, `x5t#S256`, `x5u`) are ignored. A key that cannot check a
        token, such as one for encryption, is left out, and each fetch logs `dropped a key of the JWKS` with its `kid`
        and the `reason`. If no key is left, the reply is 503.
    apiKey:
      type: apiKey
      in: header
      name: x-api-key
      description: A user's key, which the host's whoami URL knows. A Bearer token beside it wins.
    hostToken:
      type: http
      scheme: bearer
      bearerFormat: JWT
      description: |
        A JWT that the host's backend got for itself, with `sharelinks/directory` in `scope` or `scp`.
        A token names its client in `client_id`, `azp`, `cid` or `appid`.

        Where the deployment sets `OIDC_HOST_CLIENTS`, the token must name a client, every client that it names must
        be listed, and `roles` counts too.

        Without that setting, a token that has both a client and a `sub` must be that client's own. This is a
        heuristic. It recognises a `sub` of `CLIENT` or `CLIENT@clients`, and Keycloak's `preferred_username` of
        `service-account-CLIENT` in a token that shows no user sign-in. Any other token gets a 403 that names the setting.

  parameters:
    share_link_id:
      name: share_link_id
      in: path
      required: true
      description: A share's `_id`, which is also the last segment of its page's URL.
      schema: {type: string}
      example: demo-public-link
    message_id:
      name: message_id
      in: path
      required: true
      description: The host's id for the message.
      schema: {$ref: "#/components/schemas/Id"}
      example: demo-message
    ticket:
      name: ticket
      in: query
      description: From `openShare`, or as it came in a media URL. One that is wrong or has ended is ignored.
      schema: {type: string}
    limit:
      name: limit
      in: query
      description: Results on a page.
      schema: {type: integer, minimum: 1, maximum: 100, default: 20}
    cursor:
      name: cursor
      in: query
      description: The `next_cursor` of the page before.
      schema: {type: string}
    Idempotency-Key:
      name: Idempotency-Key
      in: header
      description: |
        Makes a retry safe. It is 1 to 255 characters, bare or in double quotes. It is stored as a fast hash,
        so use a random UUID, and not a digest of a body that holds a password. It belongs to the caller, on both
        create routes, for 24 hours. A link's id does not depend on it.

        | Sent again with | Reply |
        |---|---|
        | the same request, however it is spelt | 201 and the same share, even if the tries overlap or one was cut off |
        | the same request, once the share has ended | what `getShare` gives, 403 or 404; no new share is made |
        | another request, even if only its password differs | 422 `IDEMPOTENCY_KEY_REUSED` |

        A key is taken only once its request has passed every check, so a mistake can be corrected under the same key.
      schema: {type: string}
    Prefer:
      name: Prefer
      in: header
      description: |
        With `return=minimal` (RFC 7240) the reply has no `shared_message`, though a generated client's type still does.
        Other preferences are ignored.
      schema: {type: string}
    from:
      name: from
      in: query
      description: For Markdown, where the transcript starts, as `80`, `1:20` or `1m20s`.
      schema: {type: string}
    to:
      name: to
      in: query
      description: For Markdown, where the transcript ends. It is written like `from`, and must be after it.
      schema: {type: string}
    OpeningKey:
      name: Idempotency-Key
      in: header
      description: |
        Makes a retry safe. It is 1 to 255 characters, bare or in double quotes. For 12 hours, the same visitor with the same
        key gets a ticket for the same view and uses no other, even if the link is used up or the tries overlap. Every
        other check is made again, the password's too. Under a new lock, the key is a new one.

        Use a random UUID, and keep it as secret as a ticket. An anonymous visitor's key of under 16 characters
        is known only from the same address.
      schema: {type: string}
    include_inactive:
      name: include_inactive
      in: query
      description: Also list shares that are no longer live, if the caller is their sharer, their author or the host.
      schema: {type: boolean, default: false}

  headers:
    NoStore:
      description: A cached reply could outlive a revocation.
      required: true
      schema: {type: string, enum: [no-store]}
    PreferenceApplied:
      description: Present if the message was left out.
      schema: {type: string, enum: [return=minimal]}
    RetryAfter:
      description: Seconds to wait. Absent when API Gateway itself answers.
      schema: {type: integer, minimum: 1}

  requestBodies:
    NewShare:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/NewShare"}
          examples:
            public link: {value: {shared_message_id: demo-message, share_type: link, access_type: public}}
            restricted link:
              value:
                shared_message_id: demo-message
                share_type: link
                access_type: specified
                specified_access: [{type: workspace, ids: [demo-workspace]}, {type: user, ids: [outsider]}]
                end_access_at: "2031-04-01T09:00:00+02:00"
            locked link: {value: {shared_message_id: demo-message, share_type: link, access_type: public, password: a long way round, max_views: 3}}
            forward:
              summary: forward (send it as teammate, who wrote the carrier)
              value: {shared_message_id: demo-message, share_type: forward, access_type: forward, message_id: demo-carrier}

  responses:
    Done:
      description: Done. There is no body.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
    RowResults:
      description: What became of each row, in order.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [results]
            properties:
              results:
                type: array
                items:
                  type: object
                  additionalProperties: false
                  required: [outcome]
                  properties:
                    outcome: {$ref: "#/components/schemas/Outcome"}
                    message: {type: string, description: "Why it was skipped or rejected, or which fields differ."}
    SignedRedirect:
      description: Follow `Location`, without the `Authorization` header.
      headers:
        Cache-Control: {$ref: "#/components/headers/NoStore"}
        Location: {description: A short-lived signed URL., required: true, schema: {$ref: "#/components/schemas/Url"}}
    SeePage:
      description: |
        For browsers. `Location` is the share's page: without a ticket that a cookie now holds, without
        stray characters, or in place of a media route's refusal when a person has followed a link to it.
        `Sec-Fetch-Mode` tells a person from a program, or `Accept` where that is absent. Programs get the JSON error,
        as everyone does in an outage.
      headers:
        Cache-Control: {$ref: "#/components/headers/NoStore"}
        Location: {description: The page., required: true, schema: {type: string}}
    Page:
      description: The message, or a locked link's form. A message too large to send as HTML comes as plain text.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content: {text/html: {}, text/plain: {}, text/markdown: {}}
    RefusalPage:
      description: A page that says why the message is not shown.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content: {text/html: {}, text/markdown: {}}
    FailurePage:
      description: A page that says what went wrong, or API Gateway's own refusal.
      headers: {Retry-After: {$ref: "#/components/headers/RetryAfter"}}
      content:
        text/html: {}
        text/markdown: {}
        application/json: {schema: {$ref: "#/components/schemas/GatewayError"}}
    Markdown:
      description: The message, or a note that the link is locked.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content: {text/markdown: {}}
    MarkdownRefusal:
      description: Why the message is not shown, in words.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content: {text/markdown: {}}
    MarkdownFailure:
      description: What went wrong, in words, or API Gateway's own refusal.
      headers: {Retry-After: {$ref: "#/components/headers/RetryAfter"}}
      content:
        text/markdown: {}
        application/json: {schema: {$ref: "#/components/schemas/GatewayError"}}
    McpRefusal:
      description: The request breaks MCP's rules. The body says how, as text or as a JSON-RPC error. A batch gets an `Error`.
      content:
        text/plain: {}
        application/json: {schema: {$ref: "#/components/schemas/JsonRpc"}}
    McpUnauthorized:
      description: The user's credentials are missing, wrong or expired.
      headers:
        Cache-Control: {$ref: "#/components/headers/NoStore"}
        WWW-Authenticate:
          description: Leads to `getMcpMetadata`.
          required: true
          schema: {type: string, pattern: '^Bearer .*resource_metadata="[^"]+"'}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Error"
              - properties: {statusCode: {enum: [401]}, code: {enum: [UNAUTHORIZED]}}
    OnlyPost:
      description: Only POST is served.
      headers:
        Allow: {description: The method to use., required: true, schema: {type: string}}
      content: {text/plain: {}}
    ResourceMetadata:
      description: The metadata.
      content: {application/json: {schema: {$ref: "#/components/schemas/ResourceMetadata"}}}
    BadRequest:
      description: |
        - `VALIDATION_FAILED`: `message` names the field and what would be right.
        - `MESSAGE_ALREADY_BEEN_SHARED`: this message was already forwarded with this carrier.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Error"
              - properties: {statusCode: {enum: [400]}, code: {enum: [VALIDATION_FAILED, MESSAGE_ALREADY_BEEN_SHARED]}}
    Unauthorized:
      description: |
        Credentials are needed, and are missing, wrong or expired. `message` names the check that failed: issuer,
        audience, algorithm, key, expiry or user claim. Neither it nor the log holds the token or a setting's value.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Error"
              - properties: {statusCode: {enum: [401]}, code: {enum: [UNAUTHORIZED]}}
    Forbidden:
      description: The caller has no right to do this. Do not retry.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Error"
              - properties: {statusCode: {enum: [403]}, code: {enum: [FORBIDDEN]}}
    CannotCreate:
      description: |
        Do not retry as it is.
        - `FORBIDDEN`: the caller is not a reader of the message, did not write the carrier, or is suspended.
        - `BLOCKED_BY_POLICY`: the message's `shareable_by` or a workspace's policy forbids such a share. `message` says what it allows.
        - The other codes are those of `getShare`: this `Idempotency-Key` made a share that the caller can no longer open.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Error"
              - properties:
                  statusCode: {enum: [403]}
                  code:
                    enum:
                      - FORBIDDEN
                      - BLOCKED_BY_POLICY
                      - SHARED_MESSAGE_ACCESS_REVOKED
                      - FORWARDED_MESSAGE_ACCESS_REVOKED
                      - SHARED_MESSAGE_EXPIRED
                      - FORWARDED_MESSAGE_EXPIRED
                      - SHARE_LINK_SUSPENDED
                      - SHARE_LINK_ACCESS_DENIED
    CannotRead:
      description: |
        Do not retry any of these as it is. Only the last has a way forward.
        - `SHARED_MESSAGE_ACCESS_REVOKED`, `FORWARDED_MESSAGE_ACCESS_REVOKED`: the link or forward was revoked, for good.
        - `SHARED_MESSAGE_EXPIRED`, `FORWARDED_MESSAGE_EXPIRED`: its `end_access_at` has passed.
        - `SHARE_LINK_SUSPENDED`: the host has suspended the link's sharer.
        - `BLOCKED_BY_POLICY`: the message's `shareable_by` or its workspaces' policies forbid the share for now. Its sharer is told which.
        - `SHARE_LINK_ACCESS_DENIED`: the caller is anonymous, or outside its audience.
        - `SHARE_LINK_LOCKED`: call `openShare`, and come back with the ticket.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Error"
              - properties:
                  statusCode: {enum: [403]}
                  code:
                    enum:
                      - SHARED_MESSAGE_ACCESS_REVOKED
                      - FORWARDED_MESSAGE_ACCESS_REVOKED
                      - SHARED_MESSAGE_EXPIRED
                      - FORWARDED_MESSAGE_EXPIRED
                      - SHARE_LINK_SUSPENDED
                      - BLOCKED_BY_POLICY
                      - SHARE_LINK_ACCESS_DENIED
                      - SHARE_LINK_LOCKED
    CannotOpen:
      description: |
        Do not retry. The codes for revoked, expired, suspended, blocked and denied are those of `getShare`. Also:
        - `WRONG_PASSWORD`: the password is missing or wrong. Ask the user; no view was used.
        - `VIEW_LIMIT_REACHED`: no views are left. Only the sharer can grant more.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Error"
              - properties:
                  statusCode: {enum: [403]}
                  code:
                    enum:
                      - SHARED_MESSAGE_ACCESS_REVOKED
                      - FORWARDED_MESSAGE_ACCESS_REVOKED
                      - SHARED_MESSAGE_EXPIRED
                      - FORWARDED_MESSAGE_EXPIRED
                      - SHARE_LINK_SUSPENDED
                      - BLOCKED_BY_POLICY
                      - SHARE_LINK_ACCESS_DENIED
                      - WRONG_PASSWORD
                      - VIEW_LIMIT_REACHED
    CannotUpdate:
      description: |
        Do not retry.
        - `FORBIDDEN`: the caller is not the sharer, is no longer a reader of the message, or is suspended.
        - `BLOCKED_BY_POLICY`: the message's `shareable_by` or a workspace's policy forbids the result. `message` says what it allows.
        - `SHARED_MESSAGE_ACCESS_REVOKED`: the link is revoked. Make a new one.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Error"
              - properties: {statusCode: {enum: [403]}, code: {enum: [FORBIDDEN, BLOCKED_BY_POLICY, SHARED_MESSAGE_ACCESS_REVOKED]}}
    NotFound:
      description: |
        Do not retry.
        - `SHARE_LINK_NOT_FOUND`: no share has this id.
        - `MESSAGE_NOT_FOUND`: the message, or a forward's carrier, is unknown or deleted.
        - `MEDIA_NOT_FOUND`: the shared message has no such recording or uploaded file.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Error"
              - properties: {statusCode: {enum: [404]}, code: {enum: [SHARE_LINK_NOT_FOUND, MESSAGE_NOT_FOUND, MEDIA_NOT_FOUND]}}
    NotAcceptable:
      description: "`Accept` names no version out of 2, 3 and 6."
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Error"
              - properties: {statusCode: {enum: [406]}, code: {enum: [UNSUPPORTED_VERSION]}}
    NotHere:
      description: "The request had `If-Match: *`, and the message is unknown or erased. Nothing was stored. Do not retry."
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Error"
              - properties: {statusCode: {enum: [412]}, code: {enum: [PRECONDITION_FAILED]}}
    NotShareable:
      description: |
        Do not retry.
        - `MESSAGE_NOT_SHAREABLE`: the host's reply has a lasting fault, such as no `creator_id`, a date with no zone, media that is not in the bucket, or nothing to show under a known name. `message` names the field.
        - `IDEMPOTENCY_KEY_REUSED`: the key belongs to another request. Use a new key for a new share.
      headers: {Cache-Control: {$ref: "#/components/headers/NoStore"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Error"
              - properties: {statusCode: {enum: [422]}, code: {enum: [MESSAGE_NOT_SHAREABLE, IDEMPOTENCY_KEY_REUSED]}}
    TooLarge:
      description: The body is over the route's limit, or a message is too large ever to fit in a reply.
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/ErrorFields"
              - properties: {statusCode: {enum: [413]}, code: {enum: [PAYLOAD_TOO_LARGE]}}
            oneOf:
              - allOf:
                  - $ref: "#/components/schemas/Error"
                  - properties: {statusCode: {enum: [413]}, code: {enum: [PAYLOAD_TOO_LARGE]}}
              - $ref: "#/components/schemas/GatewayError"
    TooManyRequests:
      description: The route's rate limit, or too many wrong passwords. Wait, then retry.
      headers: {Retry-After: {$ref: "#/components/headers/RetryAfter"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/ErrorFields"
              - properties: {statusCode: {enum: [429]}, code: {enum: [TOO_MANY_REQUESTS]}}
            oneOf:
              - allOf:
                  - $ref: "#/components/schemas/Error"
                  - properties: {statusCode: {enum: [429]}, code: {enum: [TOO_MANY_REQUESTS]}}
              - $ref: "#/components/schemas/GatewayError"
    Internal:
      description: A fault in the service.
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/ErrorFields"
              - properties: {statusCode: {enum: [500]}, code: {enum: [INTERNAL]}}
            oneOf:
              - allOf:
                  - $ref: "#/components/schemas/Error"
                  - properties: {statusCode: {enum: [500]}, code: {enum: [INTERNAL]}}
              - $ref: "#/components/schemas/GatewayError"
    Unavailable:
      description: The store, the identity provider or the host's `MESSAGE_URL` or `MEMBERSHIPS_URL` did not answer, or the service is `PAUSED`. A write may or may not have happened. Wait, then retry.
      headers: {Retry-After: {$ref: "#/components/headers/RetryAfter"}}
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/ErrorFields"
              - properties: {statusCode: {enum: [503]}, code: {enum: [UNAVAILABLE]}}
            oneOf:
              - allOf:
                  - $ref: "#/components/schemas/Error"
                  - properties: {statusCode: {enum: [503]}, code: {enum: [UNAVAILABLE]}}
              - $ref: "#/components/schemas/GatewayError"

  schemas:
    Id:
      type: string
      description: |
        An id from the host. It is case-sensitive, 1 to 128 bytes, and has no slash or control character.
        Message, group and media ids appear in paths, so they should not contain `%` or `?`, or be `.` or `..`:
        API Gateway is reported to decode a path twice and to cut it at an encoded `?`, and clients resolve dot segments away.
      minLength: 1
      maxLength: 128
      pattern: '^[^/\x00-\x1F\x7F-\x9F]+$'
    Ids: {type: array, items: {$ref: "#/components/schemas/Id"}}
    ShareId:
      type: string
      description: Knowing a public link's id is enough to open it, so treat it as a secret.
      pattern: "^[A-Za-z0-9_-]{10,128}$"
    Url: {type: string, pattern: '^https?://\S+$'}
    PageUrl: {type: string, pattern: '^https?://\S+$', description: "The address of the share's page, to give to people."}
    Time:
      type: string
      format: date-time
      description: In UTC, with milliseconds.
      pattern: '^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$'
      example: "2031-04-01T07:00:00.000Z"
    EpochMillis: {type: integer, format: int64, description: Milliseconds since 1970 began in UTC.}
    SentTime:
      type: string
      format: date-time
      description: |
        RFC 3339 with any offset. A space in place of the `T` is read too, and so are epoch
        milliseconds. A time without a zone is 400, as are epoch seconds.
    SentTimeOrDay:
      description: A time, or a date, which stands for that whole day in UTC.
      anyOf:
        - $ref: "#/components/schemas/SentTime"
        - {type: string, format: date}
    Millis: {type: number, description: Milliseconds.}
    Version:
      type: integer
      format: int64
      description: |
        A number that grows with each change on the host. A write below the stored version succeeds
        and does nothing; at the same version, whatever takes access away wins. A write without one applies, and keeps
        the stored version.

        So at the same version, a member who left stays out, a deleted status stays and a suspended user stays
        suspended. A message keeps only the channels that are in both writes, the workspaces of either and the stricter
        `shareable_by`, a group only the workspaces that are in both, and a policy the stricter value of each field.
    ShareType: {type: string, enum: [link, forward]}
    AccessType: {type: string, enum: [public, specified, forward]}
    MaxViews:
      type: integer
      format: int64
      minimum: 1
      description: How many times `openShare` succeeds, counted from when this is set.
    ViewCount:
      type: integer
      format: int64
      minimum: 0
      description: Times that others have passed `openShare`. Shown only to the sharer, the author and, in lists, the host.
    HasPassword: {type: boolean, enum: [true], description: Present if the link has a password.}
    OmitsForward:
      type: boolean
      enum: [true]
      description: |
        Present if the shared message itself carries a forward, even one that has ended. This share does not include
        that one, or give its id. Forwards that releases up to `7a36fab` stored are not known to count.
    ShareableBy:
      type: string
      enum: [readers, author, nobody]
      description: Whose links and forwards of the message can be made, changed and opened. Without it, any reader's.
    HasChannelAccess:
      type: boolean
      description: |
        Whether the caller is a reader of the message and so needs no share. It is false if that turns on
        `MEMBERSHIPS_URL`, and the route fails or the caller sent only a ticket.
    Audience:
      type: array
      description: |
        Who may open a `specified` link: anyone who matches any id. At most 1,000 ids and 48 KB in
        all, and 20 groups. Replies show it only to the sharer, the author and, in lists, the host.
        A ticket alone does not show it, even an owner's.
      minItems: 1
      items: {$ref: "#/components/schemas/AudienceEntry"}
    AudienceEntry:
      type: object
      additionalProperties: false
      required: [type, ids]
      properties:
        type:
          type: string
          enum: [user, channel, workspace, workspace_group]
          description: What the ids name. A channel, a workspace or a group stands for its members at the time of each read.
        ids: {type: array, minItems: 1, maxItems: 1000, items: {$ref: "#/components/schemas/Id"}}

    # Requests

    # The three kinds of share. Each also names the fields that it has no opinion on, since Redocly
    # checks an example as if every branch of a oneOf were closed. `additionalProperties: true` would
    # do that too, but then TypeScript would let a misspelt field through.
    PublicLink:
      required: [access_type]
      properties:
        share_type: {enum: [link]}
        access_type: {enum: [public]}
        specified_access: {$ref: "#/components/schemas/Absent"}
        shared_message_id: {$ref: "#/components/schemas/Id"}
        end_access_at: {$ref: "#/components/schemas/ExpiryOrNull"}
        password: {$ref: "#/components/schemas/PasswordOrNull"}
        max_views: {$ref: "#/components/schemas/MaxViewsOrNull"}
        _id: {$ref: "#/components/schemas/ShareId"}
        created_by: {$ref: "#/components/schemas/Id"}
    RestrictedLink:
      description: Needs `specified_access`.
      required: [access_type]
      properties:
        share_type: {enum: [link]}
        access_type: {enum: [specified]}
        specified_access: {$ref: "#/components/schemas/Audience"}
        shared_message_id: {$ref: "#/components/schemas/Id"}
        end_access_at: {$ref: "#/components/schemas/ExpiryOrNull"}
        password: {$ref: "#/components/schemas/PasswordOrNull"}
        max_views: {$ref: "#/components/schemas/MaxViewsOrNull"}
      # The same as listing it under `required`, which oasdiff would take for a new demand.
      not: {properties: {specified_access: {$ref: "#/components/schemas/Absent"}}}
    Forward:
      required: [access_type, message_id]
      properties:
        share_type: {enum: [forward]}
        access_type: {enum: [forward]}
        message_id: {$ref: "#/components/schemas/Id"}
        specified_access: {$ref: "#/components/schemas/Absent"}
        password: {$ref: "#/components/schemas/Absent"}
        max_views: {$ref: "#/components/schemas/Absent"}
        shared_message_id: {$ref: "#/components/schemas/Id"}
        end_access_at: {$ref: "#/components/schemas/ExpiryOrNull"}
    Absent:
      description: Leave this field out.
      # Spelt out, since kin-openapi reads `not: {}` as no rule at all.
      not: {anyOf: [{type: string}, {type: number}, {type: boolean}, {type: object}, {type: array, items: {}}]}

    # A plain Go pointer cannot tell "keep" from "clear". Do not skip the optional pointer or drop
    # x-omitempty: oapi-codegen would then send a field that the caller never set.
    ExpiryOrNull:
      description: A future time with a zone; `null` for no expiry.
      type: string
      format: date-time
      nullable: true
      x-omitempty: true
      x-go-type: nullable.Nullable[time.Time]
      x-go-type-import: {path: github.com/oapi-codegen/nullable}
    PasswordOrNull:
      description: A new password; `null` for none.
      type: string
      minLength: 8
      maxLength: 128
      nullable: true
      x-omitempty: true
      x-go-type: nullable.Nullable[string]
      x-go-type-import: {path: github.com/oapi-codegen/nullable}
    MaxViewsOrNull:
      description: Views allowed from now on; `null` for no limit.
      type: integer
      format: int64
      minimum: 1
      nullable: true
      x-omitempty: true
      x-go-type: nullable.Nullable[int64]
      x-go-type-import: {path: github.com/oapi-codegen/nullable}

    NewShare:
      type: object
      additionalProperties: false
      required: [shared_message_id, share_type, access_type]
      properties:
        shared_message_id: {$ref: "#/components/schemas/Id"}
        share_type: {$ref: "#/components/schemas/ShareType"}
        access_type: {$ref: "#/components/schemas/AccessType"}
        message_id: {type: string, description: A forward's carrier. Ignored on a link.}
        specified_access: {$ref: "#/components/schemas/Audience"}
        end_access_at:
          type: string
          format: date-time
          description: When the share expires, in the future and with a zone. Without it the share lasts until revoked.
        password: {type: string, minLength: 8, maxLength: 128, description: "Locks a link. White space at its ends is not part of it, nor of its length. No reply ever shows it."}
        max_views: {$ref: "#/components/schemas/MaxViews"}
      oneOf:
        - $ref: "#/components/schemas/PublicLink"
        - $ref: "#/components/schemas/RestrictedLink"
        - $ref: "#/components/schemas/Forward"
    AccessChange:
      type: object
      additionalProperties: false
      required: [access_type]
      properties:
        access_type: {type: string, enum: [public, specified]}
        specified_access: {$ref: "#/components/schemas/Audience"}
        end_access_at: {$ref: "#/components/schemas/ExpiryOrNull"}
        password: {$ref: "#/components/schemas/PasswordOrNull"}
        max_views: {$ref: "#/components/schemas/MaxViewsOrNull"}
      oneOf:
        - $ref: "#/components/schemas/PublicLink"
        - $ref: "#/components/schemas/RestrictedLink"
    AccessPatch:
      type: object
      additionalProperties: false
      properties:
        add: {$ref: "#/components/schemas/AudienceEdit"}
        remove: {$ref: "#/components/schemas/AudienceEdit"}
        access_type: {type: string, enum: [public, specified]}
        end_access_at: {$ref: "#/components/schemas/ExpiryOrNull"}
        password: {$ref: "#/components/schemas/PasswordOrNull"}
        max_views: {$ref: "#/components/schemas/MaxViewsOrNull"}
    AudienceEdit:
      type: array
      description: Ids to add to an `Audience`, or to remove from it.
      nullable: true
      items: {$ref: "#/components/schemas/AudienceEntry"}
    Revocation:
      type: object
      additionalProperties: false
      minProperties: 1
      maxProperties: 2
      description: |
        Exactly one of `share_link_id`, `shared_message_id` and `created_by`. Only the host may add
        `actor_id`, which becomes `revoked_by` and the events' actor in place of its token's subject or client.
      properties:
        share_link_id: {$ref: "#/components/schemas/ShareId"}
        shared_message_id: {$ref: "#/components/schemas/Id"}
        created_by: {$ref: "#/components/schemas/Id"}
        actor_id: {$ref: "#/components/schemas/Id"}
    PreviewQuery:
      type: object
      additionalProperties: false
      required: [share_link_ids]
      properties:
        share_link_ids:
          type: array
          description: Shares' ids, or the addresses of their pages as they were pasted. Of an address, only the id is read.
          minItems: 1
          maxItems: 100
          items: {type: string}
    SummaryQuery:
      type: object
      description: |
        The dates keep shares by `created_at`, both ends included. `end_date` must be after `start_date`,
        by at most 366 days; the same bare date in both is that one day. They have no effect on `is_public_shared`.
      additionalProperties: false
      required: [message_ids]
      properties:
        message_ids: {type: array, minItems: 1, maxItems: 500, items: {$ref: "#/components/schemas/Id"}}
        start_date: {$ref: "#/components/schemas/SentTimeOrDay"}
        end_date: {$ref: "#/components/schemas/SentTimeOrDay"}

    # Shares

    Share:
      type: object
      description: A share without its message. `message_id` and `channel_id` are a forward's carrier and the carrier's first channel at the time.
      additionalProperties: false
      required: [_id, link, shared_message_id, share_type, access_type, created_by, created_at, last_updated_at]
      properties:
        _id: {$ref: "#/components/schemas/ShareId"}
        link: {$ref: "#/components/schemas/PageUrl"}
        shared_message_id: {$ref: "#/components/schemas/Id"}
        share_type: {$ref: "#/components/schemas/ShareType"}
        access_type: {$ref: "#/components/schemas/AccessType"}
        specified_access: {$ref: "#/components/schemas/Audience"}
        message_id: {$ref: "#/components/schemas/Id"}
        channel_id: {$ref: "#/components/schemas/Id"}
        created_by: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        last_updated_at: {$ref: "#/components/schemas/Time"}
        end_access_at: {$ref: "#/components/schemas/Time"}
        revoked_at: {$ref: "#/components/schemas/Time"}
        revoked_by: {$ref: "#/components/schemas/Id"}
        has_password: {$ref: "#/components/schemas/HasPassword"}
        max_views: {$ref: "#/components/schemas/MaxViews"}
        view_count: {$ref: "#/components/schemas/ViewCount"}
        blocked_by:
          type: string
          enum: [policy, suspension]
          description: Why a share that has not ended is closed for now; `policy` covers `shareable_by` too. It is listed only with `include_inactive`.
    ShareV2:
      type: object
      additionalProperties: false
      required: [_id, link, shared_message_id, share_type, access_type, created_by, created_at, last_updated_at, shared_message]
      properties:
        _id: {$ref: "#/components/schemas/ShareId"}
        link: {$ref: "#/components/schemas/PageUrl"}
        shared_message_id: {$ref: "#/components/schemas/Id"}
        share_type: {$ref: "#/components/schemas/ShareType"}
        access_type: {$ref: "#/components/schemas/AccessType"}
        specified_access: {$ref: "#/components/schemas/Audience"}
        message_id: {$ref: "#/components/schemas/Id"}
        channel_id: {$ref: "#/components/schemas/Id"}
        created_by: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        last_updated_at: {$ref: "#/components/schemas/Time"}
        end_access_at: {$ref: "#/components/schemas/Time"}
        revoked_at: {$ref: "#/components/schemas/Time"}
        revoked_by: {$ref: "#/components/schemas/Id"}
        has_password: {$ref: "#/components/schemas/HasPassword"}
        max_views: {$ref: "#/components/schemas/MaxViews"}
        view_count: {$ref: "#/components/schemas/ViewCount"}
        shared_message: {$ref: "#/components/schemas/MessageV2"}
        omits_forward: {$ref: "#/components/schemas/OmitsForward"}
    MinimalShareV2:
      type: object
      description: A `ShareV2` without its message.
      additionalProperties: false
      required: [_id, link, shared_message_id, share_type, access_type, created_by, created_at, last_updated_at]
      properties:
        _id: {$ref: "#/components/schemas/ShareId"}
        link: {$ref: "#/components/schemas/PageUrl"}
        shared_message_id: {$ref: "#/components/schemas/Id"}
        share_type: {$ref: "#/components/schemas/ShareType"}
        access_type: {$ref: "#/components/schemas/AccessType"}
        specified_access: {$ref: "#/components/schemas/Audience"}
        message_id: {$ref: "#/components/schemas/Id"}
        channel_id: {$ref: "#/components/schemas/Id"}
        created_by: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        last_updated_at: {$ref: "#/components/schemas/Time"}
        end_access_at: {$ref: "#/components/schemas/Time"}
        revoked_at: {$ref: "#/components/schemas/Time"}
        revoked_by: {$ref: "#/components/schemas/Id"}
        has_password: {$ref: "#/components/schemas/HasPassword"}
        max_views: {$ref: "#/components/schemas/MaxViews"}
        view_count: {$ref: "#/components/schemas/ViewCount"}
        omits_forward: {$ref: "#/components/schemas/OmitsForward"}
    ShareV3:
      type: object
      additionalProperties: false
      required: [_id, link, shared_message_id, share_type, access_type, created_by, created_at, last_updated_at, shared_message, has_channel_access]
      properties:
        _id: {$ref: "#/components/schemas/ShareId"}
        link: {$ref: "#/components/schemas/PageUrl"}
        shared_message_id: {$ref: "#/components/schemas/Id"}
        share_type: {$ref: "#/components/schemas/ShareType"}
        access_type: {$ref: "#/components/schemas/AccessType"}
        specified_access: {$ref: "#/components/schemas/Audience"}
        message_id: {$ref: "#/components/schemas/Id"}
        channel_id: {$ref: "#/components/schemas/Id"}
        created_by: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        last_updated_at: {$ref: "#/components/schemas/Time"}
        end_access_at: {$ref: "#/components/schemas/Time"}
        revoked_at: {$ref: "#/components/schemas/Time"}
        revoked_by: {$ref: "#/components/schemas/Id"}
        has_password: {$ref: "#/components/schemas/HasPassword"}
        max_views: {$ref: "#/components/schemas/MaxViews"}
        view_count: {$ref: "#/components/schemas/ViewCount"}
        shared_message: {$ref: "#/components/schemas/MessageV3"}
        omits_forward: {$ref: "#/components/schemas/OmitsForward"}
        has_channel_access: {$ref: "#/components/schemas/HasChannelAccess"}
    ShareV6:
      type: object
      description: "`id` repeats `_id`. The share's times are numbers; those inside its message are strings."
      additionalProperties: false
      required: [id, _id, link, shared_message_id, share_type, access_type, created_by, created_at, last_updated_at, shared_message, has_channel_access]
      properties:
        id: {$ref: "#/components/schemas/ShareId"}
        _id: {$ref: "#/components/schemas/ShareId"}
        link: {$ref: "#/components/schemas/PageUrl"}
        shared_message_id: {$ref: "#/components/schemas/Id"}
        share_type: {$ref: "#/components/schemas/ShareType"}
        access_type: {$ref: "#/components/schemas/AccessType"}
        specified_access: {$ref: "#/components/schemas/Audience"}
        message_id: {$ref: "#/components/schemas/Id"}
        channel_id: {$ref: "#/components/schemas/Id"}
        created_by: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/EpochMillis"}
        last_updated_at: {$ref: "#/components/schemas/EpochMillis"}
        end_access_at: {$ref: "#/components/schemas/EpochMillis"}
        revoked_at: {$ref: "#/components/schemas/EpochMillis"}
        revoked_by: {$ref: "#/components/schemas/Id"}
        has_password: {$ref: "#/components/schemas/HasPassword"}
        max_views: {$ref: "#/components/schemas/MaxViews"}
        view_count: {$ref: "#/components/schemas/ViewCount"}
        shared_message: {$ref: "#/components/schemas/MessageV6"}
        omits_forward: {$ref: "#/components/schemas/OmitsForward"}
        has_channel_access: {$ref: "#/components/schemas/HasChannelAccess"}
    SimplifiedShare:
      type: object
      description: "`link` is the share's page. `message_id` and `conversation_id` are a forward's carrier and its channel. Locks are not shown."
      additionalProperties: false
      required: [id, link, share_type, access_type, created_by, created_at, last_updated_at, shared_message]
      properties:
        id: {$ref: "#/components/schemas/ShareId"}
        link: {$ref: "#/components/schemas/Url"}
        share_type: {$ref: "#/components/schemas/ShareType"}
        access_type: {$ref: "#/components/schemas/AccessType"}
        specified_access: {$ref: "#/components/schemas/Audience"}
        message_id: {$ref: "#/components/schemas/Id"}
        conversation_id: {$ref: "#/components/schemas/Id"}
        created_by: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        last_updated_at: {$ref: "#/components/schemas/Time"}
        end_access_at: {$ref: "#/components/schemas/Time"}
        revoked_at: {$ref: "#/components/schemas/Time"}
        revoked_by: {$ref: "#/components/schemas/Id"}
        shared_message: {$ref: "#/components/schemas/SimplifiedMessage"}
    MinimalSimplifiedShare:
      type: object
      description: A `SimplifiedShare` without its message.
      additionalProperties: false
      required: [id, link, share_type, access_type, created_by, created_at, last_updated_at]
      properties:
        id: {$ref: "#/components/schemas/ShareId"}
        link: {$ref: "#/components/schemas/Url"}
        share_type: {$ref: "#/components/schemas/ShareType"}
        access_type: {$ref: "#/components/schemas/AccessType"}
        specified_access: {$ref: "#/components/schemas/Audience"}
        message_id: {$ref: "#/components/schemas/Id"}
        conversation_id: {$ref: "#/components/schemas/Id"}
        created_by: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        last_updated_at: {$ref: "#/components/schemas/Time"}
        end_access_at: {$ref: "#/components/schemas/Time"}
        revoked_at: {$ref: "#/components/schemas/Time"}
        revoked_by: {$ref: "#/components/schemas/Id"}
    OEmbed:
      type: object
      additionalProperties: false
      required: [version, type, title, html, width, height]
      properties:
        version: {type: string, enum: ["1.0"]}
        type: {type: string, enum: [rich]}
        title: {type: string}
        author_name: {type: string, description: The message's `creator_name`.}
        provider_name: {type: string, description: The deployment's `BRAND_NAME`.}
        provider_url: {$ref: "#/components/schemas/Url"}
        html: {type: string, description: An `iframe` of the page with `embed=1`.}
        width: {type: integer, minimum: 1}
        height: {type: integer, minimum: 1}
        thumbnail_url: {$ref: "#/components/schemas/Url"}
        thumbnail_width: {type: integer}
        thumbnail_height: {type: integer}
    Pass:
      type: object
      additionalProperties: false
      required: [ticket, expires_at]
      properties:
        ticket:
          type: string
          minLength: 1
          description: |
            Stands for the caller on this share for up to 12 hours. Access is checked afresh at each
            use, so it stops working when the share ends, its lock changes or the caller leaves its audience.

            One that rests on an answer from `MEMBERSHIPS_URL` lasts an hour. It ends sooner if the share stops
            admitting that channel or workspace, or if the host pushes the caller's removal from it.
        expires_at: {$ref: "#/components/schemas/Time"}

    # Lists

    IgnoredParameters:
      type: array
      description: The names of the query parameters that had no effect, if any. Those are unknown ones, and `page` beside a `cursor`.
      minItems: 1
      items: {type: string}
    MessageShares:
      type: object
      additionalProperties: false
      required: [filters, total_results, results]
      properties:
        filters:
          type: object
          description: The query, as it was understood.
          additionalProperties: false
          required: [page, limit]
          properties:
            page: {type: integer, minimum: 1}
            limit: {type: integer, minimum: 1, maximum: 100}
            direction: {type: string, enum: [older, newer]}
            include_inactive: {type: boolean}
            cursor: {type: string, minLength: 1}
        total_results:
          type: integer
          minimum: 0
          description: The shares that this caller may see on all pages. It can lag by a moment. A page after a `cursor` repeats the count of the page before.
        results: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/Share"}}
        next_cursor:
          type: string
          minLength: 1
          description: Absent on the last page.
        ignored_parameters: {$ref: "#/components/schemas/IgnoredParameters"}
    OwnShares:
      type: object
      additionalProperties: false
      required: [results]
      properties:
        results: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/Share"}}
        next_cursor: {type: string, minLength: 1, description: Absent on the last page.}
        ignored_parameters: {$ref: "#/components/schemas/IgnoredParameters"}
    Views:
      type: object
      additionalProperties: false
      required: [results]
      properties:
        results: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/View"}}
        next_cursor: {type: string, minLength: 1, description: Absent on the last page.}
        ignored_parameters: {$ref: "#/components/schemas/IgnoredParameters"}
    View:
      type: object
      additionalProperties: false
      required: [id, viewed_at, heard_ms]
      properties:
        id: {type: string, minLength: 1}
        viewed_at: {$ref: "#/components/schemas/Time"}
        viewer_id: {type: string, minLength: 1, description: Absent unless the visitor opened the share signed in. Whoever they pass their ticket to adds to the same view.}
        heard_ms: {type: integer, format: int64, minimum: 0, description: "How much of the recording was played, by the word of the visitor's player."}
    Summary:
      type: object
      additionalProperties: false
      required: [message_id, is_public_shared, sharelinks]
      properties:
        message_id: {$ref: "#/components/schemas/Id"}
        is_public_shared: {type: boolean, description: "Whether the message has a live public link, with or without a lock."}
        sharelinks:
          type: array
          description: Live shares by any sharer, newest first.
          maxItems: 100
          items: {$ref: "#/components/schemas/Share"}
        has_more:
          type: boolean
          enum: [true]
          description: Present if `sharelinks` was cut short, at 100 shares or when the reply reached 5 MB. `listShares` has the rest.
    PreviewEntry:
      type: object
      description: It has either `code`, or `preview` and `link`.
      additionalProperties: false
      required: [_id]
      properties:
        _id: {type: string, description: "As it was sent, or the id in the address that was."}
        link: {$ref: "#/components/schemas/PageUrl"}
        code:
          type: string
          description: The code with which `getShare` would refuse the caller.
          enum:
            - SHARE_LINK_NOT_FOUND
            - MESSAGE_NOT_FOUND
            - SHARED_MESSAGE_ACCESS_REVOKED
            - FORWARDED_MESSAGE_ACCESS_REVOKED
            - SHARED_MESSAGE_EXPIRED
            - FORWARDED_MESSAGE_EXPIRED
            - SHARE_LINK_SUSPENDED
            - BLOCKED_BY_POLICY
            - SHARE_LINK_ACCESS_DENIED
            - SHARE_LINK_LOCKED
        preview: {$ref: "#/components/schemas/Preview"}
    Preview:
      type: object
      description: The start of the shared message. Each text is cut after 200 characters (code points), with no ellipsis.
      additionalProperties: false
      required: [message_id, creator_id, created_at, duration_ms, text, attachment_count, has_channel_access]
      properties:
        message_id: {$ref: "#/components/schemas/Id"}
        creator_id: {$ref: "#/components/schemas/Id"}
        creator_name: {type: string}
        name: {type: string}
        created_at: {$ref: "#/components/schemas/Time"}
        duration_ms: {type: number, description: "The message's, or else its recording's."}
        text: {type: string, description: "The message's text or transcript, which may be empty."}
        attachment_count: {type: integer, minimum: 0}
        audio_url: {type: string, description: "`getAudio` for the recording that v6 gives, with a ticket where one is needed."}
        has_channel_access: {$ref: "#/components/schemas/HasChannelAccess"}
        omits_forward: {$ref: "#/components/schemas/OmitsForward"}

    # Shared messages

    MessageV2:
      type: object
      additionalProperties: false
      required: [message_id, creator_id, created_at, duration_ms, channel_ids, workspace_ids, text_models, audio_models, attachments]
      properties:
        message_id: {$ref: "#/components/schemas/Id"}
        creator_id: {$ref: "#/components/schemas/Id"}
        creator_name: {type: string}
        name: {type: string}
        created_at: {$ref: "#/components/schemas/Time"}
        duration_ms: {$ref: "#/components/schemas/Millis"}
        channel_ids: {$ref: "#/components/schemas/Ids"}
        workspace_ids: {$ref: "#/components/schemas/Ids"}
        text: {type: string}
        text_models: {type: array, items: {$ref: "#/components/schemas/TextModel"}}
        audio_models: {type: array, items: {$ref: "#/components/schemas/Audio"}}
        attachments: {type: array, items: {$ref: "#/components/schemas/Attachment"}}
    MessageV3:
      type: object
      additionalProperties: false
      required: [message_id, creator_id, created_at, duration_ms, channel_ids, workspace_ids, text_models, audio_models, attachments, last_updated_at, status, type]
      properties:
        message_id: {$ref: "#/components/schemas/Id"}
        creator_id: {$ref: "#/components/schemas/Id"}
        creator_name: {type: string}
        name: {type: string}
        created_at: {$ref: "#/components/schemas/Time"}
        duration_ms: {$ref: "#/components/schemas/Millis"}
        channel_ids: {$ref: "#/components/schemas/Ids"}
        workspace_ids: {$ref: "#/components/schemas/Ids"}
        text: {type: string}
        text_models: {type: array, items: {$ref: "#/components/schemas/TextModel"}}
        audio_models: {type: array, items: {$ref: "#/components/schemas/Audio"}}
        attachments: {type: array, items: {$ref: "#/components/schemas/Attachment"}}
        last_updated_at: {$ref: "#/components/schemas/Time"}
        status: {type: string}
        type: {type: string}
        parent_message_id: {$ref: "#/components/schemas/Id"}
    TextModel:
      type: object
      description: A text that goes with a message. The first in the list is a transcript. `audio_id` names the recording that a text belongs to.
      additionalProperties: false
      required: [type, value, timecodes]
      properties:
        type: {type: string}
        audio_id: {type: string}
        language_id: {type: string}
        value: {type: string}
        timecodes: {type: array, items: {$ref: "#/components/schemas/Timecode"}}
    Timecode:
      type: object
      description: The text `t` is spoken from `s` to `e`.
      additionalProperties: false
      required: [t, s, e]
      properties:
        t: {type: string}
        s: {$ref: "#/components/schemas/Millis"}
        e: {$ref: "#/components/schemas/Millis"}
    Audio:
      type: object
      description: "`url` is this recording's `getAudio` route, with a ticket if a player needs one."
      additionalProperties: false
      required: [_id, url]
      properties:
        _id: {$ref: "#/components/schemas/Id"}
        url: {$ref: "#/components/schemas/Url"}
        extension: {type: string}
        streaming: {type: boolean}
        language: {type: string}
        duration_ms: {$ref: "#/components/schemas/Millis"}
        waveform_percentages: {type: array, items: {type: number}}
        is_original_audio: {type: boolean}
    AttachmentTarget:
      type: string
      description: For a file, its `getAttachmentUrl` route, which answers with a URL and not with the file. For a link, the link itself.
    AttachmentType: {type: string, description: "`file`, `link`, `location`, or another word of the host's."}
    Location:
      type: object
      additionalProperties: false
      required: [latitude, longitude]
      properties:
        latitude: {type: number, format: double, minimum: -90, maximum: 90}
        longitude: {type: number, format: double, minimum: -180, maximum: 180}
    Attachment:
      type: object
      additionalProperties: false
      required: [_id, type]
      properties:
        _id: {$ref: "#/components/schemas/Id"}
        link: {$ref: "#/components/schemas/AttachmentTarget"}
        type: {$ref: "#/components/schemas/AttachmentType"}
        creator_id: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        filename: {type: string}
        mime_type: {type: string}
        length_in_bytes: {type: integer, format: int64, minimum: 0}
        location: {$ref: "#/components/schemas/Location"}
        status: {type: string, description: A file can be downloaded when this is `Uploaded`.}
    MessageV6:
      type: object
      description: |
        `conversation_id` and `workspace_id` are the message's first channel and workspace; with no
        workspace, the latter is `none`. `thread_id` is its parent's id, or its own if it has no parent.
        `link` is the share's page.
      additionalProperties: false
      required: [id, type, status, creator_id, workspace_id, thread_id, created_at, updated_at, link, tagged_user_ids, attachments, content]
      properties:
        id: {$ref: "#/components/schemas/Id"}
        type: {type: string}
        status: {type: string}
        creator_id: {$ref: "#/components/schemas/Id"}
        conversation_id: {$ref: "#/components/schemas/Id"}
        workspace_id: {$ref: "#/components/schemas/Id"}
        thread_id: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        updated_at: {$ref: "#/components/schemas/Time"}
        link: {$ref: "#/components/schemas/Url"}
        tagged_user_ids: {type: array, maxItems: 0, items: {$ref: "#/components/schemas/Id"}}
        attachments: {type: array, items: {$ref: "#/components/schemas/AttachmentV6"}}
        content:
          type: object
          description: |
            All of it is the main recording's: a plain file before a stream, and then the original before any other.
            Its transcript and summary are those that name it in `audio_id`, or else the closest in language. An empty
            text is passed over, and so is one that belongs to a recording in another language. With no recording,
            `id` is the message's.
          additionalProperties: false
          required: [id, time_codes, duration_ms]
          properties:
            id: {$ref: "#/components/schemas/Id"}
            transcript: {type: string}
            time_codes: {type: array, items: {$ref: "#/components/schemas/Timecode"}}
            url: {$ref: "#/components/schemas/Url"}
            duration_ms: {$ref: "#/components/schemas/Millis"}
            language: {type: string}
            ai_summary: {type: string}
            waveform_percentage: {type: string, pattern: "^[0-9a-z]+$", description: "One base-36 digit for each sample, from `0` for silence to `z`."}
    AttachmentV6:
      type: object
      description: An attachment with no `creator_id` or `created_at` of its own shows the message's. A location's `url` is empty.
      additionalProperties: false
      required: [id, type, url, creator_id, created_at]
      properties:
        id: {$ref: "#/components/schemas/Id"}
        url: {$ref: "#/components/schemas/AttachmentTarget"}
        type: {$ref: "#/components/schemas/AttachmentType"}
        creator_id: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        filename: {type: string}
        mime_type: {type: string}
        length_in_bytes: {type: integer, format: int64, minimum: 0}
        location: {$ref: "#/components/schemas/Location"}
        status: {type: string}
    SimplifiedMessage:
      type: object
      description: "`link` is the share's page. Replies are never shared, so `reply_count` is 0. The recording and its texts are chosen as in `MessageV6`."
      additionalProperties: false
      required: [id, link, creator_id, created_at, last_updated_at, duration_ms, reply_count, status, type]
      properties:
        id: {$ref: "#/components/schemas/Id"}
        link: {$ref: "#/components/schemas/Url"}
        creator_id: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        last_updated_at: {$ref: "#/components/schemas/Time"}
        duration_ms: {$ref: "#/components/schemas/Millis"}
        reply_count: {type: integer, enum: [0]}
        status: {type: string}
        type: {type: string}
        name: {type: string}
        conversation_id: {$ref: "#/components/schemas/Id"}
        workspace_id: {$ref: "#/components/schemas/Id"}
        audio_url: {$ref: "#/components/schemas/Url"}
        transcript: {type: string}
        ai_summary: {type: string}
        language: {type: string}
        parent_message_id: {$ref: "#/components/schemas/Id"}
        attachments: {type: array, items: {$ref: "#/components/schemas/SimplifiedAttachment"}}
    SimplifiedAttachment:
      type: object
      description: An attachment with no `creator_id` or `created_at` of its own shows the message's.
      additionalProperties: false
      required: [id, link, type, creator_id, created_at]
      properties:
        id: {$ref: "#/components/schemas/Id"}
        link: {$ref: "#/components/schemas/AttachmentTarget"}
        type: {$ref: "#/components/schemas/AttachmentType"}
        creator_id: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        filename: {type: string}
        mime_type: {type: string}
        length_in_bytes: {type: integer, format: int64, minimum: 0}
        location: {$ref: "#/components/schemas/Location"}

    # The directory

    ObjectKey: {type: string, minLength: 1, maxLength: 1024, description: An object's key in the media bucket. No share shows it.}
    NewMessage:
      type: object
      description: |
        `text` and the transcript each stand in for the other when only one is sent. The message can be the whole
        body, or be inside `{"message": …}` if there is no `creator_id` beside it. Other forms use these names:

        | Field | Also read from |
        |---|---|
        | `message_id` | `_id`, `id`. A push takes the id from its path. |
        | `channel_ids`, `workspace_ids` | `conversation_id` or `channel_id`, and `workspace_id` |
        | `last_updated_at` | `updated_at` |
        | `version` | `_version` |
        | `shareable_by` | `shareable: false`, which means `nobody`. Other spellings of either count too, as `isShareable`, `allow_sharing`, `sharing_disabled` and `settings.shareableBy` do. `can_share` does not, since it may describe the caller. The strictest wins, and a value that cannot be read is 400. |
        | `parent_message_id` | `thread_id`, unless that is the message's own id |
        | `creator_name` | `creator.full_name`, in the message or beside it |
        | `text`, or the transcript in `text_models` | `transcript`, `time_codes` and `language`, at the top or under `content`; `transcript_txt` |
        | the `summary` in `text_models` | `ai_summary`, at the top or under `content` |
        | `audio_models` | `audio_url`; or `id`, `url`, `presigned_url`, `duration_ms` and a waveform, under `audio` or `content` |
        | `duration_ms` | the recording's |
        | an attachment's `_id` and `link` | `id` and `url` |

        The service's own field wins whenever it is present, even as `""` or `[]`, except that workspaces and limits on sharing add up. A
        `null` counts as absent. A value that does not fit another name, such as a `content` that is a string, is dropped
        like an unknown field. So is a `creator_name` that is no string, and a `location` without a valid `latitude` and
        `longitude`. If the other names make a bare push too large, only its own fields, channels, workspaces and date are stored.

        A media URL's key is its decoded path after `MEDIA_URL_PREFIX`, without the query. In a URL or a prefix, `%2B`
        is always a plus. A raw `+` is a space under `amazonaws.com` and `cloudfront.net`, but a plus under S3's website
        endpoints and any other host, including a custom domain on CloudFront.

        | A URL under no prefix, in | A push | A reply from `MESSAGE_URL` |
        |---|---|---|
        | `audio_url`, `audio` or `content` | is stored without the recording | gives 422 |
        | `audio_models`, or an uploaded file | gets 400 | gives 422 |
        | a `streaming` entry of `audio_models` that is not the only recording | is stored without that entry | the same |
        | a deleted message | is stored without that media | the same |

        A `streaming_url` is a playlist and not an object, so a recording that has nothing else counts as under no prefix.
      required: [creator_id]
      properties:
        creator_id: {$ref: "#/components/schemas/Id"}
        channel_ids: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/Id"}}
        workspace_ids: {$ref: "#/components/schemas/Ids"}
        status: {type: string, description: "`active`, unless given. While it is `deleted` or `account-deleted`, the message counts as deleted. `account_deleted` is read as the latter, and such words as `trashed` and `removed` as the former."}
        deleted_at:
          description: |
            When it is set, the status is `deleted`, whatever `status` says. Its form is never refused and
            its time is not kept. `null`, `""`, `false`, `0` and a zero date such as `0001-01-01T00:00:00Z` are not set.
        shareable_by: {$ref: "#/components/schemas/ShareableBy"}
        type: {type: string, description: "`channel`, unless given."}
        creator_name: {type: string, description: "The author's name, as whoever opens a share may see it, on the page and in the v2 and v3 shapes."}
        name: {type: string}
        parent_message_id: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/SentTime"}
        last_updated_at: {$ref: "#/components/schemas/SentTime"}
        version: {$ref: "#/components/schemas/Version"}
        duration_ms: {type: number, minimum: 0, description: "0, unless given."}
        text: {type: string}
        text_models:
          type: array
          description: |
            The transcript is moved to the front. If it has only timecodes, their words are joined as their writing
            system requires: `Meet at ten.`, `明日の会議です。` What recognisers and subtitle tools write is read as follows:

            | Sent | Result |
            |---|---|
            | a word with no `s` or `e` | It is placed between its neighbours. A 0 counts as missing, except at the start of the recording. |
            | times in seconds, or no word with a time | The text is kept untimed. Times count as seconds if the words could not be said so fast, and they end within the first hundredth of the recording, where its length is known. |
            | pieces of words, as in `" plumb"`, `"er"` or `"▁plumb"`, `"er"` | They are joined, unless the text is sent too. A stray space among whole words joins nothing. |
            | WebVTT or SRT as the transcript | Its words become the text, with a timecode for each cue unless timecodes are sent or the words take more than about 1 MB. Headers, comments and markup are dropped. Several voices become paragraphs that start with their names. The `text` of a message with no recording or transcript stays as it is. |
            | a language's English name, such as `Japanese` | The page gets its tag, `ja`. All of Whisper's names are known. Replies give the name as it was sent. |

            The page applies these rules to every stored message. JSON replies give a transcript as it was stored, so push
            a message again to mend it there.
          items:
            type: object
            properties:
              type: {type: string, description: "`transcript`, unless given."}
              audio_id: {type: string}
              language_id: {type: string}
              value: {type: string}
              timecodes:
                type: array
                items:
                  type: object
                  properties:
                    t: {type: string}
                    s: {$ref: "#/components/schemas/Millis"}
                    e: {$ref: "#/components/schemas/Millis"}
        audio_models:
          type: array
          items:
            type: object
            description: A recording with no `_id` is named `audio`, and any further ones `audio-2` and so on.
            required: [s3_key]
            properties:
              _id: {$ref: "#/components/schemas/Id"}
              s3_key: {$ref: "#/components/schemas/ObjectKey"}
              extension: {type: string}
              streaming: {type: boolean}
              language: {type: string}
              duration_ms: {$ref: "#/components/schemas/Millis"}
              waveform_percentages:
                type: array
                description: The page, its card and the v6 digits draw a waveform in decibels from -60 to 0, or from lower if it is very quiet.
                items: {type: number}
              is_original_audio: {type: boolean}
        attachments:
          type: array
          items:
            type: object
            description: |
              An uploaded file needs `s3_key`. A link has `link`. Only an attachment of type `file`, or of no type, can
              name its object by URL. A `url` under `MEDIA_URL_PREFIX` is dropped from any other type but `link`, since it may be signed.
            required: [_id]
            properties:
              _id: {$ref: "#/components/schemas/Id"}
              s3_key: {$ref: "#/components/schemas/ObjectKey"}
              link: {type: string}
              type: {$ref: "#/components/schemas/AttachmentType"}
              creator_id: {$ref: "#/components/schemas/Id"}
              created_at: {$ref: "#/components/schemas/SentTime"}
              filename: {type: string}
              mime_type: {type: string}
              length_in_bytes: {type: integer, format: int64, minimum: 0}
              location: {$ref: "#/components/schemas/Location"}
              status: {type: string, description: "`Uploaded` for a file, unless given."}
    StoredMessage:
      type: object
      description: "`creator_id` is `(unknown)` while only a deletion without one has arrived."
      additionalProperties: false
      required: [message_id, creator_id, created_at, duration_ms, channel_ids, workspace_ids, text_models, audio_models, attachments, last_updated_at, status, type]
      properties:
        message_id: {$ref: "#/components/schemas/Id"}
        creator_id: {$ref: "#/components/schemas/Id"}
        creator_name: {type: string}
        name: {type: string}
        created_at: {$ref: "#/components/schemas/Time"}
        duration_ms: {$ref: "#/components/schemas/Millis"}
        channel_ids: {$ref: "#/components/schemas/Ids"}
        workspace_ids: {$ref: "#/components/schemas/Ids"}
        text: {type: string}
        text_models: {type: array, items: {$ref: "#/components/schemas/TextModel"}}
        audio_models: {type: array, items: {$ref: "#/components/schemas/StoredAudio"}}
        attachments: {type: array, items: {$ref: "#/components/schemas/StoredAttachment"}}
        last_updated_at: {$ref: "#/components/schemas/Time"}
        status: {type: string}
        type: {type: string}
        parent_message_id: {$ref: "#/components/schemas/Id"}
        version: {$ref: "#/components/schemas/Version"}
        shareable_by: {$ref: "#/components/schemas/ShareableBy"}
        deletion_field:
          type: string
          description: Only from `putMessage`. The path of the field that was read as saying that the message is deleted.
          example: is_deleted
        ignored_fields:
          type: array
          description: |
            Only from `putMessage`. The paths of the first 50 fields of the body that were dropped. First come URLs that
            name no object in the media bucket, timecodes that are in seconds or have no times, and parts that are marked as deleted.
          minItems: 1
          maxItems: 50
          items: {type: string, example: "text_models[0].transcript"}
    StoredAudio:
      type: object
      additionalProperties: false
      required: [_id, s3_key]
      properties:
        _id: {$ref: "#/components/schemas/Id"}
        s3_key: {$ref: "#/components/schemas/ObjectKey"}
        extension: {type: string}
        streaming: {type: boolean}
        language: {type: string}
        duration_ms: {$ref: "#/components/schemas/Millis"}
        waveform_percentages: {type: array, items: {type: number}}
        is_original_audio: {type: boolean}
    StoredAttachment:
      type: object
      additionalProperties: false
      required: [_id, type]
      properties:
        _id: {$ref: "#/components/schemas/Id"}
        s3_key: {$ref: "#/components/schemas/ObjectKey"}
        link: {type: string}
        type: {$ref: "#/components/schemas/AttachmentType"}
        creator_id: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        filename: {type: string}
        mime_type: {type: string}
        length_in_bytes: {type: integer, format: int64, minimum: 0}
        location: {$ref: "#/components/schemas/Location"}
        status: {type: string}
    MembershipChange:
      type: object
      description: The user joins or leaves the channel or workspace `id`.
      required: [user_id, type, id, member]
      properties:
        user_id: {$ref: "#/components/schemas/Id"}
        type: {type: string, enum: [channel, workspace]}
        id: {$ref: "#/components/schemas/Id"}
        member: {type: boolean}
        version: {$ref: "#/components/schemas/Version"}
    Upload:
      type: object
      additionalProperties: false
      required: [s3_key, url]
      properties:
        s3_key: {$ref: "#/components/schemas/ObjectKey"}
        url: {$ref: "#/components/schemas/Url"}
    ImportedShare:
      type: object
      description: |
        The combinations are those of `createShare`, but an expiry may be in the past. A share with a
        password is refused unless it is revoked, since it would come in unlocked. `revoked_by` needs `revoked_at`.
        `_id` has at least 16 characters, unless `allow_short_ids` is set.
      required: [_id, shared_message_id, share_type, access_type, created_by]
      properties:
        _id: {$ref: "#/components/schemas/ShareId"}
        shared_message_id: {$ref: "#/components/schemas/Id"}
        share_type: {$ref: "#/components/schemas/ShareType"}
        access_type: {$ref: "#/components/schemas/AccessType"}
        specified_access:
          type: array
          description: As in `createShare`.
          items:
            type: object
            required: [type, ids]
            properties:
              type: {type: string, enum: [user, channel, workspace, workspace_group]}
              ids: {$ref: "#/components/schemas/Ids"}
        message_id: {type: string, description: A forward's carrier.}
        channel_id: {$ref: "#/components/schemas/Id"}
        created_by: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/SentTime"}
        last_updated_at: {$ref: "#/components/schemas/SentTime"}
        end_access_at: {$ref: "#/components/schemas/SentTime"}
        revoked_at: {$ref: "#/components/schemas/SentTime"}
        revoked_by: {$ref: "#/components/schemas/Id"}
        max_views: {$ref: "#/components/schemas/MaxViews"}
        view_count: {type: integer, format: int64, minimum: 0, description: Views so far. They count against `max_views`.}
      oneOf:
        - $ref: "#/components/schemas/PublicLink"
        - $ref: "#/components/schemas/RestrictedLink"
        - $ref: "#/components/schemas/Forward"

    # Exports

    Outcome:
      type: string
      enum: [created, updated, removed, revoked, narrowed, unchanged, skipped, rejected]
      description: |
        | Outcome | What is stored |
        |---|---|
        | `created` | was not there, or was no member, and now agrees with the row |
        | `updated` | was changed by the row |
        | `removed` | is now no member, a deleted message or an erased one |
        | `revoked` | is a share that the row revoked |
        | `narrowed` | is stricter than the row, since neither side was the later |
        | `unchanged` | needed no change |
        | `skipped` | was left alone, although it may differ |
        | `rejected` | cannot take the row, such as a message by another author |
    ExportedMessage:
      type: object
      description: A message as `getMessage` gives it, with what orders its writes. An erased one has only its id, its author and its epoch.
      additionalProperties: false
      required: [message_id]
      properties:
        message_id: {$ref: "#/components/schemas/Id"}
        erased: {type: boolean}
        creator_id: {$ref: "#/components/schemas/Id"}
        channel_ids: {$ref: "#/components/schemas/Ids"}
        status: {type: string}
        created_at: {$ref: "#/components/schemas/Time"}
        last_updated_at: {$ref: "#/components/schemas/Time"}
        version: {$ref: "#/components/schemas/Version"}
        shareable_by: {$ref: "#/components/schemas/ShareableBy"}
        name: {type: string}
        creator_name: {type: string}
        type: {type: string}
        parent_message_id: {$ref: "#/components/schemas/Id"}
        duration_ms: {$ref: "#/components/schemas/Millis"}
        workspace_ids: {$ref: "#/components/schemas/Ids"}
        text: {type: string}
        text_models: {type: array, items: {$ref: "#/components/schemas/TextModel"}}
        audio_models: {type: array, items: {$ref: "#/components/schemas/StoredAudio"}}
        attachments: {type: array, items: {$ref: "#/components/schemas/StoredAttachment"}}
        revision: {type: integer, format: int64, minimum: 0, description: Grows with each write of the message here.}
        written_at: {$ref: "#/components/schemas/WrittenAt"}
        host_updated_at: {$ref: "#/components/schemas/Time"}
        fetched: {type: boolean, description: "It came from `MESSAGE_URL`, and was not pushed."}
        fetched_as_of: {$ref: "#/components/schemas/Time"}
        epoch: {type: integer, format: int64, minimum: 0, description: Grows with a revoke-all. The next two are the latest one's time and actor.}
        epoch_began_at: {$ref: "#/components/schemas/Time"}
        epoch_began_by: {$ref: "#/components/schemas/Id"}
        partly_redacted: {$ref: "#/components/schemas/PartlyRedacted"}
    PartlyRedacted:
      type: boolean
      description: The row is from an export with `user_id`, so it may lack what concerns other people. A merge refuses it.
    WrittenAt:
      type: string
      format: date-time
      description: When it was last pushed or fetched, or the cutoff of the sync that wrote it. It is absent if that is not known.
    ExportedGroup:
      type: object
      additionalProperties: false
      required: [group_id, workspace_ids]
      properties:
        group_id: {$ref: "#/components/schemas/Id"}
        workspace_ids: {$ref: "#/components/schemas/Ids"}
        version: {$ref: "#/components/schemas/Version"}
    ExportedPolicy:
      type: object
      additionalProperties: false
      required: [workspace_id, public_links]
      properties:
        workspace_id: {$ref: "#/components/schemas/Id"}
        public_links: {type: string, enum: [allowed, password, "off"]}
        max_link_days: {type: integer, format: int64, minimum: 1}
        forwards: {type: string, enum: [allowed, same_workspace, "off"]}
        version: {$ref: "#/components/schemas/Version"}
    ExportedUser:
      type: object
      description: A user who was erased, whose status was pushed, or whose links were all revoked. Only the latest such revocation is given.
      additionalProperties: false
      required: [user_id, status]
      properties:
        user_id: {$ref: "#/components/schemas/Id"}
        status: {type: string, enum: [active, suspended]}
        erased: {type: boolean, description: A merge of this row erases the user.}
        version: {$ref: "#/components/schemas/Version"}
        partly_redacted: {$ref: "#/components/schemas/PartlyRedacted"}
        links_revoked_at: {$ref: "#/components/schemas/Time"}
        links_revoked_by: {$ref: "#/components/schemas/Id"}
    ExportedMembership:
      type: object
      description: A removal is a row too.
      additionalProperties: false
      required: [user_id, type, id, member]
      properties:
        user_id: {$ref: "#/components/schemas/Id"}
        type: {type: string, enum: [channel, workspace]}
        id: {$ref: "#/components/schemas/Id"}
        member: {type: boolean}
        version: {$ref: "#/components/schemas/Version"}
        written_at: {$ref: "#/components/schemas/WrittenAt"}
    ExportedShare:
      type: object
      description: |
        A share as its owners see it, with its lock. One that a revoke-all ended has `revoked_at` at once. It lacks
        `author_id` if the author was erased, and may if it is `partly_redacted`.
      additionalProperties: false
      required: [_id, shared_message_id, share_type, access_type, created_by, created_at]
      properties:
        _id: {$ref: "#/components/schemas/ShareId"}
        shared_message_id: {$ref: "#/components/schemas/Id"}
        share_type: {$ref: "#/components/schemas/ShareType"}
        access_type: {$ref: "#/components/schemas/AccessType"}
        specified_access: {$ref: "#/components/schemas/Audience"}
        message_id: {$ref: "#/components/schemas/Id"}
        channel_id: {$ref: "#/components/schemas/Id"}
        created_by: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        last_updated_at: {$ref: "#/components/schemas/Time"}
        end_access_at: {$ref: "#/components/schemas/Time"}
        revoked_at: {$ref: "#/components/schemas/Time"}
        revoked_by: {$ref: "#/components/schemas/Id"}
        has_password: {$ref: "#/components/schemas/HasPassword"}
        max_views: {$ref: "#/components/schemas/MaxViews"}
        view_count: {$ref: "#/components/schemas/ViewCount"}
        state: {$ref: "#/components/schemas/ShareState"}
        author_id: {$ref: "#/components/schemas/Id"}
        carrier_author_id: {$ref: "#/components/schemas/Id"}
        partly_redacted: {$ref: "#/components/schemas/PartlyRedacted"}
        revision: {type: integer, format: int64, minimum: 0, description: "Grows with each update, the first view and the revocation."}
        made_after:
          type: string
          format: date-time
          description: The time of a revoke-all that came before the share, given only if `created_at` does not show that.
        password_hash:
          type: object
          description: PBKDF2-HMAC-SHA256 of the password in NFC, followed by the byte 1.
          additionalProperties: false
          required: [rounds, salt, sum]
          properties:
            rounds: {type: integer, minimum: 1}
            salt: {type: string, format: byte}
            sum: {type: string, format: byte}
            trimmed: {type: boolean, description: White space was cut from the password's ends.}
        views_left: {type: integer, format: int64, minimum: 0}
        history: {$ref: "#/components/schemas/History"}
    ShareState:
      type: string
      enum: [live, used_up, sharer_erased, message_deleted, carrier_deleted, revoked, expired, sharer_suspended, blocked_by_policy]
      description: The first of the reasons why it opens to nobody, if it has any. A merge works this out afresh.
    ExportedView:
      type: object
      description: A view's record, as `listViews` gives it.
      additionalProperties: false
      required: [share_link_id, id, viewed_at, heard_ms, keep_until]
      properties:
        share_link_id: {$ref: "#/components/schemas/ShareId"}
        id: {type: string, minLength: 1}
        viewed_at: {$ref: "#/components/schemas/Time"}
        viewer_id: {$ref: "#/components/schemas/Id"}
        heard_ms: {type: integer, format: int64, minimum: 0}
        keep_until: {$ref: "#/components/schemas/Time"}
    ExplainedShare:
      type: object
      description: An `ExportedShare` without its password's hash, with its `link` and whether one visitor can open it.
      additionalProperties: false
      required: [_id, link, shared_message_id, share_type, access_type, created_by, created_at, last_updated_at, view_count, state, revision, history, access]
      properties:
        _id: {$ref: "#/components/schemas/ShareId"}
        link: {$ref: "#/components/schemas/PageUrl"}
        shared_message_id: {$ref: "#/components/schemas/Id"}
        share_type: {$ref: "#/components/schemas/ShareType"}
        access_type: {$ref: "#/components/schemas/AccessType"}
        specified_access: {$ref: "#/components/schemas/Audience"}
        message_id: {$ref: "#/components/schemas/Id"}
        channel_id: {$ref: "#/components/schemas/Id"}
        created_by: {$ref: "#/components/schemas/Id"}
        created_at: {$ref: "#/components/schemas/Time"}
        last_updated_at: {$ref: "#/components/schemas/Time"}
        end_access_at: {$ref: "#/components/schemas/Time"}
        revoked_at: {$ref: "#/components/schemas/Time"}
        revoked_by: {$ref: "#/components/schemas/Id"}
        has_password: {$ref: "#/components/schemas/HasPassword"}
        max_views: {$ref: "#/components/schemas/MaxViews"}
        view_count: {$ref: "#/components/schemas/ViewCount"}
        state: {$ref: "#/components/schemas/ShareState"}
        author_id: {$ref: "#/components/schemas/Id"}
        carrier_author_id: {$ref: "#/components/schemas/Id"}
        revision: {type: integer, format: int64, minimum: 0}
        made_after: {$ref: "#/components/schemas/Time"}
        views_left: {type: integer, format: int64, minimum: 0}
        history: {$ref: "#/components/schemas/History"}
        access:
          type: object
          additionalProperties: false
          required: [allowed, reason, message]
          properties:
            allowed: {type: boolean, nullable: true, description: It is null where only `MEMBERSHIPS_URL` could tell.}
            reason:
              type: string
              description: |
                `owner`, `public`, `in_audience` and `carrier_reader` allow, and `memberships_unknown` goes with null.
                Each of the others names the check that refused. More may be added.
              enum: [owner, public, in_audience, carrier_reader, memberships_unknown, sharer_erased, message_deleted, carrier_deleted,
                revoked, expired, sharer_suspended, blocked_by_policy, not_signed_in, visitor_suspended, not_in_audience, locked]
            message: {type: string, description: "The cause, for people. It names users and places, so do not pass it on to the visitor."}
    History:
      type: array
      description: |
        The share's creation, its latest 1,000 updates and its revocation, oldest first. An update that an older release
        or another system made has no `changes`, and only the last of a run of those is known.
      items:
        type: object
        additionalProperties: false
        required: [at, actor_id, action]
        properties:
          at: {$ref: "#/components/schemas/Time"}
          actor_id: {$ref: "#/components/schemas/Id"}
          action: {type: string, enum: [created, updated, revoked]}
          changes: {$ref: "#/components/schemas/Changes"}
    Changes:
      type: object
      description: What an update changed. A null stands for no expiry, or no limit.
      additionalProperties: false
      properties:
        access_type:
          type: object
          additionalProperties: false
          required: [from, to]
          properties:
            from: {$ref: "#/components/schemas/AccessType"}
            to: {$ref: "#/components/schemas/AccessType"}
        specified_access:
          type: object
          description: Once the later entries have listed 2 MB of ids, an earlier one has only the counts.
          additionalProperties: false
          properties:
            added: {$ref: "#/components/schemas/Audience"}
            removed: {$ref: "#/components/schemas/Audience"}
            added_count: {type: integer, minimum: 1}
            removed_count: {type: integer, minimum: 1}
        end_access_at:
          type: object
          additionalProperties: false
          properties:
            from: {type: string, format: date-time, nullable: true}
            to: {type: string, format: date-time, nullable: true}
        password: {type: string, enum: [set, cleared]}
        max_views:
          type: object
          description: The same limit on both sides means that its views were renewed.
          additionalProperties: false
          properties:
            from: {type: integer, format: int64, nullable: true}
            to: {type: integer, format: int64, nullable: true}

    # MCP

    JsonRpc:
      description: A JSON-RPC 2.0 message, as MCP's specification gives it.
    ResourceMetadata:
      type: object
      additionalProperties: false
      required: [resource, authorization_servers, bearer_methods_supported, resource_name]
      properties:
        resource: {$ref: "#/components/schemas/Url"}
        authorization_servers: {type: array, description: The issuer of users' tokens., items: {type: string}}
        bearer_methods_supported: {type: array, items: {type: string, enum: [header]}}
        resource_name: {type: string}

    # Errors

    Error:
      type: object
      additionalProperties: false
      required: [success, statusCode, code, message, errmsg, requestId]
      properties:
        success: {type: boolean, enum: [false]}
        statusCode: {type: integer}
        code: {type: string, description: What to branch on. Each response lists its codes.}
        message: {type: string, minLength: 1}
        errmsg: {type: string, minLength: 1, description: The same text as `message`.}
        requestId: {type: string, minLength: 1, description: Finds the request in the service's logs.}
    GatewayError:
      type: object
      description: API Gateway's own answer, when no function ran or finished. An unknown route gets one too, with 404.
      additionalProperties: false
      required: [message]
      properties:
        message: {type: string}
    # Stands beside each oneOf of the two above, so that a generated client need not tell them apart.
    ErrorFields:
      type: object
      description: An `Error` from the service has all of these fields. A `GatewayError` has only `message`.
      additionalProperties: false
      required: [message]
      properties:
        success: {type: boolean, enum: [false]}
        statusCode: {type: integer}
        code: {type: string, description: What to branch on. Absent when API Gateway itself answers.}
        message: {type: string}
        errmsg: {type: string}
        requestId: {type: string}
