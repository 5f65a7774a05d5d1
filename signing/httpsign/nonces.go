package httpsign

import (
	"container/heap"
	"crypto/hmac"
	"crypto/sha256"
	"errors"
	"strings"
	"sync"
	"time"

	"github.com/signwright/signwright/signing/recipe"
)

var (
	errFull      = errors.New("httpsign: there is no room for another nonce; raise MaxNonces")
	errForgotten = errors.New("httpsign: the request is as old as nonces that are forgotten")
)

// mark stands for a nonce or a MAC, in a size that the sender cannot choose.
type mark [16]byte

// use is the trace that an accepted request leaves.
type use struct {
	nonce, mac mark
	expires    time.Time // zero if the request never goes stale
}

// use marks a verified request. The nonce belongs to the key's bytes, as the id
// may be unsigned, and its case does not count, as that may be unsigned too. The
// MAC catches every other change that leaves the signature right.
func (a *attempt) use() use {
	key := a.verdict.Steps.Get(recipe.KeyStep).Bytes()
	if len(key) == 0 {
		key = []byte(a.inputs[recipe.SecretValue])
	}
	markOf := func(text string) mark {
		h := hmac.New(sha256.New, key)
		h.Write([]byte(text))
		return mark(h.Sum(nil))
	}
	u := use{nonce: markOf("nonce " + strings.ToLower(a.nonce))}
	u.mac = u.nonce
	if mac := a.verdict.Steps.Get(recipe.MACStep).Bytes(); len(mac) > 0 {
		u.mac = markOf("mac " + string(mac))
	}
	if !a.verdict.NotAfter.IsZero() {
		u.expires = a.verdict.NotAfter.Add(time.Second) // a window includes its last second
	}
	return u
}

// nonces remembers each use until its request is stale.
type nonces struct {
	mu        sync.Mutex
	room      int
	seen      map[mark]bool
	expiring  byExpiry
	forgotten time.Time // the latest expiry of a use that is gone
}

func newNonces(room int) *nonces { return &nonces{room: room, seen: map[mark]bool{}} }

// spend records a use, unless it is a replay or there is no room.
func (n *nonces) spend(u use, now time.Time) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	for len(n.expiring) > 0 && !now.Before(n.expiring[0].expires) {
		old := heap.Pop(&n.expiring).(use)
		delete(n.seen, old.nonce)
		delete(n.seen, old.mac)
		n.room, n.forgotten = n.room+1, old.expires
	}
	switch {
	case n.seen[u.nonce] || n.seen[u.mac]:
		return ErrReplay
	case !u.expires.IsZero() && !u.expires.After(n.forgotten):
		return errForgotten // a later request overtook this one, or the clock went back
	case n.room == 0:
		return errFull
	}
	n.seen[u.nonce], n.seen[u.mac] = true, true
	n.room--
	if !u.expires.IsZero() {
		heap.Push(&n.expiring, u)
	}
	return nil
}

// byExpiry is a heap with the first use to expire on top.
type byExpiry []use

func (h byExpiry) Len() int           { return len(h) }
func (h byExpiry) Less(i, j int) bool { return h[i].expires.Before(h[j].expires) }
func (h byExpiry) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *byExpiry) Push(u any)        { *h = append(*h, u.(use)) }

func (h *byExpiry) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
