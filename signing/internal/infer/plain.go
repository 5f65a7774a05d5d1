package infer

// A long rule is too unlikely to be reached part by part, but it seldom has anything odd in it.
// So the few plainest parts are also tried in every order.

// plainest is a trial with only those parts, and the orders of each length.
type plainest struct {
	*trial
	byLength [longestOrder + 1][]order
}

func (sp *space) plainest() *plainest {
	const most, lightest, largest = 11, 0.5, 4 << 10
	own, left := *sp, [classes]int{ofMethod: 1, ofURL: 2, ofQuery: 1, ofBody: 3, ofTime: 1, ofNonce: 1, ofKeyID: 1, ofType: 1, ofHeaders: 2, ofValue: 2}
	own.parts = nil
	for _, p := range sp.parts {
		if left[p.class] > 0 && len(p.bytes) > 0 && len(p.bytes) <= largest && len(own.parts) < most && (p.class != ofValue || p.forms[0].weight > lightest) {
			own.parts, left[p.class] = append(own.parts, p), left[p.class]-1
		}
	}
	return &plainest{trial: newTrial(&own)}
}

// orders returns those of one length, with a common start as neighbours.
func (t *plainest) orders(length int) []order {
	if length == 0 {
		return []order{{}}
	}
	if t.byLength[length] == nil {
		rows := []order{}
		for _, row := range t.orders(length - 1) {
			used, taken := 0, sources(0) // a bit for each of the row's parts, and what they take
			for _, j := range row.parts[:row.length] {
				used, taken = used|1<<j, taken|t.parts[j].takes
			}
			for i, p := range t.parts {
				if used&(1<<i) == 0 && taken&p.takes == 0 {
					longer := row
					longer.parts[row.length], longer.length = uint8(i), row.length+1
					rows = append(rows, longer)
				}
			}
		}
		t.budget.Spend(orderPrice * int64(len(rows)))
		t.byLength[length], t.budget.Kept = rows, t.budget.Kept+len(rows)*orderSize
	}
	return t.byLength[length]
}

// tryPlainest tries the orders of one likelihood.
func (s *Search) tryPlainest(t *plainest, level int, joints []*joint) (found bool) {
	const shortest, longest, share = 2, 7, 1.0 / 4
	for length := shortest; length <= longest && s.mayGoOn() && !found; length++ {
		// Each further part multiplies the orders, so they are made only once the level allows for the shorter ones.
		if n := len(t.orders(length - 1)); n == 0 || cost(share/float64(n)) > level || len(t.orders(length)) == 0 {
			break
		}
		rows := t.orders(length)
		eachFrame(t.keys, t.seals, finishes(), joints, level-cost(share/float64(len(rows))), func(f frame, left int) bool {
			if left > 0 {
				return !s.budget.Afford(orderPrice)
			}
			found = s.tryOrders(t.trial, f, rows)
			return found || !s.mayGoOn()
		})
	}
	return found
}
