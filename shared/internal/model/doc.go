// Package model holds the types that are stored or passed between the packages of the core, their
// validation, and the ports through which the core reaches the outside. It makes no call.
//
// Package sharing gives most of these types an alias, which makes their exported fields and methods
// public for good. That is why helpers here are functions rather than methods.
package model
