package diffusion

import "github.com/welmax/welmax/internal/model/itemset"

// Quantity is what a [Metric] adds up over nodes at the end of a diffusion.
type Quantity int

const (
	// Welfare adds up each node's utility times its weight.
	Welfare Quantity = iota
	// AnyAdopters counts the nodes that hold at least one item.
	AnyAdopters
	// ItemAdopters counts the nodes that hold one given item.
	ItemAdopters
)

// Everyone is the group of all nodes. Other groups are numbered from 1.
const Everyone = 0

// Metric is one number that is read from the end of a diffusion.
type Metric struct {
	Quantity Quantity
	// Item is the item whose adopters ItemAdopters counts. Other quantities ignore it.
	Item int
	// Group is the group of nodes that the quantity is added up over.
	Group int
}

// Metrics declares what to read from each diffusion besides the total welfare,
// which is always read. The zero value declares nothing more.
type Metrics struct {
	List []Metric
	// GroupOf gives each node's group, or Everyone for a node that has no group of
	// its own. It may be nil if every metric is over Everyone.
	GroupOf []int32
}

// Meter reads declared metrics from the diffusions of one worker. It keeps a
// total of every quantity for every group, so its cost follows the number of
// adopters and not the number of metrics.
type Meter struct {
	metrics Metrics
	model   Model
	// totals has a row for each group: its welfare, its adopters of anything, and those of each item.
	totals []float64
	width  int
}

// NewMeter returns a meter that has read nothing yet.
func (m Model) NewMeter(metrics Metrics) *Meter {
	groups := 1
	for _, metric := range metrics.List {
		groups = max(groups, metric.Group+1)
	}
	width := int(ItemAdopters) + m.Catalog.Len()
	return &Meter{metrics: metrics, model: m, totals: make([]float64, groups*width), width: width}
}

// Add enters what a node holds at the end of a diffusion. It serves as [Process.OnEnd].
func (m *Meter) Add(v int32, held itemset.Option) {
	welfare := m.model.Weight(v) * held.Utility
	m.addTo(Everyone, held.Set, welfare)
	if m.metrics.GroupOf == nil {
		return
	}
	if group := int(m.metrics.GroupOf[v]); group != Everyone && group*m.width < len(m.totals) {
		m.addTo(group, held.Set, welfare)
	}
}

func (m *Meter) addTo(group int, held itemset.Set, welfare float64) {
	row := m.totals[group*m.width:][:m.width]
	row[Welfare] += welfare
	row[AnyAdopters]++
	for item := range held.Items() {
		row[int(ItemAdopters)+item]++
	}
}

// Value returns the metric at a position in the list, for the holders added since the last reset.
func (m *Meter) Value(position int) float64 {
	metric := m.metrics.List[position]
	column := int(metric.Quantity)
	if metric.Quantity == ItemAdopters {
		column += metric.Item
	}
	return m.totals[metric.Group*m.width+column]
}

// Reset prepares for the next diffusion.
func (m *Meter) Reset() { clear(m.totals) }
