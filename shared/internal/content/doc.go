// Package content is what a message says: its text, transcripts, recordings and attachments, their
// validation, and the choice of which to play and show in a language. None of it bears on access.
package content
