//go:build linux

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/welmax/welmax/internal/testkit/testenv"
)

const slurmConfiguration = `ClusterName=test
SlurmctldHost=node(10.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=%[1]s
SlurmdSpoolDir=%[1]s
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
SlurmctldLogFile=%[1]s/slurmctld.log
SlurmdLogFile=%[1]s/slurmd.log
NodeName=node NodeAddr=10.0.0.1 CPUs=3
PartitionName=all Nodes=node Default=YES
`

// Slurm needs an address besides loopback. Both ends of the veth stay in the
// namespace, so nothing leads out of it, and the daemons end with the script.
const clusterScript = `set -e
hostname node
ip link set lo up
ip link add near type veth peer name far
ip address add 10.0.0.1/24 dev near
ip link set near up
ip link set far up
slurmctld
slurmd
until [ "$(sinfo --noheader --format=%t)" = idle ]; do sleep 0.2; done
if "$0" sweep spec.json --slurm --sbatch=--partition=absent; then exit 1; fi
"$0" sweep spec.json --slurm --jobs 3 --sbatch=--export=NONE
while [ -n "$(squeue --noheader)" ]; do sleep 0.2; done
"$0" sweep spec.json --cached --out rows.json
"$0" sweep spec.json --slurm --jobs 1 --wait --out waited.json
export WELMAX_CACHE=partial
if "$0" sweep spec.json --slurm --jobs 2 --wait --out partial.json --sbatch=--array=1,3; then exit 1; fi
`

// mockSbatch runs an array of three, and loses the task that $LOST names.
const mockSbatch = `#!/bin/sh
script=$(cat)
for task in 1 2 3; do
	[ "$task" = "$LOST" ] || SLURM_ARRAY_JOB_ID=42 SLURM_ARRAY_TASK_ID=$task sh -c "$script" >/dev/null 2>&1
done
[ -z "$LOST" ]
`

func TestAWaitReportsWhatFinishedAndHowToResume(t *testing.T) {
	testenv.Slow(t, "it waits for jobs")
	welmax := built(t)
	want := inSweep(t)
	tools := t.TempDir()
	if err := os.WriteFile(filepath.Join(tools, "sbatch"), []byte(mockSbatch), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", tools+":"+filepath.Dir(welmax)+":"+os.Getenv("PATH"))
	out, err := exec.Command("sh", "-c", "LOST=2 welmax sweep spec.json --slurm --jobs 3 --wait --out rows.json").
		CombinedOutput()
	for _, said := range []string{
		"Sweep: network net.tsv", "1 of 3 jobs failed (array tasks 2)", "welmax-42_*.log", "8 of 24 runs are missing",
		"maxgrd on net.tsv, c3, budget 1",
	} {
		if err == nil || !strings.Contains(string(out), said) {
			t.Fatalf("got %v, and no %q in\n%s", err, said, out)
		}
	}
	if got := pending(savedRows(t, "rows.json")); got != sweepRuns/3 {
		t.Errorf("%d saved runs are pending", got)
	}
	lines := strings.Split(strings.TrimSpace(string(out)), "\n")
	if out, err := exec.Command("sh", "-c", lines[len(lines)-1]).CombinedOutput(); err != nil {
		t.Fatalf("resuming: %v\n%s", err, out)
	}
	wantRows(t, savedRows(t, "rows.json"), want)
}

func TestASweepUnderSlurmGivesTheLocalTable(t *testing.T) {
	welmax := built(t)
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin:/sbin")
	for _, tool := range []string{"slurmctld", "slurmd", "sbatch", "sinfo", "ip", "unshare"} {
		testenv.Tool(t, tool)
	}
	private := []string{"--net", "--uts", "--pid", "--mount-proc", "--kill-child"}
	if out, err := exec.Command("unshare", append(private, "true")...).CombinedOutput(); err != nil {
		testenv.Missing(t, fmt.Sprintf("needs root, to make namespaces for Slurm: %s", out))
	}
	want, state := inSweep(t), t.TempDir()
	t.Setenv("SLURM_CONF", filepath.Join(state, "slurm.conf"))
	place(t, os.Getenv("SLURM_CONF"), fmt.Sprintf(slurmConfiguration, state))

	ctx, stop := context.WithTimeout(t.Context(), 2*time.Minute)
	defer stop()
	out, err := exec.CommandContext(ctx, "unshare", append(private, "sh", "-c", clusterScript, welmax)...).CombinedOutput()
	logs, _ := filepath.Glob("cache/slurm/*.log")
	if err != nil || len(logs) != 4 || !strings.Contains(string(out), "invalid partition") {
		daemons, _ := filepath.Glob(state + "/*.log")
		for _, log := range append(daemons, logs...) {
			t.Log(contentOf(t, log))
		}
		t.Fatalf("%v, with the logs %q\n%s", err, logs, out)
	}
	wantRows(t, savedRows(t, "rows.json"), want)
	wantRows(t, savedRows(t, "waited.json"), want)
	// Of two shards, the second was never run and the third does not exist.
	if got := pending(savedRows(t, "partial.json")); got != sweepRuns/2 || !strings.Contains(string(out), "tasks 2)") {
		t.Errorf("after a failed job %d runs are pending, and the message is\n%s", got, out)
	}
	wantRows(t, sweptRows(t, "--cached"), want)
	wantExit(t, "cache clear slurm", 0, "Deleted 5 files")
}
