// Package cachekey identifies everything that a cached result depends on, for
// sweeps and for kernelpkg.Keep alike.
//
// [Of] identifies values by their whole content, so a new field of a problem or of
// settings is in the key without further work. [Function] identifies a function by
// all the code that it runs, provided that its result follows from its arguments
// alone. [Solvers] identifies the part of the library that a sweep computes with.
// Where an identity cannot be established, the error says why.
package cachekey

import (
	"crypto/sha256"
	"fmt"
	"reflect"

	"github.com/welmax/welmax/internal/cache/snapshot"
)

// Key names an entry of a cache. The zero Key stands for a value that must not be cached.
type Key string

// New hashes plain data. It returns the zero Key if a part holds a function or a channel.
func New(parts ...any) Key {
	hash := sha256.New()
	encoder := snapshot.Encoder{To: hash}
	if encoder.Encode(reflect.ValueOf(parts)) != nil {
		return ""
	}
	return Key(fmt.Sprintf("%x", hash.Sum(nil)))
}

// With returns the key of something that depends on k and on more plain data. It is zero if any key in it is.
func (k Key) With(parts ...any) Key {
	parts = append([]any{k}, parts...)
	for _, part := range parts {
		if key, isKey := part.(Key); isKey && key == "" {
			return ""
		}
	}
	return New(parts...)
}
