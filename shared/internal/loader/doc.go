// Package loader reads and caches the facts that package access decides on: shares, messages, users,
// policies and memberships, in as few round trips as it can. It writes nothing and decides nothing.
package loader
