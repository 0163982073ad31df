// Package shares is the use cases of a share: making, reading, opening, changing, revoking, listing and
// importing. Each has package loader read the facts, has package access decide, and then writes or replies.
package shares
