package core

type ID string

const Nobody ID = "nobody"

type Share struct {
	Added int
	ID    ID `json:"id" yaml:"id"`
}

func (s Share) Live() bool { return true }
func (s *Share) Helper()   {}

type Page[T any] struct{ Items []T }

func (p Page[T]) Len() int { return 0 }

type Store interface {
	List(...ID) (Page[Share], error)
}

type Cache struct{ Size int }

func (c *Cache) Clear() {}

type Service struct {
	Store Store
	Cache *Cache
	clock func()
}

func (s *Service) Get(ID, bool) *Share { return nil }
func (s *Service) NotPublic()          {}
