package localtest

import (
	"sharelinks/scripts/internal/examples"
	"sharelinks/scripts/testbed"
)

// Send sends an example to an instance, as its caller.
func Send(instance *testbed.Instance, example examples.Request) *testbed.Reply {
	client := instance.As(example.Caller)
	if example.Caller == examples.Host {
		client = instance.Host()
	}
	return client.Header("Content-Type", example.ContentType).Do(example.Method, example.Target(), example.Body)
}
