package page

import (
	"cmp"
	"context"
	"net/http"
	"strings"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/markdown"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

const markdownFile = "/message.md"

func wantsMarkdown(r *api.Request) bool {
	_, path := r.Route()
	// The greedy route takes the file's name with the punctuation that a paste left on it.
	return strings.HasSuffix(path, markdownFile) || strings.HasSuffix(base.TrimPasted(r.PagePath()), markdownFile) || r.PrefersMarkdown()
}

// markdownAddress is the page's address, which is never an embed.
func markdownAddress(r *api.Request) address {
	at := addressOf(r)
	at.id, at.embed = base.ShareID(strings.TrimSuffix(string(at.id), markdownFile)), false
	return at
}

func getMarkdown(ctx context.Context, r *api.Request) (api.Reply, error) {
	at := markdownAddress(r)
	reading, err := readWith(ctx, r, at.id, cmp.Or(at.ticket, keptTicket(r)))
	if err != nil {
		return api.Reply{}, err
	}
	selection, err := markdown.Select(r.Query("from"), r.Query("to"), at.language)
	if err != nil {
		return api.Reply{}, err
	}
	reply := markdownReply(http.StatusOK, markdown.Of(reading, r.LinksTo(reading), selection))
	if !fitsLambda(reply) { // only a text that is mostly marks grows so much
		const cutShort = "\n\nThe rest does not fit in a reply. The page and the JSON routes have all of it.\n"
		reply.Body = markdown.Start(reply.Body, maxBodyBytes-2*len(cutShort)) + cutShort
	}
	return reply, nil
}

// refuseInMarkdown gives the page's notice, with a program's next step in place of a form or a sign-in.
func refuseInMarkdown(r *api.Request, refusal *base.Error) api.Reply {
	at := markdownAddress(r)
	view := noticeOf(r, at, refusal)
	blocks := []string{"# " + view.Heading, view.Advice}
	switch {
	case refusal.Code == base.CodeValidationFailed:
		blocks = []string{"# The request could not be read", markdown.Line(refusal.Message) + "."}
	case view.Form != nil:
		body := "`{}`"
		if view.Form.NeedsPassword {
			body = "`" + `{"password": "…"}` + "`"
		}
		open := r.LinksTo(&shares.Reading{Share: model.VisibleShare{ID: at.id}}).Open()
		blocks = append(blocks, "To open it, POST "+body+" to <"+open+">, and ask here again with `?ticket=` and the ticket in the reply.")
	case refusal.Code == base.CodeAccessDenied, refusal.Code == base.CodeUnauthorized:
		blocks = append(blocks, "A program signs in with a current token of one of those people, as `Authorization: Bearer`.")
	case view.Reference != "":
		blocks = append(blocks, "Reference: "+markdown.Line(view.Reference))
	}
	blocks = append(blocks, "Code: `"+string(refusal.Code)+"`\n")
	return markdownReply(view.status(refusal), strings.Join(blocks, "\n\n"))
}

func markdownReply(status int, body string) api.Reply {
	return api.Reply{Status: status, Headers: headers("text/markdown", closedToFrames), Body: body}
}
