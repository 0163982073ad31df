package guard

import (
	"cmp"
	"strings"

	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/rawjson"
)

var (
	shareableByName = pattern(`^(` + messageWords + `|is)*share?ableby$`)
	// These leave out can_share, which usually describes whoever asked.
	shareableName   = pattern(`^(` + messageWords + `|is)*(share?able|(allow|enable)sharing|sharing(allowed|enabled))(flag|flg|yn|ind|bool)?$`)
	unshareableName = pattern(`^(` + messageWords + `|is)*((un|not|non)share?able|(no|disable)sharing|sharingdisabled)(flag|flg|yn|ind|bool)?$`)
	holdsLimits     = pattern(`^(` + messageWords + `)?(settings|options|permissions|privacy|sharing|policy|access|acl|restrictions)$`)
	trueWord        = pattern(`(?i)^\s*(true|t|yes|y|on|1|1\.0|\x01|wahr|vrai|verdadero|vero|waar)\s*$`)
)

// readLimits looks inside one of the message's own fields, if that is such as settings.
func (w *messageWalk) readLimits(f field, bare string, depth int) {
	if depth == deepestHolder || !holdsLimits(bare) {
		return
	}
	for name, value := range rawjson.Members(opened(f.value)) {
		inner := field{f.path + "." + name, value}
		w.readShareable(inner, bareName(name))
		w.readLimits(inner, bareName(name), depth+1)
	}
}

// readShareable keeps the strictest of the fields that say who may share the message.
func (w *messageWalk) readShareable(f field, bare string) {
	if !strings.Contains(bare, "shar") || !shareableByName(bare) && !shareableName(bare) && !unshareableName(bare) {
		return
	}
	var by model.ShareableBy
	var problem string
	switch value := sole(f.value); {
	case rawjson.IsNull(value), value.Kind() == '"' && strings.TrimSpace(rawjson.Text(value)) == "":
	case shareableByName(bare): // an empty list may mean nobody, so it is not taken for a field that was left out
		if by = model.ShareableBy(rawjson.Text(value)); value.Kind() != '"' || model.CheckShareableBy(&by) != nil {
			problem = `must be "readers", "author" or "nobody"`
		}
	case isNested(value) || !isOff(value) && !trueWord(rawjson.Text(value)):
		problem = `must be true or false; or send shareable_by, as "readers", "author" or "nobody"`
	case isOff(value) == shareableName(bare):
		by = model.ByNobody
	default:
		by = model.ByReaders
	}
	if problem != "" {
		w.Fault = cmp.Or(w.Fault, &Fault{f.path, problem})
		return
	}
	w.ShareableBy, w.Read[f.path] = model.FewerSharers(w.ShareableBy, by), true
}
