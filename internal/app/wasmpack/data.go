package wasmpack

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// Data holds tables with columns that count up. A word that is new, and a little above one of the last few, is
// written as a mark: its distance from that one, added to a number that no word is near. Its step goes to a stream of its own.
const (
	farthest, longestStep = 96, 1024
	// Marks pay only in such a table, so they are used where a page of words has many, or no other new word.
	pageWords, fewestMarks = 1024, 100
)

func (p *packer) data(r *reader) error {
	if !r.isNext(oneSegmentHead...) {
		return errModule
	}
	p.copy(main, r.bytes(len(oneSegmentHead)))
	p.copy(main, r.spelt())
	memory := slices.Clone(r.rest)
	words := make([]uint32, len(memory)/4)
	for i := range words {
		words[i] = binary.LittleEndian.Uint32(memory[4*i:])
	}
	mark := uint32(0xfffffe00)
	for slices.ContainsFunc(words, func(w uint32) bool { return w-mark <= farthest }) {
		mark -= 1 << 8
	}
	p.put(steps, int(^mark))

	distances, fresh := distancesOf(words)
	for start := 0; start < len(words); start += pageWords {
		page := distances[start:min(start+pageWords, len(words))]
		if marks := len(page) - bytes.Count(page, []byte{0}); marks < fewestMarks && marks < fresh[start/pageWords] {
			continue
		}
		for i := start; i < start+len(page); i++ {
			if distance := distances[i]; distance > 0 {
				binary.LittleEndian.PutUint32(memory[4*i:], mark+uint32(distance))
				p.put(steps, int(words[i]-words[i-int(distance)]))
			}
		}
	}
	p.copy(main, memory)
	return r.err
}

// distancesOf returns how far back each word finds the new one that is closest below it, or 0. One that was seen before compresses as it is.
// It also counts the new words of each page.
func distancesOf(words []uint32) (distances []byte, fresh []int) {
	distances, fresh = make([]byte, len(words)), make([]int, len(words)/pageWords+1)
	isNew, seen := make([]bool, len(words)), map[uint32]bool{}
	for i, word := range words {
		if word < 1<<8 || seen[word] {
			continue
		}
		seen[word], isNew[i] = true, true
		fresh[i/pageWords]++
		shortest := uint32(longestStep)
		for distance := 1; distance <= min(i, farthest); distance++ {
			if earlier := words[i-distance]; isNew[i-distance] && earlier < word && word-earlier < shortest {
				distances[i], shortest = byte(distance), word-earlier
			}
		}
	}
	return distances, fresh
}
