package fetch

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/rawjson"
	"sharelinks/shared/settings"
)

// Memberships is a model.MembershipSource for one caller.
type Memberships struct {
	Caller
	URL      string
	MaxBytes int
}

// MemberOf implements model.MembershipSource.
func (m Memberships) MemberOf(ctx context.Context, places []model.Place) (map[model.Place]bool, error) {
	status, body, err := m.send(ctx, m.urlFor(places), m.MaxBytes+1)
	var memberOf map[model.Place]bool
	switch {
	case err != nil:
	case status == http.StatusUnauthorized:
		return nil, base.Unauthorized("The host refused the token when it was asked for memberships.")
	case status == http.StatusForbidden:
		return nil, nil
	case status != http.StatusOK:
		err = fmt.Errorf("the host answered %d", status)
	case len(body) > m.MaxBytes:
		err = fmt.Errorf("the reply is over %d KB", m.MaxBytes>>10)
	default:
		memberOf, err = placesIn(body)
	}
	if err != nil {
		return nil, base.Unavailable(fmt.Errorf("asking %s: %w", settings.MembershipsURL, err))
	}
	return memberOf, nil
}

func (m Memberships) urlFor(places []model.Place) string {
	var address strings.Builder
	address.WriteString(m.URL)
	separator := "?"
	if strings.Contains(m.URL, "?") {
		separator = "&"
	}
	for _, place := range places {
		address.WriteString(separator + string(place.Type) + "_id=" + escape(place.ID))
		separator = "&"
	}
	return address.String()
}

// placesIn refuses a list that it cannot read in full, since to skip an entry could refuse a member.
func placesIn(body []byte) (map[model.Place]bool, error) {
	if !rawjson.IsObject(body) {
		return nil, errors.New("the reply is no JSON object")
	}
	places := map[model.Place]bool{}
	for _, kind := range []model.PlaceType{model.ChannelPlace, model.WorkspacePlace} {
		list := rawjson.Member(body, string(kind)+"_ids")
		if rawjson.IsNull(list) {
			continue
		}
		for _, entry := range rawjson.Entries(list) {
			id, isID := rawjson.ID(entry)
			if !isID || list.Kind() != '[' {
				return nil, fmt.Errorf("%s_ids is no list of strings or whole numbers", kind)
			}
			places[model.Place{Type: kind, ID: base.PlaceID(id)}] = true
		}
	}
	return places, nil
}
