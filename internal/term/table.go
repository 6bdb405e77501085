package term

// Table maps terms of one pool to values, by their IDs. For a pass over most of
// the pool it is much faster than a map. Its zero value is ready.
type Table[V any] struct{ pages []*[pageSize]V }

const pageSize = 256

// At returns the place of t's value, which starts as zero.
func (table *Table[V]) At(t *Term) *V {
	page := int(t.id / pageSize)
	if page >= len(table.pages) {
		table.pages = append(table.pages, make([]*[pageSize]V, page+1-len(table.pages))...)
	}
	if table.pages[page] == nil {
		table.pages[page] = new([pageSize]V)
	}
	return &table.pages[page][t.id%pageSize]
}
