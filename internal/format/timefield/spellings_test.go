package timefield

import (
	"testing"
	"time"
)

func TestRareSpellings(t *testing.T) {
	var parser Parser // One serves all, as it does a column that mixes spellings.
	for want, spellings := range map[string][]string{
		"2021-03-14 13:05:00": {
			"20210314T130500Z", "20210314T140500+0100", "20210314T1305", "20210314 130500", "20210314_130500", "20210314T13:05:00",
			"14/Mar/2021:13:05:00 +0000", "[14/Mar/2021:06:05:00 -0700]", "14MAR2021:13:05:00", "14mar2021 13:05:00",
			"2021-03-14-13.05.00.000000", "14-MAR-21 01.05.00.000000 PM", "2021-03-14_13-05-00", "2021:03:14 13:05:00",
			"2021-03-14T14:05+01:00[Europe/Paris]", "/Date(1615727100000)/", "2021-03-14 13:05:00+00", "2021-03-14T130500",
			"Sun Mar 14 2021 14:05:00 GMT+0100 (Central European Time)", "2021년 3월 14일 13:05",
		},
		"2021-03-14 13:00:00": {"2021-03-14T13Z", "2021-03-14 13", "2021/3/14 1 PM"},
		"2021-03-14 00:00:00": {"2021-W10-7", "2021W107"},
		"2020-12-28 00:00:00": {"2020-W53"},
		"2021-04-01 00:00:00": {"2021Q2", "2021-Q2", "Q2 2021", "2021q2", "2021m4"},
	} {
		for _, spelling := range spellings {
			stamp, err := parser.Parse(spelling)
			seconds, exists := stamp.Unix("")
			if got := time.Unix(int64(seconds), 0).UTC().Format(time.DateTime); err != nil || !exists || got != want {
				t.Errorf("%q is read as %s (%v), want %s", spelling, got, err, want)
			}
		}
	}
	for _, field := range []string{"2021-W53", "2021Q5", "20210314T250000", "2021-03-14 13:05 EST", "10.0.0.1", "12", "tea"} {
		if IsDate(field) {
			t.Errorf("%q is taken for a date", field)
		}
	}
}
