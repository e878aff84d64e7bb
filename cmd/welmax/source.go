package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	_ "github.com/welmax/welmax" // It embeds the library's source.
	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/cache/embedsrc"
	_ "github.com/welmax/welmax/kernelpkg" // Installing then fetches every module that cells need.
)

func sourceCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "source",
		Short: "Print the folder of this version's library, for a notebook or module to import",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			folder, err := unpackIntoCache()
			if err != nil {
				return fmt.Errorf("%w; set %s to a folder that you can write", err, appdirs.CacheVariable)
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), folder)
			return err
		},
	}
}

func unpackIntoCache() (string, error) {
	cache, err := appdirs.Cache()
	if err != nil {
		return "", err
	}
	return embedsrc.Unpack(cache)
}

// unpackAnywhere falls back on a temporary folder, so a cache that cannot be written costs only time.
func unpackAnywhere() (folder string, cleanUp func(), err error) {
	if folder, err = unpackIntoCache(); err == nil {
		return folder, func() {}, nil
	}
	temporary, err := os.MkdirTemp("", "welmax-source-")
	if err != nil {
		return "", nil, err
	}
	cleanUp = func() { _ = os.RemoveAll(temporary) }
	if folder, err = embedsrc.Unpack(temporary); err != nil {
		cleanUp()
	}
	return folder, cleanUp, err
}
