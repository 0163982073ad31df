package importer

import (
	"context"
	"iter"
	"net/http"
	"net/url"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/sharing"
)

// exportPage is a reply of the export's route.
type exportPage struct {
	ReadAt sharing.Time `json:"read_at"`
	Next   string       `json:"next_cursor"`
	// Rows are by kind.
	Rows map[string][]jsontext.Value `json:",embed"`
}

// exportPages ends after the last page, or after an error.
func (s *service) exportPages(ctx context.Context, query url.Values) iter.Seq2[exportPage, error] {
	return func(yield func(exportPage, error) bool) {
		for {
			var page exportPage
			call := request{method: http.MethodGet, path: "/directory/export?" + query.Encode(), success: http.StatusOK}
			got, err := s.send(ctx, call)
			if err == nil && (json.Unmarshal(got.body, &page) != nil || page.ReadAt == 0) {
				err = notOurService(got, call)
			}
			if !yield(page, err) || err != nil || page.Next == "" {
				return
			}
			query.Set("cursor", page.Next)
		}
	}
}
