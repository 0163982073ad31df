package page

import (
	"slices"
	"strings"
)

// crawlerMarks are what robots put in their User-Agent: their kind, their maker's address, or a name that has neither.
var crawlerMarks = []string{
	"bot", "crawl", "spider", "scrape", "slurp", "archiver", "preview", "prerender", "fetcher", "validator", "http://", "https://",
	"externalhit", "externalagent", "googleother", "inspectiontool", "-google", "read-aloud", "lighthouse", "iframely", "embedly",
}

func isCrawler(userAgent string) bool {
	userAgent = strings.ReplaceAll(strings.ToLower(userAgent), "cubot", "") // a make of phone
	return slices.ContainsFunc(crawlerMarks, func(mark string) bool { return strings.Contains(userAgent, mark) })
}
