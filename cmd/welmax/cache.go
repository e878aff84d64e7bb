package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/cmd/welmax/internal/slurm"
	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/cache/embedsrc"
	"github.com/welmax/welmax/internal/cache/graphcache"
	"github.com/welmax/welmax/internal/cache/resultcache"
	"github.com/welmax/welmax/internal/render/tabular"
)

// cachePart is a folder in the cache.
type cachePart struct {
	content string
	// names matches what welmax writes directly inside it. $WELMAX_CACHE may be
	// a folder where "results" or "source" also holds the user's own work.
	names *regexp.Regexp
}

var knownCacheParts = map[string]cachePart{
	resultcache.Folder:     {"finished runs of sweeps", resultcache.Names},
	resultcache.KeptFolder: {"results that notebooks keep across cells", resultcache.Names},
	graphcache.Folder:      {"large graphs, ready to map", graphcache.Names},
	embedsrc.Folder:        {"the library that notebooks are built on", embedsrc.Names},
	slurm.Folder:           {"programs and logs of Slurm jobs", slurm.Names},
}

func cacheCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cache",
		Short: "Show or clear what welmax keeps to save time",
		Long:  "Show or clear what welmax keeps to save time. It lies in $WELMAX_CACHE, or else in your cache folder.",
		Args:  cobra.NoArgs,
		RunE:  showCache,
	}
	var all bool
	clearing := &cobra.Command{
		Use: "clear [PART...]", Short: "Delete the cache, or the named parts of it",
		Example: "  welmax cache clear results",
		RunE:    func(cmd *cobra.Command, parts []string) error { return clearCache(cmd, parts, all) },
	}
	clearing.Flags().BoolVar(&all, "all", false, "also delete files there that welmax did not write")
	showing := &cobra.Command{
		Use: "show", Short: "List the cache's parts and their sizes", Args: cobra.NoArgs, RunE: showCache,
	}
	cmd.AddCommand(showing, clearing)
	return cmd
}

// cacheParts lists whatever the cache folder holds.
func cacheParts() (folder string, parts []string, err error) {
	if folder, err = appdirs.Cache(); err != nil {
		return "", nil, err
	}
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		parts = append(parts, entry.Name())
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return folder, parts, err
}

// usage counts files and their bytes.
type usage struct{ files, bytes int64 }

// add passes over what cannot be read, which another process may just have removed.
func (u *usage) add(path string) {
	_ = filepath.WalkDir(path, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			if info, err := entry.Info(); err == nil {
				u.files++
				u.bytes += info.Size()
			}
		}
		return nil
	})
}

func (u usage) megabytes() tabular.Shown { return tabular.Fixed(float64(u.bytes)/1e6, 2) }

func showCache(cmd *cobra.Command, _ []string) error {
	folder, parts, err := cacheParts()
	if err != nil {
		return err
	}
	table := tabular.Table{Title: "The cache in " + folder, Columns: []string{"part", "files", "MB", "content"}}
	for _, part := range parts {
		var used usage
		used.add(filepath.Join(folder, part))
		table.Add(part, used.files, used.megabytes(), cmp.Or(knownCacheParts[part].content, "not written by this welmax"))
	}
	if len(parts) == 0 {
		table = tabular.Table{Title: table.Title + " is empty."}
	}
	return table.WriteText(cmd.OutOrStdout())
}

func clearCache(cmd *cobra.Command, chosen []string, all bool) error {
	folder, parts, err := cacheParts()
	if err != nil {
		return err
	}
	for _, part := range chosen {
		if !slices.Contains(parts, part) && knownCacheParts[part].names == nil {
			hint := cmp.Or(suggest.Hint(part, maps.Keys(knownCacheParts)), "; `welmax cache` lists them")
			return misuse("the cache has no part %q%s", part, hint)
		}
	}
	var freed, left usage
	for _, part := range parts {
		if len(chosen) > 0 && !slices.Contains(chosen, part) {
			continue
		}
		path := filepath.Join(folder, part)
		for _, doomed := range removable(path, all) {
			freed.add(doomed)
			if err := os.RemoveAll(doomed); err != nil {
				return err
			}
		}
		left.add(path)
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Deleted %d files, %v MB.\n", freed.files, freed.megabytes())
	if left.files > 0 {
		printWarnings(cmd, []string{
			fmt.Sprintf("kept %d files in %s that welmax did not write; --all deletes them too", left.files, folder),
		})
	}
	return nil
}

// removable lists what clearing one part deletes.
func removable(part string, all bool) (paths []string) {
	if all {
		return []string{part}
	}
	entries, err := os.ReadDir(part)
	names := knownCacheParts[filepath.Base(part)].names
	if err != nil || names == nil {
		return nil
	}
	for _, entry := range entries {
		interrupted := strings.HasPrefix(entry.Name(), ".") && strings.HasSuffix(entry.Name(), atomicfile.PartialSuffix)
		if interrupted || names.MatchString(entry.Name()) {
			paths = append(paths, filepath.Join(part, entry.Name()))
		}
	}
	return paths
}
