package state

import "github.com/signwright/signwright/internal/lang/op"

// Remembering returns a digester that asks another only once for each plain hash of a body.
// It knows the body by its place in memory, so those bytes must stay as they are.
func Remembering(body []byte, digester op.Digester) op.Digester {
	sums := map[string][]byte{}
	return func(d op.Digest) ([]byte, error) {
		if first := d.Message[0].Bytes; d.Key != nil || d.Message.Len() != len(body) || len(first) != len(body) || &first[0] != &body[0] {
			return digester(d)
		}
		if sums[d.Hash] == nil {
			sum, err := digester(d)
			if err != nil {
				return nil, err
			}
			sums[d.Hash] = sum
		}
		return sums[d.Hash], nil
	}
}
