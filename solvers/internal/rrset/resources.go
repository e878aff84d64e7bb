package rrset

import (
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
)

// Resources are what sampling may use.
//
// The memory decides how many samples are drawn, and the number of workers must
// not. So a share of the memory is set aside for the workers' scratch space however
// many are asked for, and no more of them run than that share can hold.
type Resources struct {
	Workers int
	Memory  memory.Limit
}

const (
	// workersShare of the memory is set aside. On the largest graph that a machine
	// can hold, that is enough for two workers.
	workersShare = 1.0 / 16
	// A worker has marks for a search and counts for a tally, or else the state of a
	// diffusion. The scores of the nodes are shared.
	workerBytesPerNode, sharedBytesPerNode = 16, 16
)

// slabEntries is the size of the blocks in which each worker stores RR sets.
func (r Resources) slabEntries() int {
	const least, most, memoryPerEntry = 1 << 15, 1 << 20, 1024
	return int(min(max(r.Memory/memoryPerEntry, least), most))
}

// workerBytes includes the unused end of the worker's last slab.
func (s Source) workerBytes() float64 {
	return float64(workerBytesPerNode*s.Graph.Nodes() + bytesPerEntry*s.slabEntries())
}

// mostWorkers returns the number of workers for which memory is set aside.
func (s Source) mostWorkers() int {
	return parallel.Workers(max(int(workersShare*float64(s.Memory)/s.workerBytes()), 1))
}

// Reserved returns the memory that is taken before any sample is drawn: by the
// program, the graph and the workers.
func (s Source) Reserved() float64 {
	scratch := float64(s.mostWorkers())*s.workerBytes() + float64(sharedBytesPerNode*s.Graph.Nodes())
	return s.Memory.Overhead() + s.Bytes(0) + scratch
}

// Room returns the memory that is left for samples.
func (s Source) Room() float64 { return float64(s.Memory) - s.Reserved() }
