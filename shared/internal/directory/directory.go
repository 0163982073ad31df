package directory

import (
	"cmp"
	"slices"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
)

// Service is the host's use cases. Whoever calls them has checked that the caller is the host.
type Service struct {
	Store    model.Store
	Controls model.ControlStore
	Features model.StoreFeatures
	Loader   loader.Loader
	Clock    base.Clock
}

// compareVersions is positive when either is absent: such a write always applies.
func compareVersions(incoming, stored *model.Version) int {
	if incoming == nil || stored == nil {
		return 1
	}
	return cmp.Compare(*incoming, *stored)
}

// intersection keeps the items that are in both lists. It settles a tie of versions in favour of removal.
func intersection[T comparable](incoming, stored []T) []T {
	return slices.DeleteFunc(slices.Clone(incoming), func(item T) bool { return !slices.Contains(stored, item) })
}
