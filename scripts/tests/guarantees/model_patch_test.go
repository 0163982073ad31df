package guarantees

import "slices"

// amendment is what a PATCH asks for. It does not use its terms' audience.
type amendment struct {
	terms
	access      string // empty if it is left out
	add, remove []party
}

func (a amendment) leavesPublic(s share) bool {
	return a.access == "public" || a.access == "" && s.audience.public()
}

// on gives the PUT that would do the same to the share.
func (a amendment) on(s share) terms {
	whole := a.terms
	if whole.audience = (audience{}); a.leavesPublic(s) {
		return whole
	}
	kept := slices.DeleteFunc(s.audience.parties(), func(p party) bool { return slices.Contains(a.remove, p) })
	for _, added := range a.add {
		if slices.Contains(kept, added) {
			continue
		}
		place := len(kept)
		for i, p := range kept {
			if p.kind == added.kind {
				place = i + 1
			}
		}
		kept = slices.Insert(kept, place, added)
	}
	whole.audience[0] = nobody
	copy(whole.audience[:], kept)
	return whole
}

// answers takes those of the same PUT. Only somebody who may change the link learns that it has no audience.
func (a amendment) answers(s share, toPut answers) answers {
	switch {
	case slices.ContainsFunc(a.add, func(p party) bool { return slices.Contains(a.remove, p) }):
		return answers{invalid}
	case toPut.allow(granted) && a.leavesPublic(s) && len(a.add)+len(a.remove) > 0:
		return answers{invalid}
	}
	return toPut
}

func (a amendment) body() JSON {
	body := a.terms.body()
	delete(body, "specified_access")
	if body["access_type"] = a.access; a.access == "" {
		delete(body, "access_type")
	}
	for name, parties := range map[string][]party{"add": a.add, "remove": a.remove} {
		if len(parties) > 0 {
			body[name] = shownParties(parties)
		}
	}
	return body
}
