package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/notebook/nbreport"
	_ "github.com/welmax/welmax/kernelpkg/reports" // Installing then fetches every module that cells need.
)

func sourceCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "source",
		Short: "Print the folder of this version's library, for a notebook or module to import",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			folder, err := nbreport.CachedLibrary()
			if err != nil {
				return fmt.Errorf("%w; set %s to a folder that you can write", err, appdirs.CacheVariable)
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), folder)
			return err
		},
	}
}
