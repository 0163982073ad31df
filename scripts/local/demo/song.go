package demo

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"sync"

	"sharelinks/shared/sharing"
)

// The recording is a tune with one note a syllable, so its timecodes can be checked by ear.
var verses = []struct {
	words     string
	semitones []int // above middle C
}{
	{"Ev-ery mes-sage has a link,", []int{0, 4, 7, 7, 9, 7, 4}},
	{"shared more quick-ly than you think.", []int{5, 4, 2, 2, 4, 2, 0}},
	{"An-y-one can make it play", []int{4, 7, 12, 12, 11, 9, 7}},
	{"till you take the link a-way.", []int{9, 7, 5, 5, 4, 4, 2}},
	{"Once re-voked, it's real-ly gone.", []int{0, 4, 7, 7, 9, 11, 12}},
	{"That is all, so car-ry on.", []int{9, 7, 5, 4, 2, 2, 0}},
}

const (
	samplesPerMilli = 16
	beatMillis      = 420
	middleC         = 261.63 // Hz
	waveformBars    = 100
)

type song struct {
	samples   []int16
	timecodes []sharing.Timecode
}

func lyrics() string {
	var lines []string
	for _, verse := range verses {
		lines = append(lines, strings.ReplaceAll(verse.words, "-", ""))
	}
	return strings.Join(lines, "\n")
}

// compose is cached, since many tests load the demo. Callers must not change what it returns.
var compose = sync.OnceValue(func() (s song) {
	for _, verse := range verses {
		notes := verse.semitones
		for word := range strings.FieldsSeq(verse.words) {
			start := s.duration()
			for range strings.SplitSeq(word, "-") {
				beats := 1
				if len(notes) == 1 {
					beats = 2
				}
				s.play(notes[0], beats)
				notes = notes[1:]
			}
			s.timecodes = append(s.timecodes, sharing.Timecode{Text: strings.ReplaceAll(word, "-", ""), Start: start, End: s.duration()})
		}
	}
	return s
})

// play adds a struck note, which starts and ends in silence so that it does not click.
func (s *song) play(semitones, beats int) {
	pitch := middleC * math.Exp2(float64(semitones)/12)
	count := beats * beatMillis * samplesPerMilli
	for i := range count {
		seconds := float64(i) / (1000 * samplesPerMilli)
		phase := 2 * math.Pi * pitch * seconds
		loudness := min(1, seconds*100) * (1 - float64(i)/float64(count)) * math.Exp(-seconds)
		s.samples = append(s.samples, int16(9000*loudness*(math.Sin(phase)+math.Sin(2*phase)/3)))
	}
}

func (s *song) duration() sharing.Millis { return sharing.Millis(len(s.samples) / samplesPerMilli) }

// waveform gives each stretch's peak as a fraction of the loudest.
func (s *song) waveform() (bars []float64) {
	loudest := float64(slices.Max(s.samples))
	for stretch := range slices.Chunk(s.samples, len(s.samples)/waveformBars+1) {
		bars = append(bars, math.Round(100*float64(slices.Max(stretch))/loudest)/100)
	}
	return bars
}

// wav encodes the song as 16-bit mono PCM.
func (s *song) wav() []byte {
	const rate, sampleBytes = 1000 * samplesPerMilli, 2
	format := encode(uint16(1), uint16(1), uint32(rate), uint32(rate*sampleBytes), uint16(sampleBytes), uint16(8*sampleBytes))
	return chunk("RIFF", slices.Concat([]byte("WAVE"), chunk("fmt ", format), chunk("data", encode(s.samples))))
}

func chunk(name string, content []byte) []byte {
	return encode([]byte(name), uint32(len(content)), content) //nolint:gosec // under a megabyte
}

func encode(values ...any) (encoded []byte) {
	for _, value := range values {
		encoded, _ = binary.Append(encoded, binary.LittleEndian, value) // fails only for a value of no fixed size
	}
	return encoded
}
