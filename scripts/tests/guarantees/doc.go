// Package guarantees holds the tests behind docs/guarantees.md: the service under races, index lag
// and failures. They are seeded and quick; -soak runs them at length, and -seed picks other cases.
// README.md describes the methods.
package guarantees
