// Package compat holds the working tree to every commit in releases.txt: programs written against a
// release keep working, and data that it stored still opens. Its tests have the build tag compat: run
// them with make test-compat. README.md gives the method.
package compat
