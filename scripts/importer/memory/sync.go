//go:build unix

package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
)

const (
	syncRows        = 1_000_000
	targetMegabytes = 200
	exportPageRows  = 1000
)

// storedRows are the export's rows for those of a layout, as formats for the same number.
var storedRows = map[string]string{
	messages.kind:    `{"message_id":"%024x","creator_id":"author","channel_ids":["general"],"status":"active","revision":1}`,
	memberships.kind: `{"user_id":"user%d","type":"channel","id":"general","member":true}`,
}

func (p program) measureSyncs() error {
	fmt.Println("\n| Sync of a million rows with a million stored | 99% in common | None in common |\n|---|---|---|")
	for _, layout := range []layout{memberships, messages} {
		fmt.Printf("| %s, %s |", layout.kind, layout.format)
		for _, differing := range []int{syncRows / 100, syncRows} {
			peak, err := p.syncPeak(layout, differing)
			if err != nil {
				return err
			}
			verdict := "met"
			if peak >= targetMegabytes {
				verdict = "MISSED"
			}
			fmt.Printf(" %.0f MB (%s: under %d) |", peak, verdict, targetMegabytes)
		}
		fmt.Println()
	}
	return nil
}

func (p program) syncPeak(l layout, differing int) (megabytes float64, err error) {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /directory/export", standIn{first: differing}.export)
	mux.HandleFunc("POST /directory/sync", standIn{first: differing}.sync)
	server := httptest.NewServer(mux)
	defer server.Close()

	report := fmt.Sprintf(": %d added, %[1]d removed.", differing)
	if l == messages {
		report = fmt.Sprintf(": %d added, 0 replaced, %[1]d marked as deleted.", differing)
	}
	return p.peakWith(l, syncRows, report, "sync", "--url", server.URL, "--as-of", time.Now().Format(time.RFC3339), "--add", "--force")
}

// standIn answers as a service would that held syncRows rows, numbered from first. A file's are numbered from 0.
type standIn struct{ first int }

func (s standIn) export(w http.ResponseWriter, r *http.Request) {
	kind := r.FormValue("kind")
	sent, _ := strconv.Atoi(r.FormValue("cursor")) // the first page has none
	rows := make([]string, exportPageRows)
	for i := range rows {
		rows[i] = fmt.Sprintf(storedRows[kind], s.first+sent+i)
	}
	var next string
	if sent += len(rows); sent < syncRows {
		next = strconv.Itoa(sent)
	}
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprintf(w, `{"read_at":%q,"next_cursor":%q,%q:[%s]}`, time.Now().Format(time.RFC3339), next, kind, strings.Join(rows, ","))
}

func (s standIn) sync(w http.ResponseWriter, r *http.Request) {
	var batch struct {
		Messages []struct {
			ID     string `json:"_id"`
			Status string `json:"status"`
		} `json:"messages"`
		Memberships []struct {
			User   string `json:"user_id"`
			Member any    `json:"member"` // a CSV's is text
		} `json:"memberships"`
	}
	if err := json.UnmarshalRead(r.Body, &batch); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	var results []string
	for _, row := range batch.Messages {
		results = append(results, s.result(row.Status == "deleted", row.ID, 16))
	}
	for _, row := range batch.Memberships {
		results = append(results, s.result(row.Member == false, strings.TrimPrefix(row.User, "user"), 10))
	}
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprintf(w, `{"results":[%s]}`, strings.Join(results, ","))
}

func (s standIn) result(isRemoval bool, digits string, base int) string {
	switch number, err := strconv.ParseInt(digits, base, 0); {
	case isRemoval:
		return `{"outcome":"removed"}`
	case err == nil && int(number) < s.first:
		return `{"outcome":"created"}`
	}
	return `{"outcome":"unchanged"}`
}
