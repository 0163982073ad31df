package flag

import (
	"encoding/json"
	"os"
)

// Parse replaces the standard library's. It prints the set's flags as JSON, and ends the program.
func (f *FlagSet) Parse([]string) error {
	type description struct{ Type, Default string }
	flags := map[string]description{}
	f.VisitAll(func(defined *Flag) {
		kind, _ := UnquoteUsage(&Flag{Value: defined.Value})
		switch kind {
		case "":
			kind = "bool"
		case "value": // its own code reads the text
			kind = "string"
		}
		flags[defined.Name] = description{kind, defined.DefValue}
	})
	if err := json.NewEncoder(os.Stdout).Encode(flags); err != nil {
		return err
	}
	os.Exit(0)
	return nil
}
