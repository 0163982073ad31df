package main

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"time"

	"sharelinks/scripts/local"
)

// systemBundles are where Debian's and Red Hat's families keep their root certificates.
var systemBundles = []string{"/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt"}

// authority vouches for loopback servers through a root, an intermediate and a leaf, all RSA-2048.
type authority struct {
	chain tls.Certificate
	// env makes a function trust one bundle: this machine's roots, and then the authority's.
	env   local.Env
	roots int
}

func newAuthority(dir string) (*authority, error) {
	a := &authority{}
	root, err := a.issueChain()
	if err != nil {
		return nil, err
	}
	var bundle []byte
	for _, path := range systemBundles {
		if bundle, err = os.ReadFile(path); err == nil {
			break
		}
	}
	if err != nil {
		return nil, fmt.Errorf("reading this machine's root certificates: %w", err)
	}
	bundle = append(append(bundle, '\n'), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: root})...)
	path := filepath.Join(dir, "roots.pem")
	a.env = local.Env{"SSL_CERT_FILE": path, "SSL_CERT_DIR": os.DevNull}
	a.roots = strings.Count(string(bundle), "BEGIN CERTIFICATE")
	return a, os.WriteFile(path, bundle, 0o600)
}

// issueChain returns the root, which servers do not send.
func (a *authority) issueChain() (root []byte, err error) {
	var parent *x509.Certificate
	var parentKey *rsa.PrivateKey
	var leafFirst [][]byte
	for _, name := range []string{"root", "intermediate", "leaf"} {
		key, err := rsa.GenerateKey(rand.Reader, 2048)
		if err != nil {
			return nil, err
		}
		template := &x509.Certificate{
			Subject: pkix.Name{CommonName: "sharelinks benchmark " + name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
			NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), BasicConstraintsValid: true, IsCA: name != "leaf",
		}
		if parent == nil {
			parent, parentKey = template, key
		}
		issued, err := x509.CreateCertificate(rand.Reader, template, parent, key.Public(), parentKey)
		if err != nil {
			return nil, err
		}
		parent, parentKey, leafFirst = template, key, append([][]byte{issued}, leafFirst...)
	}
	a.chain = tls.Certificate{Certificate: leafFirst[:2], PrivateKey: parentKey}
	return leafFirst[2], nil
}

func (a *authority) serve(handler http.Handler) *httptest.Server {
	server := a.unstarted(handler)
	server.StartTLS()
	return server
}

func (a *authority) unstarted(handler http.Handler) *httptest.Server {
	server := httptest.NewUnstartedServer(handler)
	server.TLS = &tls.Config{Certificates: []tls.Certificate{a.chain}, MinVersion: tls.VersionTLS12}
	server.Config.ErrorLog = log.New(io.Discard, "", 0) // a function that is ended leaves its connections mid-sentence
	return server
}
