package importer

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Export writes all that a service holds to a folder. Of its Import it uses URL, Token and After.
type Export struct {
	Import
	OnStep func(Step)
}

// Run leaves no file under its final name unless every page was read. It never replaces an earlier export.
func (e Export) Run(ctx context.Context, dir string) (Manifest, error) {
	manifest := Manifest{Format: exportFormat, Files: map[string]FileSum{}}
	if err := prepareFolder(dir); err != nil {
		return manifest, err
	}
	files := map[string]*pendingFile{}
	for _, kind := range ExportKinds {
		file, err := newPendingFile(filepath.Join(dir, FileOf(kind)))
		if err != nil {
			return manifest, err
		}
		defer file.discard()
		files[kind] = file
	}
	if err := e.copyPages(ctx, files, &manifest); err != nil {
		return manifest, err
	}
	for kind, file := range files {
		if err := file.finish(); err != nil {
			return manifest, err
		}
		manifest.Files[FileOf(kind)] = file.summer.sum()
	}
	file, err := newPendingFile(filepath.Join(dir, manifestName))
	if err != nil {
		return manifest, err
	}
	defer file.discard()
	text, err := json.Marshal(manifest, json.Deterministic(true), jsontext.WithIndent("  "))
	if err = cmp.Or(err, file.writeLine(text)); err != nil {
		return manifest, err
	}
	return manifest, file.finish()
}

func (e Export) copyPages(ctx context.Context, files map[string]*pendingFile, manifest *Manifest) error {
	service := newService(e.Import)
	defer service.client.CloseIdleConnections()
	step := Step{Name: "Exporting"}
	for page, err := range service.exportPages(ctx, url.Values{}) {
		if err != nil {
			return err
		}
		manifest.StartedAt, manifest.FinishedAt = cmp.Or(manifest.StartedAt, page.ReadAt), page.ReadAt
		for kind, rows := range page.Rows {
			if files[kind] == nil {
				return fmt.Errorf("the service also holds %q: use the sharelinks command of its own release", kind)
			}
			for _, row := range rows {
				if err := row.Compact(); err != nil {
					return err
				}
				if err := files[kind].writeLine(row); err != nil {
					return err
				}
			}
			step.Rows += len(rows)
		}
		e.OnStep(step)
	}
	return nil
}

// prepareFolder refuses a file that would be replaced: it may be the only copy of a table that is gone.
func prepareFolder(dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	names := []string{manifestName}
	for _, kind := range ExportKinds {
		names = append(names, FileOf(kind))
	}
	for _, name := range names {
		if _, err := os.Lstat(filepath.Join(dir, name)); !errors.Is(err, fs.ErrNotExist) {
			return cmp.Or(err, fmt.Errorf("%s already has %s: name a new folder", dir, name))
		}
	}
	return nil
}

// pendingFile is readable by its owner alone, and gets its name only once it is whole and on disk.
type pendingFile struct {
	name   string
	file   *os.File
	buffer *bufio.Writer
	summer *summer
}

func newPendingFile(name string) (*pendingFile, error) {
	file, err := os.CreateTemp(filepath.Dir(name), filepath.Base(name)+".*.partial")
	if err != nil {
		return nil, err
	}
	summer := newSummer()
	return &pendingFile{name, file, bufio.NewWriter(io.MultiWriter(file, summer)), summer}, nil
}

func (p *pendingFile) writeLine(text []byte) error {
	_, _ = p.buffer.Write(text) // the next write repeats its error
	return p.buffer.WriteByte('\n')
}

func (p *pendingFile) finish() error {
	if err := cmp.Or(p.buffer.Flush(), p.file.Sync(), p.file.Close()); err != nil {
		return err
	}
	return os.Rename(p.file.Name(), p.name)
}

// discard does nothing after finish.
func (p *pendingFile) discard() {
	_ = p.file.Close()
	_ = os.Remove(p.file.Name())
}
