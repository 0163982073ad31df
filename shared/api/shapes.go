package api

import (
	"strings"

	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

// shape is one of the JSON layouts in which a share and its message are returned.
type shape string

const (
	v2         shape = "v2"
	v3         shape = "v3"
	v6         shape = "v6"
	simplified shape = "simplified"
)

// pathShape is the shape that the route's first segment names, if it names one.
func (r *Request) pathShape() (shape, bool) {
	_, path := r.Route()
	first, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	if named := shape(first); named == v3 || named == v6 || named == simplified {
		return named, true
	}
	return v2, false
}

// shape lets the path win over the Accept header.
func (r *Request) shape() (shape, error) {
	if named, found := r.pathShape(); found {
		return named, nil
	}
	return acceptedShape(r.Header("accept"))
}

func (s shape) showsChannelAccess() bool { return s == v3 || s == v6 }

func (s shape) of(reading *shares.Reading, links Links) any {
	switch s {
	case v3:
		return newShareV3(reading, links)
	case v6:
		return newShareV6(reading, links)
	case simplified:
		return newSimplifiedShare(reading, links)
	default:
		return shareV2{linkedShare{reading.Share, links.Page()}, new(newMessageV2(reading.Message, links)), reading.OmitsForward}
	}
}

// withoutMessage is for the two shapes in which a create answers.
func (s shape) withoutMessage(reading *shares.Reading, links Links) any {
	if s == simplified {
		return simplifiedShareAlone(reading.Share, links)
	}
	return shareV2{linkedShare{reading.Share, links.Page()}, nil, reading.OmitsForward}
}

// linkedShare is a share as replies give it.
type linkedShare struct {
	model.VisibleShare
	Link string `json:"link"`
}

func (r *Request) linked(share model.VisibleShare) linkedShare {
	return linkedShare{share, r.PageURL(share.ID)}
}

func first[T any](items []T) (item T) {
	if len(items) > 0 {
		item = items[0]
	}
	return item
}
