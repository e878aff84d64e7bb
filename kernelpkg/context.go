package kernelpkg

import (
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/notebook/gonbpipe"
	"github.com/welmax/welmax/internal/render/termprogress"
	"github.com/welmax/welmax/internal/render/view"
)

// Context returns the context to pass to long calls. Jupyter's stop button or
// Ctrl-C cancels it, and a second interrupt ends the program. Work under it
// shows its phases and their progress, in a notebook or on a terminal.
func Context() context.Context { return programContext() }

var programContext = sync.OnceValue(func() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	if gonbpipe.InNotebook() {
		ctx = progress.With(ctx, bars.update)
	} else {
		ctx = termprogress.With(ctx, os.Stderr)
	}
	madeContext.Store(&ctx)
	return ctx
})

// madeContext holds the program's context once it is in use.
var madeContext atomic.Pointer[context.Context]

// contextIfInUse does not call Context, which would start to catch signals.
func contextIfInUse() context.Context {
	if ctx := madeContext.Load(); ctx != nil {
		return *ctx
	}
	return context.Background()
}

// progressBars is one output that holds a bar for each running task, and is empty in between.
type progressBars struct {
	mu      sync.Mutex
	running termprogress.Running
	// id is random, because the kernel remembers those of earlier cells.
	id string
}

var bars progressBars

func (b *progressBars) update(update progress.Update) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.id == "" {
		b.id = "welmax-" + rand.Text()
	}
	b.running.Apply(update)
	// Work goes on without its bar if the notebook cannot be reached; Show reports that.
	if len(b.running) == 0 {
		_ = gonbpipe.Show(b.id, "", "")
		return
	}
	var page view.Page
	for _, task := range b.running {
		page = append(page, bar(task))
	}
	_ = gonbpipe.Update(b.id, page.HTML(), strings.TrimSpace(page.String()))
}

// leave makes the next bar appear below what is about to be shown.
func (b *progressBars) leave() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.running) == 0 {
		b.id = ""
	}
}

type bar progress.Update

func (b bar) String() string {
	return escape.OneLine(b.Label) + ": " + termprogress.Status(progress.Update(b)) + "\n"
}

func (b bar) HTML() string {
	value := "" // A bar without a value moves to and fro.
	if _, known := progress.Update(b).Remaining(); known {
		value = fmt.Sprintf(` value="%.3f"`, termprogress.Share(progress.Update(b)))
	}
	text := escape.HTML(strings.TrimSpace(b.String()))
	return fmt.Sprintf(`<div class="welmax-progress"><progress max="1"%s></progress> %s</div>`, value, text)
}
