package importer

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// The exports that work. docs/migrate.md has them in full.
const (
	exportFromMongo    = "mongoexport --collection NAME --out FILE.jsonl"
	exportFromPostgres = `psql -XAt -c 'SELECT row_to_json(t) FROM NAME t' -o FILE.jsonl`
	exportFromPandas   = `to_json("FILE.jsonl", orient="records", lines=True)`
)

// otherArchives start zip (and so xlsx), zstd, xz, bzip2 and Parquet files.
var otherArchives = []string{"PK\x03\x04", "\x28\xb5\x2f\xfd", "\xfd7zXZ", "BZh9", "PAR1"}

func decompressed(file io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(file)
	start, _ := buffered.Peek(8) // an error shows again at the first Read
	startsWith := func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) }
	switch {
	case startsWith("\x1f\x8b"):
		return gzip.NewReader(buffered)
	case slices.ContainsFunc(otherArchives, startsWith):
		return nil, errors.New("it is a workbook, a Parquet file or an archive other than gzip: unpack it, or save it as JSON Lines or CSV")
	}
	return buffered, nil
}

// form is a way of writing data that cannot be imported, known by how its file starts.
type form struct {
	start *regexp.Regexp
	// bare is for a form that a few lines above a good file, or one broken row, could look like.
	bare   bool
	advice string
}

var forms = []form{
	{
		regexp.MustCompile(`^\{\s*("[^"]*"\s*:\s*\{\s*"\d+"\s*:|"\d+"\s*:\s*\{|"columns"\s*:\s*\[|"schema"\s*:\s*\{\s*"fields")`), false,
		"it is a whole pandas DataFrame as one object, not an object for each row: export it with " + exportFromPandas,
	},
	{
		regexp.MustCompile(`^[\s\[]*\{\s*"_id"\s*:\s*(ObjectId|UUID|NumberLong)\(`), false,
		"it is what the mongo shell prints, which is not JSON: export it with " + exportFromMongo,
	},
	{
		regexp.MustCompile(`(?m)^[\s\[]*\{\s*'?\w+'?\s*:`), true,
		"it is what mongosh or Python prints, which is not JSON: export it with " + exportFromMongo,
	},
	{
		regexp.MustCompile(`(?m)^"\{""`), true,
		"it is JSON inside CSV cells, as COPY or psql --csv writes it: export it with " + exportFromPostgres,
	},
	{
		regexp.MustCompile(`(?m)^"?[\w .]*"?([,;\t|]"?[\w .]+"?)+$`), true,
		"it is CSV, which only memberships may be: export JSON Lines, with " + exportFromPostgres + ", " + exportFromMongo + ", or pandas' " + exportFromPandas,
	},
}

// formOf returns what to say in place of an error for each row, should the first turn out not to be one.
func formOf(start []byte, reader rowReader) error {
	if _, isCSV := reader.(*csvReader); !isCSV {
		for _, form := range forms {
			if form.start.Match(start) && (!form.bare || !jsonLine.Match(start)) {
				return errors.New(form.advice)
			}
		}
	}
	return nil
}

// mayBeRow holds for an object with one of the ids that every kind of row needs.
func (r row) mayBeRow() bool {
	var fields map[string]jsontext.Value
	if r.fault != nil || json.Unmarshal(r.body, &fields, jsontext.AllowInvalidUTF8(true)) != nil {
		return false
	}
	return slices.ContainsFunc([]string{"creator_id", "user_id", "created_by"}, func(name string) bool {
		return fields[name] != nil && (fields[name].Kind() != '{' || bytes.Contains(fields[name], []byte(`"$`)))
	})
}

// copyDamage remembers that a file came from COPY, which doubles every backslash. That breaks a row
// with a quote in its text, but leaves one with only a line break as valid JSON with the wrong text.
type copyDamage struct{ seen bool }

var errCopied = errors.New("its backslashes are doubled, as Postgres's COPY does to JSON, also in rows above that passed: " +
	"export the whole file again with " + exportFromPostgres)

func (c *copyDamage) in(next row) error {
	doubled := bytes.Count(next.body, []byte(`\\`))
	if doubled == 0 || 2*doubled != bytes.Count(next.body, []byte(`\`)) {
		return nil
	}
	if !c.seen && !jsontext.Value(next.body).IsValid() {
		c.seen = jsontext.Value(bytes.ReplaceAll(next.body, []byte(`\\`), []byte(`\`))).IsValid()
	}
	if c.seen {
		return errCopied
	}
	return nil
}
