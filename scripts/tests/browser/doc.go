// Package browser tests the page in a real Chromium, against the whole service on loopback. Its tests
// are behind the build tag "browser": run them with `make test-browser`.
//
// CHROMIUM names the browser if it is not found by itself. With SCREENSHOTS set to a folder,
// a picture of every page is kept there, at each width and in each colour scheme.
package browser
