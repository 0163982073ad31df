package api

import (
	"context"
	"net/http"

	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
	"sharelinks/shared/routes"
)

// The endpoints that act on one share.
var (
	CreateShare  = Endpoint{Name: routes.CreateShare, Serve: createShare}
	GetShare     = Endpoint{Name: routes.GetShare, Serve: getShare}
	OpenShare    = Endpoint{Name: routes.OpenShare, Serve: openShare}
	UpdateAccess = Endpoint{Name: routes.UpdateAccess, Serve: updateAccess}
	PatchAccess  = Endpoint{Name: routes.PatchAccess, Serve: patchAccess}
	RevokeAccess = Endpoint{Name: routes.RevokeAccess, Serve: revokeAccess}
)

func createShare(ctx context.Context, r *Request) (Reply, error) {
	body, err := decode[shares.NewShare](r)
	if err != nil {
		return Reply{}, err
	}
	options := shares.CreateOptions{WithoutMessage: prefersMinimal(r.Header("prefer"))}
	if key, sent := r.idempotencyKey(); sent {
		options.Key = &key
	}
	reading, err := r.shares().Create(ctx, r.AskingCaller(), body, options)
	if err != nil {
		return Reply{}, err
	}
	noteShare(ctx, reading.Share.ID)
	shape, _ := r.pathShape()
	if !options.WithoutMessage {
		return jsonReply(http.StatusCreated, shape.of(reading, r.LinksTo(reading)), nil)
	}
	reply, err := jsonReply(http.StatusCreated, shape.withoutMessage(reading, r.LinksTo(reading)), nil)
	if err == nil {
		reply.Headers["Preference-Applied"] = "return=minimal"
	}
	return reply, err
}

func getShare(ctx context.Context, r *Request) (Reply, error) {
	shape, err := r.shape()
	if err != nil {
		return Reply{}, err
	}
	read := r.shares().Read
	if shape.showsChannelAccess() {
		read = r.shares().ReadWithChannelAccess
	}
	reading, err := read(ctx, r.ShareID(), r.Visitor())
	if err != nil {
		return Reply{}, err
	}
	return ok(shape.of(reading, r.LinksTo(reading)), nil)
}

type openBody struct {
	Password string `json:"password"`
	// Key is for a page that may send no header of its own, such as one in a sandbox.
	Key *model.IdempotencyKey `json:"idempotency_key"`
}

func openShare(ctx context.Context, r *Request) (Reply, error) {
	body, err := decode[openBody](r)
	if err != nil {
		return Reply{}, err
	}
	request := shares.OpenRequest{Visitor: r.Visitor(), Password: body.Password, From: r.Address(), Key: body.Key}
	if key, _ := r.idempotencyKey(); key != "" {
		request.Key = &key
	}
	return ok(r.shares().Open(ctx, r.ShareID(), request))
}

func updateAccess(ctx context.Context, r *Request) (Reply, error) {
	body, err := decode[model.AccessChange](r)
	if err != nil {
		return Reply{}, err
	}
	share, err := r.shares().UpdateAccess(ctx, r.AskingCaller(), r.ShareID(), body)
	return ok(r.linked(share), err)
}

func patchAccess(ctx context.Context, r *Request) (Reply, error) {
	body, err := decode[model.AccessPatch](r)
	if err != nil {
		return Reply{}, err
	}
	share, err := r.shares().PatchAccess(ctx, r.AskingCaller(), r.ShareID(), body)
	return ok(r.linked(share), err)
}

func revokeAccess(ctx context.Context, r *Request) (Reply, error) {
	body, err := decode[shares.RevokeRequest](r)
	if err != nil {
		return Reply{}, err
	}
	if body.ShareID != nil {
		noteShare(ctx, *body.ShareID)
	}
	return noContent(r.shares().Revoke(ctx, r.caller(), body))
}
