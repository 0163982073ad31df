// Package base holds what every other package of the core uses: ids, time, errors, checks of input,
// retries and parallel calls. It imports nothing of ours.
package base
