// Package effect is imported for its effect alone.
package effect

func init() {}
