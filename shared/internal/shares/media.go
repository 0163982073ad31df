package shares

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
)

var errMediaNotFound = base.Refuse(base.CodeMediaNotFound, "The shared message has no such file.")

// AudioURL signs a URL for one of the shared message's recordings.
func (s *Service) AudioURL(ctx context.Context, id base.ShareID, visitor model.Visitor, audioID base.MediaID, headOnly bool) (string, error) {
	return s.signMedia(ctx, id, visitor, recording(audioID, headOnly, false))
}

// AudioDownloadURL is AudioURL for a browser that is to save the recording.
func (s *Service) AudioDownloadURL(ctx context.Context, id base.ShareID, visitor model.Visitor, audioID base.MediaID, headOnly bool) (string, error) {
	return s.signMedia(ctx, id, visitor, recording(audioID, headOnly, true))
}

func recording(id base.MediaID, headOnly, saved bool) func(content.Content) (model.Download, bool) {
	return func(body content.Content) (model.Download, bool) {
		i := slices.IndexFunc(body.AudioModels, func(audio content.AudioModel) bool { return audio.ID == id })
		if i < 0 {
			return model.Download{}, false
		}
		audio := body.AudioModels[i]
		download := model.Download{Key: audio.Key, HeadOnly: headOnly, Extension: audio.Extension}
		if saved {
			download.Filename = strings.TrimSuffix("recording."+audio.Format(), ".")
		}
		return download, true
	}
}

// AttachmentURL signs a URL for one of the shared message's files.
func (s *Service) AttachmentURL(ctx context.Context, id base.ShareID, visitor model.Visitor, fileID base.MediaID) (string, error) {
	return s.signMedia(ctx, id, visitor, func(body content.Content) (model.Download, bool) {
		for _, file := range body.Attachments {
			if file.ID == fileID && file.IsFile() && file.Status == content.Uploaded {
				return model.Download{Key: file.Key, Filename: cmp.Or(file.Filename, string(file.ID)), MIMEType: file.MIMEType}, true
			}
		}
		return model.Download{}, false
	})
}

func (s *Service) signMedia(
	ctx context.Context, id base.ShareID, visitor model.Visitor, find func(content.Content) (model.Download, bool),
) (string, error) {
	opened, err := s.read(ctx, id, visitor, loader.VisitOptions{Purpose: model.ToPlay})
	if err != nil {
		return "", err
	}
	download, found := find(opened.Message.Content)
	if !found {
		return "", errMediaNotFound
	}
	now := s.Clock.Now()
	until := now.Add(s.SignedURLTTL)
	return s.Media.SignDownload(ctx, download, now, min(until, cmp.Or(opened.Share.EndsAt, until)))
}

// mediaTicket is for players, which cannot send headers. It lasts no longer than the ticket, if any, that let
// the user in. A share that is open to everyone needs none.
func mediaTicket(share *model.Share, admitted access.Admission, now base.Time) model.Ticket {
	if share.Access == model.Public && !model.IsLocked(share.Lock) {
		return ""
	}
	claims := access.TicketClaims{Purpose: model.ToPlay, Expires: now.Add(access.TicketLifetime), Holder: string(admitted.As.User), Basis: admitted.Basis}
	if admitted.Ticket != nil {
		claims.Expires = min(claims.Expires, admitted.Ticket.Expires)
	}
	return claims.Sign(share)
}

// NewUpload asks for somewhere to put a file.
type NewUpload struct {
	MIMEType string `json:"mime_type"`
}

// CreateUpload signs a URL to which the host can PUT one new object.
func (s *Service) CreateUpload(ctx context.Context, request NewUpload) (model.Upload, error) {
	now := s.Clock.Now()
	return s.Media.SignUpload(ctx, request.MIMEType, now, now.Add(s.SignedURLTTL))
}
