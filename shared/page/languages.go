package page

import (
	"cmp"
	"slices"
	"strings"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/preview"
)

// language is one of those that a visitor can choose. The script turns a tag into the language's own name.
type language struct {
	Name, Tag, URL    string
	Original, Current bool
}

// inChosenLanguage returns the original for a language that the message lacks, and no choice if it has only one.
func inChosenLanguage(r *api.Request, at *address, original *content.Content) (*content.Content, []language) {
	translations := original.Translations()
	chosen := slices.IndexFunc(translations, func(name string) bool {
		return strings.EqualFold(name, at.language) || strings.EqualFold(name, base.TrimPasted(at.language))
	})
	body := original
	if at.language = ""; chosen >= 0 {
		at.language, body = translations[chosen], original.Translated(translations[chosen])
	}
	if len(translations) == 0 {
		return body, nil
	}

	main, _ := original.MainAudio()
	own := original.Language()
	marked := main.IsOriginal() && own != ""
	choice := func(name, parameter string) language {
		link := address{id: at.id, ticket: at.ticket, language: parameter}
		return language{cmp.Or(preview.Label(name), "Original"), languageTag(name), link.url(r), parameter == "" && marked, parameter == at.language}
	}
	choices := []language{choice(own, "")}
	for _, name := range translations {
		choices = append(choices, choice(name, name))
	}
	return body, choices
}
