package datasets

import (
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/learn"
)

func TestUserGenresHaveAStandInWhoseTastesDiffer(t *testing.T) {
	t.Setenv("WELMAX_DATA", t.TempDir())
	friends := must(GraphOrStandIn(t.Context(), "lastfm-friends", nil))
	log := must(UserChoicesOrStandIn(t.Context(), "lastfm-user-genres", friends))
	tastes := must(learn.FitTastes(t.Context(), log, []string{"pop", "metal"}, &learn.TasteSettings{Classes: 1}))
	if len(tastes.Warnings) != 1 || !strings.Contains(tastes.Warnings[0], "welmax data get lastfm-user-genres") ||
		!slices.Contains(friends.Names(), tastes.Users[0]) || tastes.Log.Items != len(lastfmGenreTags) {
		t.Errorf("the fit is\n%v", tastes)
	}
}

// The counts are from an independent reading of the files.
func TestUserGenresOfLastFM(t *testing.T) {
	useRealData(t)
	info := must(Choices("lastfm-user-genres")).Info()
	if info.Choices != 71076 || info.Items != 40 || info.Users != 1892-415 || len(info.Warnings) > 0 {
		t.Errorf("got %+v", info)
	}
}
