package httpsign_test

import (
	"context"
	"log"
	"net/http"
	"os"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/httpsign"
	"github.com/signwright/signwright/signing/onshape"
)

// redisNonces is a NonceStore that replicas share. Give its Redis the policy
// noeviction: a mark that is evicted lets a replay in.
type redisNonces struct{ client *redis.Client }

func (s redisNonces) Spend(ctx context.Context, marks []string, expires time.Time) error {
	var keep time.Duration // zero is for ever
	if !expires.IsZero() {
		keep = max(time.Until(expires), 0) + time.Minute // another replica's clock may be behind
	}
	for _, mark := range marks {
		isNew, err := s.client.SetNX(ctx, "nonce:"+mark, "", keep).Result()
		if err != nil {
			return err
		}
		if !isNew {
			return httpsign.ErrReplay
		}
	}
	return nil
}

func ExampleNonceStore() {
	lookup := func(_ context.Context, keyID string) (signing.Inputs, error) {
		if keyID != os.Getenv("SIGNING_KEY_ID") {
			return nil, httpsign.ErrUnknownKey
		}
		return signing.Inputs{"secret": os.Getenv("SIGNING_SECRET")}, nil
	}
	store := redisNonces{redis.NewClient(&redis.Options{Addr: "localhost:6379"})}
	verified, err := httpsign.NewMiddleware(onshape.Scheme(), lookup, httpsign.MiddlewareOptions{Nonces: store})
	if err != nil {
		log.Fatal(err)
	}
	http.Handle("/api/", verified(http.NotFoundHandler()))
}
