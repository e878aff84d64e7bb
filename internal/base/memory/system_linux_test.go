package memory

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

const mockRootVariable = "WELMAX_TEST_MOCK_ROOT"

// TestMain lets the test binary act as a program that sees only mock files.
func TestMain(m *testing.M) {
	root := os.Getenv(mockRootVariable)
	if root == "" {
		os.Exit(m.Run())
	}
	if err := syscall.Chroot(root); err != nil {
		fmt.Print(err)
		return
	}
	fmt.Print(Resolve(0))
}

func TestTheLimitOfNestedCgroupsIsFound(t *testing.T) {
	const (
		mountV2     = "30 20 0:26 / /cg rw - cgroup2 cgroup2 rw\n"
		mountV1     = "31 20 0:27 / /cg/memory rw - cgroup cgroup rw,memory\n"
		unlimitedV1 = "9223372036854771712\n"
	)
	machine, err := memlimit.FromSystem()
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		files map[string]string
		want  uint64
	}{
		"v2, set on the job above the task": {map[string]string{
			"proc/self/mountinfo":                 mountV2,
			"proc/self/cgroup":                    "0::/slurm/job_7/step/task\n",
			"cg/slurm/memory.max":                 "900000000\n",
			"cg/slurm/job_7/memory.max":           "300000000\n",
			"cg/slurm/job_7/step/task/memory.max": "max\n",
		}, 300e6},
		"v2, in a container": {map[string]string{
			"proc/self/mountinfo": mountV2,
			"proc/self/cgroup":    "0::/\n",
			"cg/memory.max":       "200000000\n",
		}, 200e6},
		"v1 beside v2, set on the job above the step": {map[string]string{
			"proc/self/mountinfo":                        mountV2 + mountV1,
			"proc/self/cgroup":                           "4:memory:/job_7/step\n0::/\n",
			"cg/memory/job_7/step/memory.limit_in_bytes": unlimitedV1,
			"cg/memory/job_7/step/memory.stat":           "hierarchical_memory_limit 400000000\n",
		}, 400e6},
		"v1, in a container": {map[string]string{
			"proc/self/mountinfo":             strings.Replace(mountV1, " / ", " /docker/abc ", 1),
			"proc/self/cgroup":                "4:memory:/docker/abc\n",
			"cg/memory/memory.limit_in_bytes": "500000000\n",
		}, 500e6},
		"no limit": {map[string]string{
			"proc/self/mountinfo": mountV2,
			"proc/self/cgroup":    "0::/\n",
			"cg/memory.max":       "max\n",
		}, machine},
		"no cgroups": {nil, machine},
	} {
		t.Run(name, func(t *testing.T) {
			if got := limitAmong(t, c.files); got != fmt.Sprint(c.want, nil) {
				t.Errorf("got %s, want %d", got, c.want)
			}
		})
	}
}

// limitAmong returns what Resolve finds when files are all that there is.
func limitAmong(t *testing.T, files map[string]string) string {
	root := t.TempDir()
	for name, text := range files {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	command := exec.Command(os.Args[0])
	command.Env = []string{mockRootVariable + "=" + root}
	command.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
	}
	output, err := command.Output()
	if err != nil || string(output) == syscall.EPERM.Error() {
		testenv.Missing(t, fmt.Sprintf("needs user namespaces: %s %v", output, err))
	}
	return string(output)
}

func TestHoldLeavesRoomForMappedFiles(t *testing.T) {
	const size, limit = 64 << 20, 1 << 30
	path := filepath.Join(t.TempDir(), "graph")
	if err := os.WriteFile(path, make([]byte, size), 0o644); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	mapped, err := syscall.Mmap(int(file.Fd()), 0, size, syscall.PROT_READ, syscall.MAP_SHARED|syscall.MAP_POPULATE)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = syscall.Munmap(mapped) }()
	defer Limit(limit).Hold()()
	if got := runtimeLimit(); got > limit-size {
		t.Errorf("the runtime's limit is %d, which leaves no room for %d mapped bytes", got, size)
	}
}
