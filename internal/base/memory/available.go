package memory

import (
	"math"
	"os"
	"strconv"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// available returns the memory that this process may use: the least of the
// machine's, its cgroups' and its Slurm job's.
func available() int64 { return min(systemLimit(), slurmLimit()) }

// systemLimit is found once, since that takes parsing the table of mounts.
var systemLimit = sync.OnceValue(func() int64 {
	limit := uint64(math.MaxInt64)
	for _, provider := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		// An error means that there is no such limit, or none that can be read.
		if bytes, err := provider(); err == nil && bytes > 0 {
			limit = min(limit, bytes)
		}
	}
	return int64(limit)
})

// slurmLimit serves clusters that enforce a job's memory by polling, without cgroups.
func slurmLimit() int64 {
	mebibytes := environmentCount("SLURM_MEM_PER_NODE")
	if mebibytes == 0 {
		mebibytes = environmentCount("SLURM_MEM_PER_CPU") * environmentCount("SLURM_CPUS_ON_NODE")
	}
	if mebibytes == 0 || mebibytes > math.MaxInt64>>20 {
		return math.MaxInt64
	}
	return mebibytes << 20
}

// environmentCount returns the positive number in a variable, or else 0.
func environmentCount(name string) int64 {
	count, err := strconv.ParseInt(os.Getenv(name), 10, 32)
	if err != nil {
		return 0
	}
	return max(count, 0)
}
