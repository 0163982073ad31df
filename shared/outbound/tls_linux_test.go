package outbound

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type holder struct {
	*x509.Certificate
	key *ecdsa.PrivateKey
}

// issue makes a certificate that is good for 127.0.0.1 and may sign others, unless spoil changes that.
// With no issuer it signs itself.
func issue(t *testing.T, name string, issuer *holder, spoil ...func(*x509.Certificate)) *holder {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	made := &holder{key: key, Certificate: &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), BasicConstraintsValid: true, IsCA: true,
	}}
	for _, change := range spoil {
		change(made.Certificate)
	}
	if issuer == nil {
		issuer = made
	}
	encoded, err := x509.CreateCertificate(rand.Reader, made.Certificate, issuer.Certificate, key.Public(), issuer.key)
	require.NoError(t, err)
	made.Certificate, err = x509.ParseCertificate(encoded)
	require.NoError(t, err)
	return made
}

func writeBundle(t *testing.T, roots ...*holder) string {
	var bundle []byte
	for _, root := range roots {
		bundle = append(bundle, "# "+root.Subject.CommonName+"\n"...)
		bundle = append(bundle, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: root.Raw})...)
	}
	path := filepath.Join(t.TempDir(), "roots.pem")
	require.NoError(t, os.WriteFile(path, bundle, 0o600))
	return path
}

// callServerWith returns the error of a call to a loopback server that shows the chain, leaf first.
// The server is called by the name host, after that many early dials.
func callServerWith(chain []*holder, version uint16, host string, earlyDials int) error {
	shown := tls.Certificate{PrivateKey: chain[0].key}
	for _, link := range chain {
		shown.Certificate = append(shown.Certificate, link.Raw)
	}
	server := httptest.NewUnstartedServer(http.NotFoundHandler())
	server.TLS = &tls.Config{Certificates: []tls.Certificate{shown}, MinVersion: version, MaxVersion: version}
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	client, url := NewClient(time.Minute, nil), strings.Replace(server.URL, "127.0.0.1", host, 1)
	Preconnect(client, url, earlyDials)
	reply, err := client.Get(url)
	if err != nil {
		return err
	}
	return reply.Body.Close()
}

// crypto/x509 reads the system's roots once in a process, and these must be the same in every test.
var inBundle, inFolder *holder

func trustRoots(t *testing.T) {
	if inBundle == nil {
		inBundle, inFolder = issue(t, "in the bundle", nil), issue(t, "in the folder", nil)
	}
	t.Setenv("SSL_CERT_FILE", writeBundle(t, issue(t, "first", nil), inBundle, issue(t, "last", nil)))
	t.Setenv("SSL_CERT_DIR", filepath.Dir(writeBundle(t, inFolder)))
}

func TestOnlyAServerThatTheSystemTrustsIsCalled(t *testing.T) {
	trustRoots(t)
	intermediate := issue(t, "intermediate", inBundle)
	under := func(issuer *holder, spoil ...func(*x509.Certificate)) []*holder {
		return []*holder{issue(t, "leaf", issuer, spoil...), issuer}
	}
	trusted := map[string][]*holder{
		"under a root":                     under(inBundle)[:1],
		"under an intermediate":            under(intermediate),
		"under a root outside the bundle":  under(inFolder)[:1],
		"with a cross-signature to follow": append(under(intermediate), issue(t, "in the bundle", issue(t, "retired", nil))),
	}
	refused := map[string][]*holder{
		"signed by itself":           {issue(t, "leaf", nil)},
		"under an unknown root":      under(issue(t, "unknown", nil)),
		"under a root's namesake":    under(issue(t, "in the bundle", nil)),
		"without its intermediate":   under(intermediate)[:1],
		"under one that cannot sign": under(issue(t, "a server", inBundle, func(c *x509.Certificate) { c.IsCA = false })),
		"for another host":           under(intermediate, func(c *x509.Certificate) { c.IPAddresses, c.DNSNames = nil, []string{"example.com"} }),
		"expired":                    under(intermediate, func(c *x509.Certificate) { c.NotAfter = time.Now().Add(-time.Minute) }),
		"for clients only":           under(intermediate, func(c *x509.Certificate) { c.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth} }),
	}
	for _, version := range []uint16{tls.VersionTLS12, tls.VersionTLS13} {
		for earlyDials := range 2 {
			for name, chain := range trusted {
				assert.NoError(t, callServerWith(chain, version, "127.0.0.1", earlyDials), name)
			}
			for name, chain := range refused {
				assert.ErrorAs(t, callServerWith(chain, version, "127.0.0.1", earlyDials), new(*tls.CertificateVerificationError), name)
			}
		}
	}
}

func TestACertificateMustNameTheHostThatWasCalled(t *testing.T) {
	trustRoots(t)
	naming := func(host string) []*holder { // and the server's address too, which must not count
		return []*holder{issue(t, "leaf", inBundle, func(c *x509.Certificate) { c.DNSNames = []string{host} })}
	}
	for earlyDials := range 2 {
		assert.NoError(t, callServerWith(naming("localhost"), tls.VersionTLS13, "localhost", earlyDials))
		assert.ErrorAs(t, callServerWith(naming("example.com"), tls.VersionTLS13, "localhost", earlyDials), new(x509.HostnameError))
	}
}

func TestAnEarlyConnectionServesACallOverTLS(t *testing.T) {
	trustRoots(t)
	leaf := issue(t, "leaf", inBundle)
	for _, version := range []uint16{tls.VersionTLS12, tls.VersionTLS13} {
		d, client := newDoor(t), NewClient(time.Minute, nil)
		shown := tls.Certificate{PrivateKey: leaf.key, Certificate: [][]byte{leaf.Raw}}
		d.Listener, d.scheme = tls.NewListener(d.Listener, &tls.Config{Certificates: []tls.Certificate{shown}, MinVersion: version, MaxVersion: version}), "https"
		Preconnect(client, d.url(), 1)
		early := d.next()
		require.NoError(t, early.(*tls.Conn).Handshake())
		d.answerOn(client, func() net.Conn { return early })
	}
}
