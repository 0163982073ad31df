// Package access makes every decision on who may do what. Each is a pure function: facts in, a Decision
// out. It reads nothing; when a fact that matters is unknown, the Decision says what to load, and the
// caller loads it and asks again.
//
// The rules are in open.go (opening a share, locks included), edit.go (making and changing one),
// limits.go (what blocks either) and manage.go (revoking and listing). The other files turn loaded items into
// facts, and decisions into replies.
// One fact comes from elsewhere: shares checks a password and limits guesses.
package access
