package store

import (
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"sharelinks/shared/internal/content"
)

const (
	cachedContents = 256
	cachedBytes    = 4 << 20 // as JSON
)

// contentCache holds contents by the nonce of the write that made them, so an entry is never stale.
type contentCache struct {
	mutex   sync.Mutex
	entries *simplelru.LRU[string, cachedContent]
	bytes   int
	// unpacking lets one content be unpacked at a time. Each can take tens of megabytes, and a function has one core.
	unpacking sync.Mutex
}

type cachedContent struct {
	content *content.Content
	size    int
}

func newContentCache() *contentCache {
	c := &contentCache{}
	// It fails only for a size below one.
	c.entries, _ = simplelru.NewLRU(cachedContents, func(_ string, evicted cachedContent) { c.bytes -= evicted.size })
	return c
}

func (c *contentCache) get(nonce string) (*content.Content, bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	entry, found := c.entries.Get(nonce)
	return entry.content, found
}

func (c *contentCache) add(nonce string, content *content.Content, size int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if size > cachedBytes || c.entries.Contains(nonce) {
		return
	}
	c.entries.Add(nonce, cachedContent{content, size})
	for c.bytes += size; c.bytes > cachedBytes; {
		c.entries.RemoveOldest()
	}
}
