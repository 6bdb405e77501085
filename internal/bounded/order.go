package bounded

// activityOrder is a heap of variables, with those of recent conflicts on top.
type activityOrder struct {
	heap      []int32
	position  []int32 // by variable; absent if not in the heap
	activity  []float64
	increment float64
}

const absent = -1

func newActivityOrder(activity []float64) activityOrder {
	o := activityOrder{position: make([]int32, len(activity)), activity: activity, increment: 1}
	for v := range int32(len(activity)) {
		o.position[v] = absent
		o.insert(v)
	}
	return o
}

func (o *activityOrder) insert(v int32) {
	if o.position[v] == absent {
		o.heap = append(o.heap, v)
		o.raise(v, int32(len(o.heap)-1))
	}
}

func (o *activityOrder) place(v, at int32) { o.heap[at], o.position[v] = v, at }

func (o *activityOrder) raise(v, at int32) {
	for ; at > 0 && o.activity[o.heap[(at-1)/2]] < o.activity[v]; at = (at - 1) / 2 {
		o.place(o.heap[(at-1)/2], at)
	}
	o.place(v, at)
}

func (o *activityOrder) removeTop() {
	size := int32(len(o.heap) - 1)
	top, v, at := o.heap[0], o.heap[size], int32(0)
	for child := int32(1); child < size; child = 2*at + 1 {
		if child+1 < size && o.activity[o.heap[child+1]] > o.activity[o.heap[child]] {
			child++
		}
		if o.activity[o.heap[child]] <= o.activity[v] {
			break
		}
		o.place(o.heap[child], at)
		at = child
	}
	o.place(v, at)
	o.heap, o.position[top] = o.heap[:size], absent
}

func (o *activityOrder) bump(v int32) {
	if o.activity[v] += o.increment; o.position[v] >= 0 {
		o.raise(v, o.position[v])
	}
}

func (o *activityOrder) decay() {
	const ceiling = 1e100
	if o.increment /= 0.95; o.increment > ceiling {
		for v := range o.activity {
			o.activity[v] /= ceiling
		}
		o.increment /= ceiling
	}
}
