// Package compat holds the working tree to the commit in the file released-commit: programs written
// against that release keep working, and data that it stored still opens. Its tests have the build
// tag compat: run them with make test-compat.
//
// The programs under testdata are compiled against each tree in turn, so they may use only released names.
package compat
