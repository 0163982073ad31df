package e2e

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/bench/meter"
	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

// Counting a view, recording it, and taking the record off the counter.
var laterView = meter.Usage{Calls: meter.Calls{meter.BatchGetItem: 2, meter.UpdateItem: 3}, Trips: 5, ReadUnits: 4, WriteUnits: 3}

func TestCostOfViews(t *testing.T) {
	t.Parallel()
	bed := newCostBed(t)
	costOf, link, ticket := costsOn(bed), bed.As("author").Link("message"), ""
	open := func(i *testbed.Instance) {
		ticket = i.Anonymous().Post(bed.Path(link, "open"), nil).Want(http.StatusOK).Text("ticket")
	}

	assert.Equal(t, meter.Usage{
		Calls: meter.Calls{meter.BatchGetItem: 2, meter.UpdateItem: 4, meter.Publish: 1}, Trips: 7, ReadUnits: 4, WriteUnits: 3 + 1 + 2,
	}, costOf(open), "the first view, with which the share enters and leaves the outbox")
	for range 19 {
		assert.Equal(t, laterView, costOf(open))
	}
	assert.Equal(t, meter.Usage{Calls: meter.Calls{meter.BatchGetItem: 2, meter.UpdateItem: 1}, Trips: 3, ReadUnits: 4, WriteUnits: 1},
		costOf(func(i *testbed.Instance) {
			i.Anonymous().Post(bed.Path(link, "progress")+"?ticket="+ticket, fields{"heard_ms": 500}).Want(http.StatusNoContent)
		}), "a progress report")
	assert.Equal(t, meter.Usage{Calls: meter.Calls{meter.BatchGetItem: 3, meter.Query: 1}, Trips: 4, ReadUnits: 6},
		costOf(func(i *testbed.Instance) { i.As("author").Get(bed.Path("views", link)).Want(http.StatusOK) }), "a list of twenty")
	assert.Equal(t, batchReads(3, 5),
		costOf(func(i *testbed.Instance) { i.As("author").Get(bed.Path(link)).Want(http.StatusOK) }), "an owner's read, which shows the count")

	counter := &meter.Meter{}
	open(bed.NewInstance(testbed.WrapTransport(counter.Wrap), testbed.Setting(settings.ViewRetention, "0")))
	assert.Equal(t, 2, counter.Take().WriteUnits, "with no record")
}

func TestCostOfAViewWithAKey(t *testing.T) {
	t.Parallel()
	bed := newCostBed(t)
	costOf, link, single := costsOn(bed), bed.As("author").Link("message"), bed.As("author").Link("message", fields{"max_views": 1})
	opening := func(link, key string) func(*testbed.Instance) {
		return func(i *testbed.Instance) {
			i.Anonymous().Header("Idempotency-Key", key).Post(bed.Path(link, "open"), nil).Want(http.StatusOK)
		}
	}

	assert.Equal(t, meter.Usage{
		Calls: meter.Calls{meter.BatchGetItem: 2, meter.PutItem: 1, meter.UpdateItem: 4, meter.Publish: 1}, Trips: 8, ReadUnits: 4, WriteUnits: 7,
	}, costOf(opening(link, "first")), "the first view")
	later := meter.Usage{Calls: meter.Calls{meter.BatchGetItem: 2, meter.PutItem: 1, meter.UpdateItem: 3}, Trips: 6, ReadUnits: 4, WriteUnits: 4}
	for n := range 45 { // a receipt for each would take the counter past one write unit
		assert.Equal(t, later, costOf(opening(link, fmt.Sprint(n))))
	}
	assert.Equal(t, meter.Usage{Calls: meter.Calls{meter.BatchGetItem: 6, meter.PutItem: 1}, Trips: 7, ReadUnits: 10, WriteUnits: 1},
		costOf(opening(link, "first")), "a repeat, whose one write is refused")
	opening(single, "only")(bed.Instance)
	assert.Equal(t, batchReads(5, 8), costOf(opening(single, "only")), "a repeat on a used-up link")

	counter := &meter.Meter{}
	opening(link, "unrecorded")(bed.NewInstance(testbed.WrapTransport(counter.Wrap), testbed.Setting(settings.ViewRetention, "0")))
	assert.Equal(t, later.WriteUnits, counter.Take().WriteUnits, "with a marker in place of the record")
}

func TestCostOfACheck(t *testing.T) {
	t.Parallel()
	bed := newCostBed(t)
	link, instance := bed.As("author").Link("message"), newMeteredInstance(bed)
	for _, want := range []meter.Usage{batchReads(2, 4), batchReads(1, 2)} {
		instance.Anonymous().Head("/s/" + link + "?check=1").Want(http.StatusNoContent)
		assert.Equal(t, want, instance.Take())
	}
}

func TestCostOfABusyLinkIsBounded(t *testing.T) {
	t.Parallel()
	bed := newCostBed(t)
	for _, terms := range []fields{{}, {"max_views": 1000}} {
		link := bed.As("author").Link("message", terms)
		bed.Clock.Advance(time.Millisecond) // a time that ends in zeros takes less room than most
		open := func(i *testbed.Instance) { i.Anonymous().Post(bed.Path(link, "open"), nil).Want(http.StatusOK) }
		for range 120 {
			open(bed.Instance)
		}
		assert.Equal(t, laterView, costsOn(bed)(open), terms)
	}
}

func TestCostOfAViewDoesNotGrowAfterThrottles(t *testing.T) {
	t.Parallel()
	bed := newCostBed(t)
	var layer faults.Layer
	throttled := bed.NewInstance(testbed.WrapTransport(layer.Wrap))
	for _, terms := range []fields{{}, {"max_views": 1000}} {
		link := bed.As("author").Link("message", terms)
		bed.Clock.Advance(time.Millisecond)
		open := func(i *testbed.Instance) { i.Anonymous().Post(bed.Path(link, "open"), nil).Want(http.StatusOK) }
		for range 45 { // a receipt for each would take the item past one write unit
			layer.Set(faults.When(faults.Call.Writes, faults.At(1, faults.Throttle)))
			open(throttled)
		}
		assert.Equal(t, laterView, costsOn(bed)(open), terms)
	}
}

func TestCostOfAPageOfViewsDoesNotGrowWithItsDepth(t *testing.T) {
	t.Parallel()
	bed := newCostBed(t)
	link := bed.As("author").Link("message")
	for n := range 60 {
		bed.Clock.Advance(time.Millisecond)
		bed.As([]string{"", "guest", "teammate"}[n%3]).Post(bed.Path(link, "open"), nil).Want(http.StatusOK)
	}
	instance := newMeteredInstance(bed).withKeys()
	followCursors(t, instance.As("author"), bed.Path("views", link)+"?limit=4", func(*testbed.Reply, string) {
		usage := instance.Take()
		assert.LessOrEqual(t, usage.Calls[meter.Query], 2+2, "two for the milliseconds above the cursor, and two for the page")
		assert.LessOrEqual(t, usage.ReadUnits, 8.0)
	})
}
