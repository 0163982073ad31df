package settings

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"sharelinks/shared/internal/base"
)

// parser validates and stores a value that is not empty. Its error is the rest of a sentence that starts with the variable's name.
type parser func(value string) error

func text(into *string) parser {
	return func(value string) error {
		*into = value
		return nil
	}
}

// list reads values that commas or spaces separate.
func list(into *[]string) parser {
	return func(value string) error {
		if *into = strings.Fields(strings.ReplaceAll(value, ",", " ")); len(*into) == 0 {
			return errors.New("must hold at least one value")
		}
		return nil
	}
}

func choice[Option ~string](into *Option, options ...Option) parser {
	return func(value string) error {
		if *into = Option(strings.ToLower(value)); slices.Contains(options, *into) {
			return nil
		}
		var words []string
		for _, option := range options {
			words = append(words, string(option))
		}
		return errors.New("must be " + strings.Join(words, " or "))
	}
}

func boolean(into *bool) parser {
	return func(value string) (err error) {
		if *into, err = strconv.ParseBool(strings.ToLower(value)); err != nil {
			return errors.New("must be true or false")
		}
		return nil
	}
}

func duration(into *time.Duration, unit time.Duration, least, most int) parser {
	return func(value string) error {
		count, err := strconv.Atoi(value)
		if err != nil || count < least || count > most {
			return fmt.Errorf("must be a whole number from %d to %d", least, most)
		}
		*into = time.Duration(count) * unit
		return nil
	}
}

func absoluteURL(into ...*string) parser {
	return func(value string) error {
		parsed, err := url.Parse(value)
		if err != nil || parsed.Host == "" || (parsed.Scheme != "https" && parsed.Scheme != "http") {
			return errors.New("must be an absolute http or https URL")
		}
		for _, field := range into {
			*field = value
		}
		return nil
	}
}

// baseURL reads a URL that paths are appended to.
func baseURL(into *string) parser {
	return func(value string) error {
		err := absoluteURL(into)(strings.TrimRight(value, "/"))
		if err == nil && strings.ContainsAny(value, "?#") {
			return errors.New("must have no query or fragment")
		}
		return err
	}
}

// messageURL is strict because users' credentials go there, and users choose the id.
func messageURL(into *string) parser {
	return func(value string) error {
		// Parse refuses a brace in a host name, so the id cannot choose the server.
		parsed, err := url.Parse(value)
		if err != nil || parsed.Host == "" || parsed.User != nil || parsed.Fragment != "" || !strings.Contains(value, IDPlaceholder) {
			return errors.New("must be a URL with " + IDPlaceholder + " after its host, and no user or fragment, " +
				"such as https://api.example.com/messages/" + IDPlaceholder)
		}
		*into = value
		return checkEncrypted(parsed)
	}
}

// membershipsURL is strict because users' credentials go there.
func membershipsURL(into *string) parser {
	return func(value string) error {
		parsed, err := url.Parse(value)
		if err != nil || parsed.Host == "" || parsed.User != nil || strings.ContainsAny(value, "#{} ") {
			return errors.New("must be a URL with no user, fragment or placeholder, such as https://api.example.com/me/memberships")
		}
		if query := parsed.Query(); query.Has("channel_id") || query.Has("workspace_id") {
			return errors.New("must have no channel_id or workspace_id, which the service adds")
		}
		*into = value
		return checkEncrypted(parsed)
	}
}

func checkEncrypted(address *url.URL) error {
	if address.Scheme != "https" && (address.Scheme != "http" || !base.IsLoopback(address)) {
		return errors.New("must be https, unless it is on loopback")
	}
	return nil
}

func dottedPath(into *string) parser {
	return func(value string) error {
		if slices.Contains(strings.Split(value, "."), "") || strings.ContainsAny(value, " \t[]") {
			return errors.New("must be the names of fields with dots between them, such as id or data.user.id")
		}
		*into = value
		return nil
	}
}

// urlPrefixes ends each in a slash, so that /media cannot match /media-private.
func urlPrefixes(into *[]string) parser {
	return func(value string) error {
		err := list(into)(value)
		for i := range *into {
			prefix := &(*into)[i]
			err = cmp.Or(err, baseURL(prefix)(*prefix))
			*prefix += "/"
		}
		return err
	}
}

func hexColor(into **Color) parser {
	return func(value string) error {
		digits := []byte(strings.TrimPrefix(value, "#"))
		if len(digits) == len("rgb") {
			digits = []byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]}
		}
		channels, err := hex.DecodeString(string(digits))
		if err != nil || len(channels) != len(Color{}) {
			return errors.New("must be a colour in hex, such as #0a7d5c")
		}
		*into = new(Color(channels))
		return nil
	}
}

// origins is strict because its values go into a Content-Security-Policy.
func origins(into *[]string) parser {
	return func(value string) error {
		err := list(into)(strings.ToLower(value))
		form := regexp.MustCompile(`^(\*|https?://(\*\.)?[a-z0-9-]+(\.[a-z0-9-]+)*(:(\d+|\*))?)$`)
		for i, origin := range *into {
			if (*into)[i] = strings.TrimSuffix(origin, "/"); !form.MatchString((*into)[i]) {
				return errors.New("must be origins with no path, such as https://wiki.example.com or https://*.example.com")
			}
		}
		return err
	}
}

func basePath(into *string) parser {
	return func(value string) error {
		*into = strings.Trim(value, "/")
		first, _, _ := strings.Cut(*into, "/")
		taken := []string{"s", "directory", "v3", "v6", "simplified", "_dev"}
		switch {
		case *into != DefaultBasePath && !regexp.MustCompile(`^[\w-]+(/[\w-]+)*$`).MatchString(*into):
			return errors.New("must be path segments of letters, digits, _ and -")
		case slices.Contains(taken, first):
			return errors.New("must not start with any of " + strings.Join(taken, ", "))
		case *into == "oembed":
			return errors.New("must not be oembed, which is a route of its own")
		}
		return nil
	}
}
