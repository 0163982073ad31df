package page

import (
	"cmp"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/preview"
	"sharelinks/shared/internal/spoken"
)

// language is one of those that a visitor can choose. The script turns a tag into the language's own name.
type language struct {
	Name, Tag, URL    string
	Original, Current bool
}

// inChosenLanguage returns the content in the language that the address asks for, or else the original. It also
// returns the translation's name, which is "" for the original, and the languages to offer, which are nil if there
// is only one.
func inChosenLanguage(r *api.Request, at address, original *content.Content) (*content.Content, string, []language) {
	translations := original.Translations()
	shown, current := spoken.InLanguage(original, at.language)
	if len(translations) == 0 {
		return shown, current, nil
	}

	main, _ := original.MainAudio()
	own := original.Language()
	marked := main.IsOriginal() && own != ""
	choice := func(name, parameter string) language {
		link := address{id: at.id, ticket: at.ticket, place: place{at.start, parameter}}
		return language{
			Name: cmp.Or(preview.Label(name), "Original"), Tag: languageTag(name), URL: link.url(r),
			Original: parameter == "" && marked, Current: parameter == current,
		}
	}
	choices := []language{choice(own, "")}
	for _, name := range translations {
		choices = append(choices, choice(name, name))
	}
	return shown, current, choices
}
