package spoken

import "slices"

// In decibels from full scale.
const (
	// quietRoom is drawn as silence, unless that leaves the loudest level less than leastRange above it.
	quietRoom, leastRange = -60, 30
	// noSignal and anything lower is a meter's value for silence. iOS writes -160.
	noSignal = -120
	// mostOver is how far a sound that clips may read above 0.
	mostOver = 12
)

// Levels converts a waveform in decibels to a scale from 0 to about 1. It returns any other waveform unchanged.
func Levels(waveform []float64) []float64 {
	if len(waveform) == 0 {
		return waveform
	}
	lowest, highest := slices.Min(waveform), slices.Max(waveform)
	// Signed samples reach about as far above 0 as below it.
	if decibels := highest < 0 || lowest < -1 && highest <= min(mostOver, -lowest/4); !decibels {
		return waveform
	}
	floor := max(noSignal, min(quietRoom, highest-leastRange))
	levels := make([]float64, len(waveform))
	for i, level := range waveform {
		levels[i] = max(0, 1-level/floor)
	}
	return levels
}
