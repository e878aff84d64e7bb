//go:build unix

package subprocess

import (
	"os/exec"
	"syscall"
)

// isolate gives cmd a session of its own: its descendants can then be
// signalled together, and none can stop to wait for the terminal.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	dieWithParent(cmd.SysProcAttr)
}

// A signal fails only when the group has ended, which is the aim.

func interrupt(pid int) { _ = syscall.Kill(-pid, syscall.SIGINT) }

func kill(pid int) { _ = syscall.Kill(-pid, syscall.SIGKILL) }

func lingers(pid int) bool { return syscall.Kill(-pid, 0) == nil }
