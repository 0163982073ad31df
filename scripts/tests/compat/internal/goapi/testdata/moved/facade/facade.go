package facade

import "fixture/internal/core"

type (
	ID          = core.ID
	Share       = core.Share
	Page[T any] = core.Page[T]
	Store       = core.Store
	Service     core.Service
)

const Nobody, Version = core.Nobody, 2

func (s *Service) Get(id ID) *Share { return (*core.Service)(s).Get(id, false) }

func Valid[T ~string | ~[]byte](T) bool { return true }
