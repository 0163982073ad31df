// Package onecore is empty, and remains so that programs which import it still compile.
//
// Deprecated: Set GOMAXPROCS=1 in the function's environment, as the stack does.
package onecore
