package adoptionlog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/progress"
)

// MaxRows is the most rows that a log can hold.
const MaxRows = math.MaxInt32

// Builder collects the rows of a log. Its zero value is ready.
type Builder struct {
	users, items nameTable
	user, item   []int32
	time         []float64
}

// Add adds a row and returns its number. Its time must be finite by the time of Build.
func (b *Builder) Add(user, item string, time float64) (row int) {
	b.user = append(b.user, b.users.number(user))
	b.item = append(b.item, b.items.number(item))
	b.time = append(b.time, time)
	return len(b.time) - 1
}

// Times returns the rows' times, which the caller may still change.
func (b *Builder) Times() []float64 { return b.time }

// PeakBytes returns about the most memory that the rows so far take until Build is done.
func (b *Builder) PeakBytes() float64 {
	// A row is held as it came, with room to grow, then grouped by item, then in the log.
	const perRow, perName = 20 + 16 + 12, 100
	return float64(perRow*len(b.time) + perName*(len(b.users.names)+len(b.items.names)))
}

// nameTable numbers names in the order in which they come.
type nameTable struct {
	numbers map[string]int32
	names   []string
}

func (t *nameTable) number(name string) int32 {
	number, known := t.numbers[name]
	if !known {
		if t.numbers == nil {
			t.numbers = map[string]int32{}
		}
		name = strings.Clone(name) // It may be part of a reader's buffer.
		number = int32(len(t.names))
		t.numbers[name] = number
		t.names = append(t.names, name)
	}
	return number
}

// sort puts the names in order, and renumbers a column of them to match.
func (t *nameTable) sort(column []int32) {
	slices.Sort(t.names)
	renumbered := make([]int32, len(t.names))
	for number, name := range t.names {
		renumbered[t.numbers[name]] = int32(number)
	}
	for row, number := range column {
		column[row] = renumbered[number]
	}
}

type event struct {
	time float64
	user int32
}

// Build makes the log and empties the builder. Dated says that the times are
// Unix seconds. It drops stray dates, and then all but a user's earliest row
// for each item.
func (b *Builder) Build(ctx context.Context, dated bool) (*Log, error) {
	rows := *b
	*b = Builder{}
	if len(rows.time) == 0 {
		return nil, errors.New("the log holds no adoptions; give rows of a user, an item and a time")
	}
	task := progress.Start(ctx, "sorting the log", int64(len(rows.time)))
	defer task.Finish()
	rows.users.sort(rows.user)
	rows.items.sort(rows.item)
	earliest, latest := math.Inf(-1), math.Inf(1)
	if dated {
		earliest, latest = plausibleRange(rows.time)
	}
	log := &Log{users: rows.users.names, start: []int{0}, info: Info{Dated: dated}}
	log.user = make([]int32, 0, len(rows.time))
	log.time = make([]float64, 0, len(rows.time))
	// lastItem holds, for each user, 1 + the last item that they were seen to adopt.
	lastItem := make([]int, len(log.users))
	for item, events := range rows.byItem() {
		slices.SortFunc(events, func(a, b event) int {
			return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.user, b.user))
		})
		for _, e := range events {
			switch {
			case e.time < earliest || e.time > latest:
				log.info.Strays++
			case lastItem[e.user] == item+1:
				log.info.Repeats++
			default:
				lastItem[e.user] = item + 1
				log.user = append(log.user, e.user)
				log.time = append(log.time, e.time)
			}
		}
		if len(log.user) > log.start[len(log.items)] {
			log.items = append(log.items, rows.items.names[item])
			log.start = append(log.start, len(log.user))
		}
		task.Add(int64(len(events)))
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	log.finish()
	log.noteDropped()
	return log, nil
}

// byItem groups the rows by a counting sort.
func (b *Builder) byItem() [][]event {
	counts := make([]int, len(b.items.names))
	for _, item := range b.item {
		counts[item]++
	}
	groups := make([][]event, len(counts))
	room := make([]event, len(b.item))
	for item, count := range counts {
		groups[item] = room[:0:count]
		room = room[count:]
	}
	for row, item := range b.item {
		groups[item] = append(groups[item], event{b.time[row], b.user[row]})
	}
	return groups
}

func (l *Log) noteDropped() {
	info := &l.info
	if info.Strays > 0 {
		info.Notes = append(info.Notes, fmt.Sprintf("rows with stray dates, far outside %s to %s, were dropped (%d)",
			FormatTime(info.First, true), FormatTime(info.Last, true), info.Strays))
	}
	if info.Repeats > 0 {
		info.Notes = append(info.Notes, fmt.Sprintf(
			"a user adopts an item once, at the earliest time given; repeats were dropped (%d)", info.Repeats))
	}
}
