package content

const (
	// ShortestRecording is the length below which a duration is taken to be missing, or in seconds.
	ShortestRecording Millis = 1000
	// longestInSeconds is the largest duration that may have been meant as seconds: three hours.
	longestInSeconds Millis = 3 * 60 * 60
)

// LongestLength is Length, read as seconds if it is small enough for that and no timed word shows it to be right.
func LongestLength(c *Content) Millis {
	length := c.Length()
	if length > longestInSeconds {
		return length
	}
	if words := c.Transcript().Timecodes; len(words) > 0 {
		if last := words[len(words)-1].Start; last > 0 && last <= 2*length {
			return length
		}
	}
	return 1000 * (length + 1)
}

// CapHeard cuts a time heard to the length of the message's recordings, unless it fits them when that is read as
// seconds. ifUnknown stands in for a length that is missing.
func CapHeard(c *Content, heard, ifUnknown Millis) Millis {
	var asGiven, asSeconds Millis
	for _, version := range spokenVersions(c) {
		length, longest := version.Length(), LongestLength(version)
		if length < ShortestRecording {
			length, longest = ifUnknown, ifUnknown
		}
		asGiven, asSeconds = asGiven+length, asSeconds+longest
	}
	if heard <= asSeconds {
		return heard
	}
	return asGiven
}

// spokenVersions gives the content in each language in which it has a recording, or a length.
func spokenVersions(c *Content) (versions []*Content) {
	if len(c.AudioModels) > 0 || c.Duration > 0 {
		versions = append(versions, c)
	}
	for _, language := range c.Translations() {
		if translated := c.Translated(language); HasOwnRecording(translated, c) {
			versions = append(versions, translated)
		}
	}
	return versions
}
