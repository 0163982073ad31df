package importer

import (
	"bufio"
	"context"
	"encoding/gob"
	"io"
	"os"
)

// spool is a list of rows in a temporary file that only its owner can read.
type spool struct {
	file    *os.File
	buffer  *bufio.Writer
	encoder *gob.Encoder
	rows    int
}

// spooled is a row that a sync may send.
type spooled struct {
	// Number counts the snapshot's good rows from 1. It is 0 for the removal of something that is stored.
	Number     uint32
	Line, Item int
	Key        string
	Body       []byte
}

func newSpool() (*spool, error) {
	file, err := os.CreateTemp("", "sharelinks-sync-")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // so that not even a kill leaves it behind; Windows refuses until it is closed
	buffer := bufio.NewWriter(file)
	return &spool{file: file, buffer: buffer, encoder: gob.NewEncoder(buffer)}, nil
}

func (s *spool) add(row spooled) error {
	s.rows++
	return s.encoder.Encode(row)
}

// each may be called again, but add may not follow it.
func (s *spool) each(ctx context.Context, visit func(spooled)) error {
	if err := s.buffer.Flush(); err != nil {
		return err
	}
	if _, err := s.file.Seek(0, io.SeekStart); err != nil {
		return err
	}
	decoder := gob.NewDecoder(s.file)
	for n := 0; n < s.rows && ctx.Err() == nil; n++ {
		var row spooled
		if err := decoder.Decode(&row); err != nil {
			return err
		}
		visit(row)
	}
	return ctx.Err()
}

func (s *spool) close() {
	_ = s.file.Close()
	_ = os.Remove(s.file.Name())
}
