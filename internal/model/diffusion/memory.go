package diffusion

import "github.com/welmax/welmax/internal/base/memory"

// Bytes returns the memory of the model, and of that many workers that simulate it.
func (m Model) Bytes(workers int) float64 {
	byNode := m.Graph.Nodes()*workers*bytesPerNode + 8*len(m.Weights)
	if m.Tastes != nil {
		byNode += m.Tastes.Bytes() + 4*len(m.Tastes.Of)
	}
	return float64(m.Graph.Bytes()+m.Live.Bytes()) + float64(byNode)
}

// CheckMemory reports whether one worker can simulate within the limit.
func (m Model) CheckMemory(limit memory.Limit) error {
	return limit.Check("the graph and one worker", m.Bytes(1), "use a smaller graph")
}

// Room returns the memory that the program and the model leave for a simulation.
func (m Model) Room(limit memory.Limit) float64 {
	return max(float64(limit)-limit.Overhead()-m.Bytes(0), 0)
}

// Scratch is the memory that one worker needs in a world in which the seeds reach every node.
type Scratch struct{ bytesPerNode, bytesPerLiveArc float64 }

// The sizes allow for lists that have doubled as they grew.
var (
	// DiffusionScratch holds the state of each node, and the offers of one step.
	DiffusionScratch = Scratch{bytesPerNode: 36, bytesPerLiveArc: 32}
	// AblationScratch also holds the live arcs and each node's history, for [Simulator.Losses] and [Simulator.Removals].
	AblationScratch = Scratch{bytesPerNode: 140, bytesPerLiveArc: 96}
)

// WorkersWithin returns how many of some workers have their scratch space within that many bytes. It is at least 1.
func (m Model) WorkersWithin(bytes float64, workers int, scratch Scratch) int {
	nodes := m.Graph.Nodes()
	fitting := func(liveArcs float64) int {
		each := scratch.bytesPerNode*float64(nodes) + scratch.bytesPerLiveArc*liveArcs
		return int(max(min(bytes/each, float64(workers)), 1))
	}
	// Where there is room even if every arc is live, the probabilities need not be read.
	if fitting(float64(m.Graph.Out().Start[nodes])) == workers {
		return workers
	}
	return fitting(m.LiveArcs())
}

// LiveArcs returns the expected number of live arcs, or the number of nodes if no node expects more than one.
func (m Model) LiveArcs() (arcs float64) {
	if m.Live.Subcritical() {
		return float64(m.Graph.Nodes())
	}
	for _, degree := range m.Live.InDegrees() {
		arcs += float64(degree)
	}
	return arcs
}
