package view

import (
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/signing/explain"
)

// rowsPerPage keeps a long table from holding the page up.
const rowsPerPage = 50

// RowsPage is the key in Views of the table's page. Without it, the table shows that of the chosen request.
const RowsPage = "rows-page"

// RowsFilter is the key in Views of the rows to show.
const RowsFilter = "rows"

// Entries returns the table of a paste's requests.
func Entries(p *state.Playground) Screen {
	s := NewScreen()
	s.set("entries", entries(p.Rows, p.Chosen(), p.Inquiry.Views))
	return s
}

func entries(rows []state.Row, chosen int, views map[string]string) g.Node {
	if len(rows) < 2 {
		return nil
	}
	filter, filters := viewSwitcher(views, RowsFilter, "Requests to show", option{"all", "All"}, option{"failures", "Failures only"})
	var numbers []int
	failures := 0
	for i, row := range rows {
		if row.Failed {
			failures++
		}
		if row.Failed || filter == "all" {
			numbers = append(numbers, i+1)
		}
	}
	page, err := strconv.Atoi(views[RowsPage])
	if err != nil || page*rowsPerPage >= len(numbers) {
		page = max(0, slices.Index(numbers, chosen)) / rowsPerPage
	}
	start, end := page*rowsPerPage, min((page+1)*rowsPerPage, len(numbers))
	turn := func(to int, label string) g.Node { return action("view", RowsPage+"="+strconv.Itoa(to), g.Text(label)) }
	return Section(Class("card entries"), bar(H2(g.Text(wording.Number(len(rows))+" requests, "+wording.Number(failures)+" failed")), filters),
		g.If(numbers != nil, Div(Class("scroller"), Table(
			THead(Tr(g.Map([]string{"No.", "Time (UTC)", "Status", "Verdict", "Request"}, func(name string) g.Node { return Th(g.Text(name)) }))),
			TBody(g.Map(numbers[start:end], func(n int) g.Node { return entry(rows[n-1], n, n == chosen) })),
		))),
		g.If(len(numbers) > rowsPerPage, Div(Class("tools"),
			hint("Rows "+wording.Number(start+1)+" to "+wording.Number(end)+" of "+wording.Number(len(numbers))),
			g.If(start > 0, turn(page-1, "Earlier")), g.If(end < len(numbers), turn(page+1, "Later")),
		)),
	)
}

func entry(row state.Row, number int, chosen bool) g.Node {
	sent, status, tone := "–", "–", "quiet"
	if !row.Time.IsZero() {
		sent = row.Time.UTC().Format("2 Jan 15:04:05")
	}
	if row.Status != 0 {
		status = strconv.Itoa(row.Status)
	}
	if row.Failed && row.Verdict != explain.Fits {
		tone = "bad"
	} else if row.Verdict == explain.Fits {
		tone = "good"
	}
	n, target := strconv.Itoa(number), row.URL
	if _, rest, absolute := strings.Cut(row.URL, "://"); absolute { // the path tells one request from the next
		target = rest[strings.IndexAny(rest+"/", "/?"):]
	}
	// The whole row takes a click, and its button is for the keyboard.
	return Tr(Data("action", "pick"), Data("arg", n), Data("verdict", string(row.Verdict)),
		Td(action("pick", n, Aria("pressed", strconv.FormatBool(chosen)), g.Text(n))),
		Td(g.Text(sent)), Td(g.Text(status)), Td(Class(tone), g.Text(wording.Row(row.Verdict))),
		Td(Title(row.URL), Code(g.Text(row.Method+" "+target))),
	)
}
