// Package directory keeps our copy of the host's data: messages, whether pushed or fetched, memberships,
// groups, users and policies. It orders the host's writes, so that a late one cannot undo a newer one.
package directory
