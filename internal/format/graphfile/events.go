package graphfile

import (
	"cmp"

	"github.com/welmax/welmax/internal/format/delimited"
)

// perEvent is the bytes of an entry in edgeEvents.latest, while the map grows.
const perEvent = 100

// edgeEvents follows a dynamic KONECT file, whose rows add an edge with +1 and
// remove it with -1, at the time in their fourth column.
type edgeEvents struct {
	latest map[[2]uint32]edgeEvent
	rows   int64
}

type edgeEvent struct {
	time float64
	adds bool
}

func (e *edgeList) addEvent(row delimited.Row) error {
	const changeColumn, timeColumn = 2, 3
	change, err := e.table.Number(row.Line, cmp.Or(row.Field(changeColumn), "1"))
	if err != nil {
		return err
	}
	time, err := e.table.Number(row.Line, cmp.Or(row.Field(timeColumn), "0"))
	if err != nil {
		return err
	}
	edge := [2]uint32{e.end(row.Fields[e.source], "L"), e.end(row.Fields[e.target], "R")}
	if e.undirected && edge[0] > edge[1] {
		edge[0], edge[1] = edge[1], edge[0]
	}
	events := e.events
	if before, seen := events.latest[edge]; !seen || time >= before.time {
		events.latest[edge] = edgeEvent{time, change > 0}
	}
	events.rows++
	if events.rows%rowsBetweenChecks != 0 {
		return nil
	}
	return e.options.Limit.Check("the edges of "+e.file.Name(), perEvent*float64(len(events.latest)), "use a part of them")
}

// addSurvivors adds the edges that are there at the end, and the nodes of the rest.
func (e *edgeList) addSurvivors() error {
	removed := 0
	for edge, event := range e.events.latest {
		if !event.adds {
			removed++
			e.declared = append(e.declared, edge[:]...)
		} else if err := e.add(0, edge[0], edge[1], false); err != nil {
			return err
		}
	}
	e.file.Notef("the file adds and removes edges over time, so those that it last removes were left out (%d)", removed)
	if e.statedArcs == e.events.rows {
		e.statedArcs = 0
	}
	return nil
}
