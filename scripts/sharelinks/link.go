package main

import (
	"fmt"

	"sharelinks/shared/sharing"
)

func shareIDIn(link, basePath string) (sharing.ShareID, error) {
	if id, found := sharing.ShareIDIn(link, basePath); found {
		return id, nil
	}
	return "", fmt.Errorf("%q is neither a share's id nor its address", link)
}
