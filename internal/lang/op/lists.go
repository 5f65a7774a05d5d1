package op

import (
	"bytes"
	"cmp"
	"math/bits"
	"slices"

	"github.com/signwright/signwright/signing"
)

// listOps work on any list of pairs, wherever it came from.
var listOps = []*Operation{
	{Name: "merge", Doc: "The lists, one after another.", Takes: oneList, Variadic: true, Gives: Pairs,
		Secrecy: Arranges, Cost: Cost{Growth: Shared, Rate: Free}, Apply: merge},
	{Name: "only", Doc: "The pairs for which a condition is true.", Takes: []Type{Pairs, Condition}, Loops: true, Gives: Pairs,
		Secrecy: Arranges, Cost: Cost{Growth: Shared, Rate: Free}, Apply: filter(true)},
	{Name: "without", Doc: "The pairs for which it is false.", Takes: []Type{Pairs, Condition}, Loops: true, Gives: Pairs,
		Secrecy: Arranges, Cost: Cost{Growth: Shared, Rate: Free}, Apply: filter(false)},
	{Name: "map", Doc: "Each pair with a new name and a new value.", Takes: []Type{Pairs, Bytes, Bytes}, Loops: true, Gives: Pairs,
		Secrecy: Arranges, Cost: Cost{Growth: Limited, Rate: ByText}, Apply: mapPairs},
	{Name: "sort", Doc: "The pairs by name and then by value, as bytes. With a key, by that alone: pairs that tie keep their order.",
		Takes: []Type{Pairs, Bytes}, Optional: 1, Loops: true, Gives: Pairs, Secrecy: Arranges, Apply: sortPairs,
		Cost: Cost{Growth: Shared, Rate: ByText, Price: func(c *Call) int64 {
			return int64(len(c.Args[0])*bits.Len(uint(len(c.Args[0])))) * PartPrice
		}}},
	{Name: "unique", Doc: "The list without each pair that repeats the one before it.", Takes: oneList, Gives: Pairs,
		Secrecy: Arranges, Cost: Cost{Growth: Shared, Rate: ByText}, Apply: unique},
	{Name: "group", Doc: "Neighbours of one name as one pair, with a separator between their values.", Param: AnyText, Takes: oneList, Gives: Pairs,
		Secrecy: Arranges, Cost: Cost{Rate: ByText}, Apply: group},
	{Name: "get", Doc: "The first value with a name, or absent.", Param: SomeText, Takes: oneList, Secrecy: Keeps, Cost: Cost{Rate: Free}, Apply: get},
	{Name: "join-pairs", Doc: "Some text for each pair, with a separator between them.", Param: Separator, Takes: []Type{Pairs, Bytes}, Loops: true,
		Secrecy: Arranges, Cost: Cost{Growth: Double, Rate: ByText, ManyParts: true}, Apply: joinPairs},
}

func merge(c *Call) (Value, error) {
	count := 0
	for _, list := range c.Args {
		count += len(list)
	}
	if count > 2*(MostPairs+signing.MaxHeaders) {
		return nil, tooManyPairs(Source(c.Args...))
	}
	merged := c.Parts(count)
	for _, list := range c.Args {
		merged = append(merged, list...)
	}
	return merged, nil
}

func filter(keep bool) func(*Call) (Value, error) {
	return func(c *Call) (Value, error) {
		kept := c.Parts(len(c.Args[0]))
		for pair := range slices.Chunk(c.Args[0], 2) {
			condition, err := c.Each(1, pair)
			if err != nil {
				return nil, err
			}
			if True(condition) == keep {
				kept = append(kept, pair...)
			}
		}
		return kept, nil
	}
}

func mapPairs(c *Call) (Value, error) {
	if err := c.checkEncodable(); err != nil {
		return nil, err
	}
	mapped, room := c.Parts(len(c.Args[0])), c.room(3)
	for pair := range slices.Chunk(c.Args[0], 2) {
		for i, old := range pair {
			value, err := c.each(1+i, pair, &room)
			if err != nil {
				return nil, err
			}
			part := c.one(value)
			if part.Field == "" {
				part.Field, part.Label = old.Field, old.Label
			}
			mapped = append(mapped, part)
		}
	}
	return mapped, nil
}

// room returns the most bytes that may be made of a list. An operation's declared Growth
// would not hold otherwise, as each of many pairs could gain a long text.
func (c *Call) room(factor int) int { return factor*(c.Args[0].Len()+len(c.Args[0])) + 1<<20 }

// each computes an argument for a pair, within some room.
func (c *Call) each(arg int, pair Value, room *int) (Value, error) {
	value, err := c.Each(arg, pair)
	if *room -= value.Len(); *room < 0 {
		return nil, c.grewTooMuch()
	}
	return value, err
}

func (c *Call) grewTooMuch() error {
	return signing.ErrTooLarge.At(cmp.Or(Source(c.Args...).Field, "scheme"), "The recipe makes too much text of this part of the request.")
}

func sortPairs(c *Call) (Value, error) {
	list := c.Args[0]
	type entry struct {
		key, tie []byte
		at       int
	}
	entries, room := make([]entry, len(list)/2), c.room(3)
	for i := range entries {
		if entries[i] = (entry{list[2*i].Bytes, list[2*i+1].Bytes, 2 * i}); c.Arity > 1 {
			key, err := c.each(1, list[2*i:2*i+2], &room)
			if err != nil {
				return nil, err
			}
			entries[i].key, entries[i].tie = c.Flat(key), nil
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if order := bytes.Compare(a.key, b.key); order != 0 {
			return order
		}
		return cmp.Or(bytes.Compare(a.tie, b.tie), a.at-b.at)
	})
	sorted := c.Parts(len(list))
	for _, e := range entries {
		sorted = append(sorted, list[e.at:e.at+2]...)
	}
	return sorted, nil
}

func unique(c *Call) (Value, error) {
	kept := c.Parts(len(c.Args[0]))
	for pair := range slices.Chunk(c.Args[0], 2) {
		if n := len(kept); n == 0 || !bytes.Equal(kept[n-2].Bytes, pair[0].Bytes) || !bytes.Equal(kept[n-1].Bytes, pair[1].Bytes) {
			kept = append(kept, pair...)
		}
	}
	return kept, nil
}

func group(c *Call) (Value, error) {
	if len(c.Param)*len(c.Args[0])/2 > c.room(1) {
		return nil, c.grewTooMuch()
	}
	grouped := c.Parts(len(c.Args[0]))
	for pair := range slices.Chunk(c.Args[0], 2) {
		if n := len(grouped); n > 0 && bytes.Equal(grouped[n-2].Bytes, pair[0].Bytes) {
			last := &grouped[n-1]
			last.Bytes, last.Secret = append(append(last.Bytes, c.Param...), pair[1].Bytes...), last.Secret || pair[1].Secret
		} else {
			grouped = append(grouped, pair...)
			grouped[n+1].Bytes = slices.Clip(pair[1].Bytes) // so that adding to it makes a copy
		}
	}
	return grouped, nil
}

func get(c *Call) (Value, error) {
	for pair := range slices.Chunk(c.Args[0], 2) {
		if string(pair[0].Bytes) == c.Param {
			return pair[1:], nil
		}
	}
	return nil, nil
}

// mostLabelled is the longest list whose pairs keep labels of their own when they are joined.
const mostLabelled = 500

// joinPairs gives empty text for an empty list, so its line stays in a message.
func joinPairs(c *Call) (Value, error) {
	list, room := c.Args[0], c.room(2)
	joined, separator := c.Parts(min(len(list), 2*mostLabelled)+1), signing.Part{Bytes: c.Copy(c.Param)}
	for pair := range slices.Chunk(list, 2) {
		value, err := c.each(1, pair, &room)
		if room -= len(c.Param); err != nil {
			return nil, err
		}
		if value != nil && len(joined) > 0 && c.Param != "" {
			joined = append(joined, separator)
		}
		for _, part := range value {
			joined = c.absorb(joined, part, len(list) > 2*mostLabelled)
		}
	}
	if len(joined) == 0 {
		return append(joined, Source(list)), nil
	}
	return joined, nil
}

// absorb adds a part to a value. It becomes one with the last labelled part, and the fixed
// text between them, if that has the same source: a query reads better whole than in bits.
func (c *Call) absorb(value Value, part signing.Part, anyLabel bool) Value {
	at := len(value) - 1
	for at > 0 && at > len(value)-4 && value[at].Field == "" && !value[at].Secret {
		at--
	}
	if at < 0 || part.Field == "" && !anyLabel || value[at].Secret != part.Secret ||
		!anyLabel && (value[at].Field != part.Field || value[at].Label != part.Label) {
		part.Bytes = slices.Clip(part.Bytes) // so that adding to it makes a copy
		return append(value, part)
	}
	whole := &value[at]
	if need := len(whole.Bytes) + value[at+1:].Len() + len(part.Bytes); need > cap(whole.Bytes) {
		whole.Bytes = append(c.Bytes(2*need), whole.Bytes...)
	}
	for _, between := range value[at+1:] {
		whole.Bytes = append(whole.Bytes, between.Bytes...)
	}
	if whole.Bytes = append(whole.Bytes, part.Bytes...); whole.Label != part.Label && part.Field != "" {
		whole.Label = "Fields"
	}
	return value[:at+1]
}
