package facade

type ID string

const Nobody ID = "nobody"

type Share struct {
	ID ID `json:"id"`
}

func (s Share) Live() bool { return true }

type Page[T any] struct{ Items []T }

type Store interface {
	List(...ID) (Page[Share], error)
}

type Service struct {
	Store Store
	clock func()
}

func (s *Service) Get(ID) *Share { return nil }

func Valid[T ~string](T) bool { return true }
