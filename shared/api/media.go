package api

import (
	"context"
	"net/http"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

// The endpoints that lead to a shared message's files.
var (
	GetAudio         = Endpoint{Name: routes.GetAudio, Serve: getAudio, Refuse: refuseMedia}
	GetAttachmentURL = Endpoint{Name: routes.GetAttachmentURL, Serve: getAttachmentURL, Refuse: refuseMedia}
)

func getAudio(ctx context.Context, r *Request) (Reply, error) {
	headOnly := r.event.RequestContext.HTTP.Method == http.MethodHead
	sign := r.shares().AudioURL
	if download, _ := r.flag("download"); download { // an invalid value counts as false
		sign = r.shares().AudioDownloadURL
	}
	return redirect(sign(ctx, r.ShareID(), r.Visitor(), base.MediaID(r.path("audio_id")), headOnly))
}

func getAttachmentURL(ctx context.Context, r *Request) (Reply, error) {
	download, err := r.flag("download")
	if err != nil {
		return Reply{}, err
	}
	url, err := r.shares().AttachmentURL(ctx, r.ShareID(), r.Visitor(), base.MediaID(r.path("attachment_id")))
	switch {
	case download:
		return redirect(url, err)
	case acceptedURLFormat(r.Header("accept"), r.Settings.SignedURLFormat) == settings.Text:
		return Reply{Status: http.StatusOK, Headers: map[string]string{"Content-Type": "text/plain; charset=utf-8"}, Body: url}, err
	}
	return ok(url, err)
}

// refuseMedia redirects a browser to the share's page, which explains the refusal. A server error or a malformed
// request gets JSON at the same URL, so that a reload tries again.
func refuseMedia(r *Request, refusal *base.Error) Reply {
	if !r.IsNavigation() || refusal.IsFault() || refusal.Code == base.CodeValidationFailed {
		return refuseInJSON(r, refusal)
	}
	page := r.PageURL(r.ShareID())
	if refusal.Code == base.CodeMediaNotFound {
		page += "?missing=file"
	}
	return Reply{Status: http.StatusSeeOther, Headers: map[string]string{"Location": page}}
}
