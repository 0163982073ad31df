package localtest

import (
	"net/http"

	"sharelinks/scripts/internal/examples"
	"sharelinks/scripts/testbed"
)

// Send sends an example to an instance, as its caller.
func Send(instance *testbed.Instance, example examples.Request) *testbed.Reply {
	client := instance.As(example.Caller)
	if example.Caller == examples.Host {
		client = instance.Host()
	}
	return client.Header("Content-Type", example.ContentType).Do(example.Method, WithTickets(instance, example).Target(), example.Body)
}

// WithTickets opens each share that the example needs a ticket for.
func WithTickets(instance *testbed.Instance, example examples.Request) examples.Request {
	example.Query = examples.WithTickets(example.Query, func(share string) string {
		return instance.Anonymous().Post(instance.Path(share, "open"), nil).Want(http.StatusOK).Text("ticket")
	})
	return example
}
