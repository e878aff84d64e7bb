package subprocess

import (
	"os/exec"
	"strconv"
)

// A child shares the console, so Ctrl-C reaches it and its descendants unaided.

func isolate(*exec.Cmd) {}

func interrupt(int) {}

func kill(pid int) {
	_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(pid)).Run() // It fails when the process has ended.
}

// lingers is false since Windows does not track the descendants of an ended process.
func lingers(int) bool { return false }
