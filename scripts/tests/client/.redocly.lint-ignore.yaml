../../../docs/openapi.yaml:
  # These succeed with a redirect.
  operation-2xx-response:
    - "#/paths/~1message-sharelinks~1{share_link_id}~1{audio_id}/get/responses"
    - "#/paths/~1message-sharelinks~1{share_link_id}~1{audio_id}/head/responses"
    - "#/paths/~1s~1{share_link_id}/post/responses"
    # MCP lets a server refuse these.
    - "#/paths/~1mcp/get/responses"
    - "#/paths/~1mcp/delete/responses"
  # Only an extension names these.
  no-unused-components:
    - "#/components/schemas/MinimalShareV2"
    - "#/components/schemas/MinimalSimplifiedShare"
  # No share can have the id "shared-links" or "views": they are too short.
  no-ambiguous-paths:
    - "#/paths/~1message-sharelinks~1views~1{share_link_id}"
    - "#/paths/~1message-sharelinks~1{share_link_id}~1access"
    - "#/paths/~1message-sharelinks~1shared-links~1{message_id}"
