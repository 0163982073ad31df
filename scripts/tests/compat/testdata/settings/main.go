// With no argument, this prints as JSON the variables that each of a tree's functions requires. Given
// that of the release, it prints what the tree makes of its settings: the defaults, whether those variables
// are still enough, and what each variable does with each of a range of values.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"maps"
	"os"
	"reflect"

	"sharelinks/infra/config"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

var values = []string{
	"0", "1", "10", " 60 ", "3600", "25000", "json", "TEXT", "a-name", "/api/links/", "one, two",
	"http://127.0.0.1:1", "https://example.com/", "https://example.com/path?query", "https://example.com/{id}",
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	required := map[routes.Name][]string{}
	if len(os.Args) == 1 {
		for _, function := range routes.Table {
			required[function.Name] = append(settings.Required(function), settings.Region, settings.AccessKeyID, settings.SecretAccessKey)
		}
		check(json.NewEncoder(os.Stdout).Encode(required))
		return
	}
	check(json.Unmarshal([]byte(os.Args[1]), &required))

	var names []string
	defaults, err := settings.Load(func(name string) string {
		names = append(names, name)
		return ""
	})
	check(err)
	report := struct {
		Defaults map[string]string
		Accepted map[string]map[string]string
		Starts   map[routes.Name]string
		Settable map[string]bool
	}{changes(reflect.ValueOf(settings.Settings{}), reflect.ValueOf(defaults)), map[string]map[string]string{}, map[routes.Name]string{}, map[string]bool{}}

	for _, name := range names {
		for _, value := range values {
			if loaded, err := settings.Load(func(asked string) string { return map[string]string{name: value}[asked] }); err == nil {
				report.Accepted[name+"="+value] = changes(reflect.ValueOf(defaults), reflect.ValueOf(loaded))
			}
		}
	}
	for _, function := range routes.Table {
		env := map[string]string{}
		for _, name := range required[function.Name] {
			env[name] = "https://example.com/"
		}
		_, err := settings.Load(func(name string) string { return env[name] }, function)
		report.Starts[function.Name] = fmt.Sprint("error: ", err)
	}
	for _, name := range config.Settable {
		report.Settable[name] = true
	}
	check(json.NewEncoder(os.Stdout).Encode(report))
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
