package scenario

import (
	"crypto/rand"
	"net/http"
)

// previewsShares posts to a literal path that stands where other routes have a share's id. The link is to the
// forward's carrier, so its preview also shows that the create could mark that.
func (r *run) previewsShares() {
	carrierID := r.messageID + "-previewed"
	r.store(carrierID, Message{})
	forward := r.Create(Terms{MessageID: r.messageID, Type: "forward", Access: "forward", CarrierID: carrierID})
	link := r.Create(Terms{MessageID: carrierID, Type: "link", Access: "public"})

	var entries [3]struct {
		Code    string
		Preview struct {
			Text         string
			AudioURL     string `json:"audio_url"`
			OmitsForward bool   `json:"omits_forward"`
		}
	}
	r.Expect(http.StatusOK, Request{
		Method: http.MethodPost, URL: "/{base}/previews", Token: r.UserToken,
		Body: map[string][]string{"share_link_ids": {forward.ID, link.ID, "smoke-" + rand.Text()}}, Into: &entries,
	})
	r.Require(entries[0].Preview.Text == text, "the forward's preview has the text %q and the code %q", entries[0].Preview.Text, entries[0].Code)
	r.Require(entries[1].Preview.OmitsForward, "the preview of a link to its carrier lacks omits_forward")
	r.Require(entries[2].Code == "SHARE_LINK_NOT_FOUND", "an unknown id has the code %q", entries[2].Code)
	r.Expect(http.StatusFound, get(entries[0].Preview.AudioURL, ""))
}
