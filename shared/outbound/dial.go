package outbound

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"os"
	"sync"
	"time"
)

const (
	// spareLifetime is short because Lambda can freeze a function between its start and its first request.
	spareLifetime = 5 * time.Second
	// hedgeAfter is how long a call waits for an early dial before another races it, as in RFC 8305.
	hedgeAfter = 250 * time.Millisecond
)

// server is where a connection leads.
type server struct {
	address string // host and port
	secure  bool
}

// dialer gives a call a connection that was dialled early, if there is one.
type dialer struct {
	// timeout covers the handshake too. net/http lets a dial outlive the call that asked for it.
	timeout time.Duration
	now     func() time.Time

	mutex  sync.Mutex
	spares map[server]*spares
}

// spares are one server's early dials.
type spares struct {
	unclaimed int
	dialledAt time.Time // on the wall clock, which runs on while a function is frozen
	offers    chan spare
}

// spare is how an early dial went. Its conn is nil if it failed.
type spare struct {
	conn net.Conn
	// read gets the end of a read that only a server which hangs up would end.
	read chan error
}

func (d *dialer) dialEarly(to server, connections int) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.spares[to] != nil {
		return
	}
	early := &spares{connections, d.now().Round(0), make(chan spare)}
	d.spares[to] = early
	for range connections {
		go d.offer(to, early.offers)
	}
}

// dial connects afresh if the early dial failed, if its server has hung up, or if spareLifetime has passed.
func (d *dialer) dial(ctx context.Context, to server) (net.Conn, error) {
	if offers := d.claim(to); offers != nil {
		hedge := time.AfterFunc(hedgeAfter, func() { d.offer(to, offers) })
		offered := <-offers // every dial ends in an offer
		if hedge.Stop(); offered.take() {
			return offered.conn, nil
		}
	}
	return d.connect(ctx, to)
}

func (d *dialer) claim(to server) chan spare {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	early := d.spares[to]
	if early == nil || early.unclaimed == 0 || d.now().Sub(early.dialledAt) >= spareLifetime {
		return nil
	}
	early.unclaimed--
	return early.offers
}

func (d *dialer) offer(to server, offers chan<- spare) {
	made := spare{read: make(chan error, 1)}
	if conn, err := d.connect(context.Background(), to); err == nil { // a call that dials for itself reports the error
		made.conn = conn
		go func() {
			_, err := conn.Read(make([]byte, 1))
			made.read <- err
		}()
	}
	select {
	case offers <- made:
	case <-time.After(spareLifetime):
		if made.conn != nil {
			_ = made.conn.Close()
		}
	}
}

// take ends the read, and reports whether the connection is still open.
func (s spare) take() bool {
	if s.conn == nil {
		return false
	}
	if s.conn.SetReadDeadline(time.Unix(0, 1)) == nil && errors.Is(<-s.read, os.ErrDeadlineExceeded) && s.conn.SetReadDeadline(time.Time{}) == nil {
		return true
	}
	_ = s.conn.Close()
	return false
}

// connect leaves a secure server's certificate to crypto/tls, which checks it against the system's roots
// and the address's host.
func (d *dialer) connect(ctx context.Context, to server) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, d.timeout)
	defer cancel()
	if to.secure {
		return new(tls.Dialer).DialContext(ctx, "tcp", to.address)
	}
	return new(net.Dialer).DialContext(ctx, "tcp", to.address)
}
