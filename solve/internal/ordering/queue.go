package ordering

// A Queue holds states under small whole keys, first in, first out for each key. Each key heads a circular
// list, whose node comes after those of the states.
type Queue struct {
	next, previous []int32
	heads, least   int32 // the nodes of key 0, and of the least key that may be in use
}

// NewQueue returns an empty queue for states and keys below the given numbers.
func NewQueue(states, keys int) Queue {
	return Queue{next: Identity(states + keys), previous: Identity(states + keys), heads: int32(states), least: int32(states)}
}

// Identity is the order 0, 1, …, n − 1.
func Identity(n int) []int32 {
	numbers := make([]int32, n)
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}

// Insert adds a state that is not in the queue.
func (q *Queue) Insert(state int32, key int) {
	head := q.heads + int32(key)
	tail := q.previous[head]
	q.next[tail], q.previous[state], q.next[state], q.previous[head] = state, tail, head, state
	q.least = min(q.least, head)
}

// Remove does nothing to a state that has never been inserted.
func (q *Queue) Remove(state int32) {
	q.next[q.previous[state]], q.previous[q.next[state]] = q.next[state], q.previous[state]
}

// PopLeast removes a state of the least key from a queue that is not empty.
func (q *Queue) PopLeast() int32 {
	for q.next[q.least] == q.least {
		q.least++
	}
	state := q.next[q.least]
	q.Remove(state)
	return state
}
