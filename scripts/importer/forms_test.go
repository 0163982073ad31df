package importer_test

import (
	"compress/gzip"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/importer"
)

func gzipped(text string) string {
	var packed strings.Builder
	packer, _ := gzip.NewWriterLevel(&packed, gzip.NoCompression) // so that a cut falls where a test puts it
	_, _ = io.WriteString(packer, text)
	_ = packer.Close()
	return packed.String()
}

func TestEveryKindMayBeGzipped(t *testing.T) {
	run(t, checkMessages, gzipped(messageWith(`"text":"Hi"`))).want(t, 1)
	run(t, checkShares, gzipped(lines(linkWith(1, `"a":1`)))+gzipped(linkWith(2, `"a":1`))).want(t, 2)
}

func TestAGzipThatIsCutShortStopsBeforeItsHalfRow(t *testing.T) {
	packed := gzipped(lines("user_id,type,id", "a,channel,general", "b,channel,general-secrets"))
	start, _, _ := strings.Cut(packed, "-secrets")
	entries, got := sent(t, start)
	assert.ErrorIs(t, got.err, io.ErrUnexpectedEOF)
	assert.Equal(t, []string{joins("a")}, entries)
}

func TestAFormThatCannotBeReadGetsOneMessageWithTheExportToUse(t *testing.T) {
	for file, advice := range map[string]string{
		`{"user_id":{"3":"a","4":"b"},"type":{"3":"channel","4":"channel"}}`:                   `pandas.*orient="records"`,
		`{"0":{"user_id":"a"},"1":{"user_id":"b"}}`:                                            `pandas.*orient="records"`,
		`{"columns":["user_id"],"index":[0],"data":[["a"]]}`:                                   `pandas.*orient="records"`,
		lines("[", "  {", "    _id: ObjectId('66'),", "    a: 1", "  },", "  { _id: 2 }", "]"): "mongosh.*mongoexport",
		lines(`{ "_id" : ObjectId("66"), "a" : 1 }`, `{ "_id" : ObjectId("67") }`):             "mongo shell.*mongoexport",
		"PK\x03\x04 a workbook": "workbook.*CSV",
	} {
		for _, job := range []importer.Import{checkMessages, checkMembers, checkShares} {
			got := run(t, job, file)
			assert.Regexp(t, advice, got.err, file)
			assert.Empty(t, got.problems, file)
		}
	}
	for _, file := range []string{cleanCSV, lines("_id\tcreator_id", "m\tauthor"), lines("row_to_json", `"{""_id"":""m""}"`)} {
		for _, job := range []importer.Import{checkMessages, checkShares} {
			got := run(t, job, file)
			assert.Regexp(t, "CSV.*psql.*row_to_json", got.err, file)
			assert.Empty(t, got.problems, file)
		}
	}
}

func TestAGoodFileIsNotTakenForAnotherForm(t *testing.T) {
	good := messageWith(`"text":"Hi"`)
	run(t, checkMessages, `{"reactions":{"1":"up"},`+good[1:]).want(t, 1)
	run(t, checkMessages, lines("exported, at last", good)).want(t, 1, "1: not a JSON object")
	run(t, checkMessages, lines("{_id: 'm'}", good)).want(t, 1, "1: not valid JSON")
}

func TestOnceAFileShowsCOPYsDamageNoBackslashIsBelieved(t *testing.T) {
	path, plain := messageWith(`"text":"C:\\new"`), messageWith(`"text":"Hi"`)
	for _, quoted := range []string{`"text":"a \\"b\\""`, `"text":"5\\" disk"`} {
		run(t, checkMessages, lines(messageWith(quoted), path, plain)).want(t, 1, "1: COPY", "2: COPY")
	}
	run(t, checkMessages, lines(messageWith(`"text":"ends in \\"`), path)).want(t, 2)
}

func TestADryRunRefusesAMessageThatIsTooLargeAsTheServiceDoesAtFullSize(t *testing.T) {
	withFiles := func(count int) string {
		files := strings.Split(numbered(count, func(n int) string { return fmt.Sprintf(`{"_id":"f%d","s3_key":"k"}`, n) }), "\n")
		return messageWith(`"attachments":[` + strings.Join(files[:count], ",") + "]")
	}
	run(t, checkMessages, lines(withFiles(5000), withFiles(12_000))).want(t, 1, "2: its attachments")
}
