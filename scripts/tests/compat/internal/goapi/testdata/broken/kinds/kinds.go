package kinds

type Word string

// breaks RemovedConstant
const (
	Value           = 2     // breaks Value
	Fraction        = 0.333 // breaks Fraction
	Untyped  string = "a"   // breaks Untyped
	Whole           = 2.0   // breaks Whole
	Typed           = "a"   // breaks Typed
	Huge            = 1 << 70
)

const NoLongerVariable = "a" // breaks NoLongerVariable

var (
	Variable         int64 // breaks Variable
	NoLongerConstant = 1   // breaks NoLongerConstant
)

// breaks Removed
func Parameter(int, ...int)   {}             // breaks Parameter
func Variadic([]int)          {}             // breaks Variadic
func Result() chan Word       { return nil } // breaks Result
func Generic[T comparable](T) {}             // breaks Generic

type Fields struct { // breaks Fields.Removed
	Retyped   Words              // breaks Fields.Retyped
	Tagged    int                `json:"renamed"` // breaks Fields.Tagged
	Anonymous struct{ A, B int } // breaks Fields.Anonymous
	inner                        // breaks Fields.Promoted
}

type inner struct{ Demoted int } // breaks Fields.Demoted

type Words []string

type Comparable struct { // breaks Comparable
	A int
	b []int
}

type Methods struct{ NowAField func() } // breaks Methods.NowAField

// breaks Methods.Removed
func (*Methods) OnValue()        {} // breaks Methods.OnValue
func (*Methods) OnPointer(int64) {} // breaks Methods.OnPointer

type Number int64 // breaks Number

type Box[T any] struct{ Item *T } // breaks Box.Item

func (Box[T]) Get() (item any) { return } // breaks Box.Get

type Constraint interface{ ~int } // breaks Constraint

type Grows interface { // breaks Grows
	A()
	B()
}

type Embeds interface{ Grows } // breaks Embeds

type Shrinks interface{ A() } // breaks Shrinks.B

type Sealed interface{ sealed() }

type Member struct{} // breaks Member

type First struct{}

type Second = First // breaks Second

type Plain = string // breaks Plain

type Alias map[string]int // breaks Alias

type hidden struct{ Field string } // breaks hidden.Field

func (*hidden) Method() {} // breaks hidden.Method

func Hidden() map[string]*hidden { return nil }
func TakesHidden(*inner)         {} // breaks TakesHidden

type callback interface { // breaks callback
	A()
	B()
}

func Calls(callback) {}
