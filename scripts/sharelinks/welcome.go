package main

import (
	"fmt"
	"strings"

	"sharelinks/scripts/local"
	"sharelinks/scripts/local/demo"
)

// The commands carry no comments, which an interactive zsh would try to run.
const tour = `
Paste these to {first}make a link, open it, fetch its audio, revoke it, and be refused:

  API={api}
  TOKEN=$(curl -s {url}/_dev/token -d '{"user_id":"{author}"}' | cut -d'"' -f4)
{list}  LINK=$(curl -s $API -H "Authorization: Bearer $TOKEN" -d '{"shared_message_id":"{message}","share_type":"link","access_type":"public"}' | cut -d'"' -f4)
  curl -s $API/$LINK -w '\n'
  curl -sL $API/$LINK/{audio} -o demo.wav -w 'audio: %{http_code}, %{size_download} bytes in demo.wav\n'
  curl -s -X PUT $API/revoke-access -H "Authorization: Bearer $TOKEN" -d '{"share_link_id":"'$LINK'"}' -w 'revoke: %{http_code}\n'
  curl -s $API/$LINK -w '\n'
`

const listStep = `  curl -s $API/shared-links/` + demo.Message + ` -H "Authorization: Bearer $TOKEN" -w '\n'
`

// welcome is what a stack prints once it answers.
func welcome(server local.Server, serving local.Serving) string {
	var text strings.Builder
	fmt.Fprintf(&text, "sharelinks is serving %s\nData: %s\n", serving.URL, server.DataDir)
	fmt.Fprintf(&text, "Start page: %s/ (tokens, events and an API explorer)\n", serving.URL)
	shown, first, list := "Demo: "+serving.URL+"/s/"+demo.Link, "", ""
	if server.SampleHost {
		shown, first, list = "Sample host: "+serving.Settings.MessageURL, "list the shares of a message that only the host has,\n", listStep
	}
	fmt.Fprintf(&text, "%s (users: %s, %s, %s)\n", shown, demo.Author, demo.Teammate, demo.Outsider)
	if serving.Settings.MembershipsURL != "" {
		fmt.Fprintf(&text, "Memberships: %s is asked, so none need be pushed.\n", serving.Settings.MembershipsURL)
	}
	if server.ContainerHost != "" {
		fmt.Fprintf(&text, "Containers: whoever can reach %s can read and write the table.\n", server.ContainerHost)
	}
	if serving.OwnTokens {
		text.WriteString(strings.NewReplacer(
			"{url}", serving.URL, "{api}", serving.URL+"/"+serving.Settings.BasePath,
			"{author}", demo.Author, "{message}", demo.Message, "{audio}", demo.Audio, "{first}", first, "{list}", list,
		).Replace(tour))
	} else {
		text.WriteString("Tokens: the settings trust another issuer, so /_dev/token gives no JWTs.\n")
	}
	return text.String() + "\nCtrl-C stops it.\n"
}
