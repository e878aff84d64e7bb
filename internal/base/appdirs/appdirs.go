// Package appdirs says where welmax keeps files between runs.
package appdirs

import (
	"fmt"
	"os"
	"path/filepath"
)

// The environment variables that name the folders.
const (
	DataVariable  = "WELMAX_DATA"
	CacheVariable = "WELMAX_CACHE"
)

// EChartsFile is the name of the local copy of ECharts in the data folder.
const EChartsFile = "echarts.min.js"

// Data is the folder of named data sets. It may not exist yet.
func Data() (string, error) { return find(DataVariable, "data") }

// Cache is the folder of what can be computed again. It may not exist yet.
func Cache() (string, error) { return find(CacheVariable, "cache") }

func find(variable, name string) (string, error) {
	if folder := os.Getenv(variable); folder != "" {
		return folder, nil
	}
	base, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("set %s to a folder, since the system names none: %w", variable, err)
	}
	return filepath.Join(base, "welmax", name), nil
}
