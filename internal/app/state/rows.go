package state

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
)

// Row is one of many pasted requests. Its URL is short, and has no secrets.
type Row struct {
	explain.Row
	// Failed means that its signature fails, or that a server refused it though it is signed.
	Failed bool
}

// Rows verifies each request of the paste. Unless one is chosen, it chooses the first that fails.
func (in *Inquiry) Rows(evidence *explain.Evidence, q explain.Question) ([]Row, error) {
	q, err := in.question(q)
	if err != nil || evidence.Len() < 2 {
		in.Number = 0
		return []Row{}, err
	}
	rows, err := RowsOf(evidence, q)
	in.Number = in.chosen(rows)
	return rows, err
}

// RowsOf verifies each request of a paste.
func RowsOf(evidence *explain.Evidence, q explain.Question) ([]Row, error) {
	const longestURL = 200
	all, err := evidence.Rows(q)
	rows := make([]Row, len(all))
	for i, row := range all {
		req := signing.Request{URL: row.URL}
		req, _ = Redactor(nil, req, q.Inputs).Request(req)
		row.URL = strings.ToValidUTF8(req.URL[:min(len(req.URL), longestURL)], "")
		rows[i] = Row{row, row.Verdict.Fails() || row.Verdict != explain.Unsigned && slices.Contains([]int{400, 401, 403}, row.Status)}
	}
	return rows, err
}

func (in *Inquiry) chosen(rows []Row) int {
	if in.Number == 0 && len(rows) > 1 {
		return slices.IndexFunc(rows, func(r Row) bool { return r.Failed }) + 1
	}
	return min(in.Number, len(rows))
}

// Chosen returns the number of the row that the answer is about, or 0.
func (p *Playground) Chosen() int {
	if p.Answer != nil {
		return p.Answer.Number
	}
	return p.Inquiry.chosen(p.Rows)
}
