#!/usr/bin/env bash
# Runs a command with TEST_DYNAMODB_URL pointing at a moto server that lasts as long as the command.
# The python on PATH must have moto, as it has under make test-moto.
set -euo pipefail

log=$(mktemp)
AWS_ACCESS_KEY_ID=local AWS_SECRET_ACCESS_KEY=local AWS_EC2_METADATA_DISABLED=true \
  python "$(dirname "$0")/moto_server.py" --host 127.0.0.1 --port 0 >"$log" 2>&1 &
moto=$!
trap 'kill "$moto" 2>/dev/null || true; rm -f "$log"' EXIT

for _ in $(seq 600); do
  if url=$(grep -m 1 -oE 'http://127\.0\.0\.1:[0-9]+' "$log"); then
    TEST_DYNAMODB_URL=$url "$@"
    exit
  fi
  kill -0 "$moto" 2>/dev/null || break
  sleep 0.1
done
echo "moto_server did not start:" >&2
cat "$log" >&2
exit 1
