// This prints, as JSON, what a tree makes of its settings: the defaults, what each function cannot
// start without, and what each variable does with each of a range of values.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"maps"
	"os"
	"reflect"
	"slices"

	"sharelinks/infra/config"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

var values = []string{
	"1", "10", " 60 ", "3600", "25000", "json", "TEXT", "a-name", "/api/links/", "one, two",
	"http://127.0.0.1:1", "https://example.com/", "https://example.com/path?query",
}

func main() {
	var names []string
	defaults, err := settings.Load(func(name string) string {
		names = append(names, name)
		return ""
	})
	if err != nil {
		log.Fatal(err)
	}
	report := struct {
		Defaults map[string]string
		Accepted map[string]map[string]string
		Required map[routes.Name][]string
		Settable map[string]bool
	}{changes(reflect.ValueOf(settings.Settings{}), reflect.ValueOf(defaults)), map[string]map[string]string{}, map[routes.Name][]string{}, map[string]bool{}}

	for _, name := range names {
		for _, value := range values {
			if loaded, err := settings.Load(func(asked string) string { return map[string]string{name: value}[asked] }); err == nil {
				report.Accepted[name+"="+value] = changes(reflect.ValueOf(defaults), reflect.ValueOf(loaded))
			}
		}
	}
	for _, function := range routes.Table {
		report.Required[function.Name] = slices.Sorted(slices.Values(settings.Required(function)))
	}
	for _, name := range config.Settable {
		report.Settable[name] = true
	}
	if err := json.NewEncoder(os.Stdout).Encode(report); err != nil {
		log.Fatal(err)
	}
}

// changes gives the fields that differ from the base, by name.
func changes(base, loaded reflect.Value) map[string]string {
	changed := map[string]string{"accepted": "yes"}
	for field, value := range loaded.Fields() {
		before := base.FieldByIndex(field.Index)
		if value.Kind() == reflect.Struct {
			maps.Copy(changed, changes(before, value))
		} else if fmt.Sprint(value) != fmt.Sprint(before) {
			changed[field.Name] = fmt.Sprint(value)
		}
	}
	return changed
}
