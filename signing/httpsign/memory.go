package httpsign

import (
	"container/heap"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"
)

var (
	errFull      = errors.New("httpsign: there is no room for another nonce; raise MaxNonces")
	errForgotten = fmt.Errorf("%w, or may have been: the request is as old as nonces that are forgotten", ErrReplay)
)

// memoryStore is the NonceStore of one process.
type memoryStore struct {
	now func() time.Time

	mu        sync.Mutex
	room      int // for more requests
	seen      map[string]bool
	expiring  byExpiry
	forgotten time.Time // the latest expiry of a request that is gone
}

func (m *memoryStore) Spend(_ context.Context, marks []string, expires time.Time) error {
	now := m.now()
	m.mu.Lock()
	defer m.mu.Unlock()
	for len(m.expiring) > 0 && !now.Before(m.expiring[0].expires) {
		old := heap.Pop(&m.expiring).(use)
		for _, mark := range old.marks {
			delete(m.seen, mark)
		}
		m.room, m.forgotten = m.room+1, old.expires
	}
	switch {
	case slices.ContainsFunc(marks, func(mark string) bool { return m.seen[mark] }):
		return ErrReplay
	case !expires.IsZero() && !expires.After(m.forgotten):
		return errForgotten // a later request overtook this one, or the clock went back
	case m.room == 0:
		return errFull
	}
	for _, mark := range marks {
		m.seen[mark] = true
	}
	m.room--
	if !expires.IsZero() {
		heap.Push(&m.expiring, use{marks, expires})
	}
	return nil
}

// use is the trace that an accepted request leaves.
type use struct {
	marks   []string
	expires time.Time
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
