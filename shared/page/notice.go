package page

import (
	"cmp"
	"net/http"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// returnParameter tells the host's sign-in which page to send the visitor back to.
const returnParameter = "return_to"

// icon names a drawing in notice.html.
type icon string

const (
	lockIcon   icon = "lock"
	eyeIcon    icon = "eye"
	personIcon icon = "person"
	clockIcon  icon = "clock"
	barredIcon icon = "barred"
	alertIcon  icon = "alert"
)

// notice is a page that shows no message: it says why, and what the visitor can do.
type notice struct {
	frame
	Icon            icon
	Heading, Advice string
	Form            *unlockForm
	Next            *link
	// Reference is the request's id, by which a failure can be found in the logs.
	Reference string

	cookies []string
}

type unlockForm struct {
	base.LockState
	URL     string
	Problem string
	// Key is an idempotency key. It is empty if a cookie has one, since a secret that is sent again and again in a
	// compressed page can be guessed from its length.
	Key model.IdempotencyKey
}

type link struct {
	Label, URL string
	NewTab     bool
}

func refusePage(r *api.Request, refusal *base.Error) api.Reply {
	switch {
	case r.Query("check") != "":
		return api.Reply{Status: api.StatusOf(refusal.Code)}
	case wantsMarkdown(r):
		return refuseInMarkdown(r, refusal)
	}
	return refuse(r, addressOf(r), refusal)
}

// refuseForm never renders as an embed, since it may show the password form again.
func refuseForm(r *api.Request, refusal *base.Error) api.Reply {
	at := addressOf(r)
	at.embed = false
	return refuse(r, at, refusal)
}

func refuse(r *api.Request, at address, refusal *base.Error) api.Reply {
	view := noticeOf(r, at, refusal)
	status := view.status(refusal)
	view.frame = newFrame(r, at)
	reply, err := noticePage().reply(r, status, view.frame, view)
	if err != nil {
		return api.Reply{Status: status, Headers: headers("text/plain", closedToFrames), Body: view.Heading}
	}
	reply.Cookies = view.cookies
	return reply
}

// status is 200 for a lock that the visitor has yet to try.
func (n notice) status(refusal *base.Error) int {
	if refusal.Code == base.CodeLocked && n.Form != nil {
		return http.StatusOK
	}
	return api.StatusOf(refusal.Code)
}

func noticeOf(r *api.Request, at address, refusal *base.Error) notice {
	const askAgain = "Ask the person who sent it for a new link."
	usedUp := notice{Icon: eyeIcon, Heading: "This link is used up", Advice: "It has been opened as many times as it allows. " + askAgain}

	// The site around an embed could pass off a form or a sign-in of its own as ours.
	if at.embed && (refusal.Code == base.CodeLocked || refusal.Code == base.CodeAccessDenied) {
		return notice{
			Icon: lockIcon, Heading: "This message cannot be shown here", Advice: "Its link is not open to everyone.",
			Next: &link{"Open it in a new tab", at.bare().url(r), true},
		}
	}
	tryAgain := &link{Label: "Try again", URL: at.url(r)} // it keeps the ticket, which may have cost the link's last view

	switch refusal.Code {
	case base.CodeLocked:
		if refusal.Lock.UsedUp {
			return usedUp
		}
		return locked(r, at, *refusal.Lock, "")
	case base.CodeWrongPassword:
		return locked(r, at, *refusal.Lock, "That is not the password. Check it and try again.")
	case base.CodeTooManyRequests:
		return locked(r, at, base.LockState{NeedsPassword: true}, "Too many wrong passwords. Wait a minute, then try again.")
	case base.CodeViewLimitReached:
		return usedUp
	case base.CodeAccessDenied, base.CodeUnauthorized:
		return restricted(r, at)
	case base.CodeLinkRevoked, base.CodeForwardRevoked:
		return notice{Icon: barredIcon, Heading: "This link was revoked", Advice: "The message is no longer shared here. " + askAgain}
	case base.CodeLinkExpired, base.CodeForwardExpired:
		return notice{Icon: clockIcon, Heading: "This link has expired", Advice: "It was shared for a limited time. " + askAgain}
	case base.CodeLinkSuspended:
		return notice{
			Icon: barredIcon, Heading: "This link is turned off",
			Advice: "It cannot be opened at the moment. If you need the message, ask the organisation that it came from.",
		}
	case base.CodeBlockedByPolicy:
		return notice{
			Icon: barredIcon, Heading: "This link is blocked",
			Advice: "The message's author, or the organisation that it came from, does not allow it to be shared this way. Ask the person who sent it.",
		}
	case base.CodeMessageNotFound:
		return notice{Icon: barredIcon, Heading: "This message was deleted", Advice: "If you still need it, ask the person who sent you the link."}
	case base.CodeMediaNotFound:
		return notice{
			Icon: alertIcon, Heading: "This file is no longer in the message",
			Advice: "Go back and reload the page to see what the message holds now.",
		}
	case base.CodeShareNotFound:
		return notice{
			Icon: alertIcon, Heading: "This link does not exist",
			Advice: "Check that you have the whole address, or ask the person who sent it for a new link.",
		}
	case base.CodeValidationFailed, base.CodePayloadTooLarge:
		return notice{Icon: alertIcon, Heading: "The form could not be read", Advice: "Go back to the link and try again.", Next: tryAgain}
	default:
		return notice{
			Icon: alertIcon, Heading: "This page is unavailable right now", Advice: "The fault is on our side. Try again in a moment.",
			Next: tryAgain, Reference: r.RequestID(),
		}
	}
}

func locked(r *api.Request, at address, lock base.LockState, problem string) notice {
	view := notice{
		Icon: eyeIcon, Heading: "This link has limited views", Advice: "Opening the message uses one of them.",
		Form: &unlockForm{LockState: lock, URL: at.bare().url(r), Problem: problem},
	}
	kept := keptKey(r)
	if kept == "" {
		view.Form.Key = newKey()
	}
	if lock.LimitsViews {
		view.cookies = keepKey(r, at.id, cmp.Or(kept, view.Form.Key))
	} else {
		view.Advice = "This browser has used one of them already, so opening the message again uses no other."
	}
	if lock.NeedsPassword {
		view.Icon, view.Heading, view.Advice = lockIcon, "This link needs a password", "The person who sent it can tell you the password."
		if lock.LimitsViews && !lock.UsedUp { // a used-up link takes passwords only from those who had a view
			view.Advice += " Views are limited, and opening the message uses one."
		}
	}
	return view
}

func restricted(r *api.Request, at address) notice {
	view := notice{
		Icon: personIcon, Heading: "This link is restricted",
		Advice: "Only certain people can open it. Open it in the app where it was shared, or ask the person who sent it for access.",
	}
	if r.Settings.SignInURL != "" {
		view.Advice = "Only certain people can open it. Sign in if you are one of them, or ask the person who sent it for access."
		view.Next = &link{Label: "Sign in", URL: withParameter(r.Settings.SignInURL, returnParameter, r.PageURL(at.id))}
		view.cookies = keepPlace(r, at)
	}
	return view
}
