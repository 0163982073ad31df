package kinds

type Word string

const (
	RemovedConstant       = 1
	Value                 = 1
	Fraction              = 1.0 / 3
	Untyped               = "a"
	Whole                 = 2
	Typed            Word = "a"
	NoLongerConstant      = 1
	Huge                  = 1 << 70
)

var (
	Variable         int
	NoLongerVariable = "a"
)

func Removed()            {}
func Parameter(int)       {}
func Variadic(...int)     {}
func Result() <-chan Word { return nil }
func Generic[T any](T)    {}

type Fields struct {
	Removed   int
	Retyped   []string
	Tagged    int `json:"tagged"`
	Demoted   int
	Anonymous struct{ A int }
	inner
}

type inner struct{ Promoted int }

type Words []string

type Comparable struct{ A int }

type Methods struct{ hook func() }

func (Methods) Removed()       {}
func (Methods) OnValue()       {}
func (*Methods) OnPointer(int) {}
func (Methods) NowAField()     {}

type Number int32

type Box[T any] struct{ Item T }

func (Box[T]) Get() (item T) { return }

type Constraint interface{ ~int | ~string }

type Grows interface{ A() }

type Embeds interface{ Grows }

type Shrinks interface {
	A()
	B()
}

type Sealed interface{ sealed() }

type Member struct{}

func (Member) sealed() {}

type First struct{}

type Second struct{}

type Plain string

type Alias = map[string]int

type hidden struct{ Field int }

func (hidden) Method() {}

func Hidden() map[string]*hidden { return nil }
func TakesHidden(*hidden)        {}

type callback interface{ A() }

func Calls(callback) {}
