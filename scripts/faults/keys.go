package faults

import (
	"encoding/json"
	"sync"
)

// Partition is the key of the item that the call writes, or "" if it writes none.
func (c Call) Partition() string {
	var request struct {
		Key, Item struct{ PK struct{ S string } }
	}
	if !c.Writes() || json.Unmarshal(c.Body, &request) != nil {
		return ""
	}
	return request.Key.PK.S + request.Item.PK.S
}

// ThrottleByKey lets each partition take so many writes, and throttles the rest. It stands for one
// second in which a partition has used up its capacity.
func ThrottleByKey(writes int) Fault {
	var mutex sync.Mutex
	taken := map[string]int{}
	return When(func(call Call) bool {
		mutex.Lock()
		defer mutex.Unlock()
		partition := call.Partition()
		taken[partition]++
		return partition != "" && taken[partition] > writes
	}, Throttle)
}
