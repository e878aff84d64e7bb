package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestHelpListsEveryFlagOnceUnderItsPurpose(t *testing.T) {
	help := map[string]string{}
	for _, cmd := range commands() {
		_, help[cmd.Name()], _ = feed(t, "", cmd.Name()+" --help")
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			lines := regexp.MustCompile(`(?m)^ +(-\w, )?--`+flag.Name+`[ \[]`).FindAllString(help[cmd.Name()], -1)
			if len(lines) != 1 && !flag.Hidden {
				t.Errorf("%s --help lists --%s %d times", cmd.Name(), flag.Name, len(lines))
			}
		})
	}
	for _, c := range []struct{ command, title, flag string }{
		{"solve", "Problem", "model"}, {"influence", "Fitting", "model"}, {"solve", "Reading files", "header"},
	} {
		_, rest, _ := strings.Cut(help[c.command], "\n"+c.title+":\n")
		if section, _, _ := strings.Cut(rest, "\n\n"); !strings.Contains(section, "--"+c.flag+" ") {
			t.Errorf("%s --help has no --%s under %s:\n%s", c.command, c.flag, c.title, help[c.command])
		}
	}
}
