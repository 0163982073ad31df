// Package browser tests the page in a real Chromium, Firefox and WebKit, against the whole service on loopback.
// Its tests are behind the build tag "browser": run them with `make test-browser`.
//
// CHROMIUM and FIREFOX name the browsers if they are not found. WebKit needs WebKitWebDriver and Xvfb on the PATH.
// With SCREENSHOTS set to a folder, a picture of every page is kept there, at each width and in each colour scheme.
package browser
