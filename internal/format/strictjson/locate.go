package strictjson

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"
)

// Locate returns the line of the value at a path of keys and list positions in
// valid JSON, or 0 if there is none.
func Locate(content []byte, path ...string) int {
	decoder := json.NewDecoder(bytes.NewReader(content))
	for _, step := range path {
		if !enter(decoder, step) {
			return 0
		}
	}
	if _, err := decoder.Token(); err != nil {
		return 0
	}
	return lineAt(content, decoder.InputOffset())
}

// enter moves into the next list or object, up to the value that step names.
func enter(decoder *json.Decoder, step string) bool {
	opening, _ := decoder.Token() // After an error there is no more.
	for position := 0; decoder.More(); position++ {
		key := strconv.Itoa(position)
		if opening == json.Delim('{') {
			token, _ := decoder.Token()
			key, _ = token.(string)
		}
		if strings.EqualFold(key, step) {
			return true
		}
		if decoder.Decode(new(json.RawMessage)) != nil {
			break
		}
	}
	return false
}
