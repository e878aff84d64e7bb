package graphfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
)

const nodeLinkCure = "write it with NetworkX's node_link_data, or export an edge list"

// nodeLink reads the JSON of NetworkX and D3: a list of nodes and one of links.
type nodeLink struct {
	*nodeTable
	content []byte
	decoder *json.Decoder
	// line is the number of the line at offset.
	line   int
	offset int64
	// byPosition says that nodes have no id, so links name them by their place in the list.
	byPosition bool
}

type jsonObject map[string]json.RawMessage

func readNodeLink(b *builder) error {
	b.noteFormat("node-link JSON")
	content, err := b.file.WholeText()
	if err != nil {
		return err
	}
	j := &nodeLink{nodeTable: newNodeTable(b), content: content, line: 1}
	if err := j.prepare(); err != nil {
		return err
	}
	if err := j.readKeys(); err != nil {
		return err
	}
	if err := j.checkListed(); err != nil {
		return err
	}
	if j.byPosition {
		j.useLabels()
	}
	return nil
}

// prepare checks the nesting and the syntax, and turns the NaN and Infinity that Python writes into strings.
func (j *nodeLink) prepare() error {
	depth := 0
	quoted := false
	for at := 0; at < len(j.content); at++ {
		switch c := j.content[at]; {
		case quoted && c == '\\':
			at++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case c == 'N' && bytes.HasPrefix(j.content[at:], []byte("NaN")):
			at += copy(j.content[at:], `"" `) - 1
		case c == '-' && bytes.HasPrefix(j.content[at:], []byte("-Infinity")):
			at += copy(j.content[at:], `"-inf"   `) - 1
		case c == 'I' && bytes.HasPrefix(j.content[at:], []byte("Infinity")):
			at += copy(j.content[at:], `"inf"   `) - 1
		}
		if depth > maxDepth {
			return j.file.Errorf(j.lineAt(int64(at)), "lists and objects are nested more than %d deep, "+
				"which is the limit; flatten them", maxDepth)
		}
	}
	err := json.Unmarshal(j.content, new(struct{}))
	if syntax, broken := errors.AsType[*json.SyntaxError](err); broken {
		return j.file.Errorf(j.lineAt(syntax.Offset), "the JSON is broken or truncated (%w); %s", err, nodeLinkCure)
	} else if err != nil {
		return j.file.Errorf(0, "the JSON is not an object; %s", nodeLinkCure)
	}
	j.decoder = json.NewDecoder(bytes.NewReader(j.content))
	return nil
}

// lineAt takes offsets that never fall.
func (j *nodeLink) lineAt(offset int64) int {
	j.line += bytes.Count(j.content[j.offset:offset], []byte{'\n'})
	j.offset = offset
	return j.line
}

func (j *nodeLink) readKeys() error {
	linked := false
	_, err := j.decoder.Token()
	for err == nil && j.decoder.More() {
		key, _ := j.decoder.Token() // The syntax was checked.
		switch key {
		case "nodes":
			err = j.readList("nodes", j.addNode)
		case "links", "edges":
			linked = true
			err = j.readList("links", j.addLink)
		default:
			var value json.RawMessage
			err = j.decoder.Decode(&value)
			j.undirected = j.undirected || key == "directed" && string(value) == "false"
		}
	}
	if err == nil && !linked {
		return j.file.Errorf(0, `the JSON has no list of "links" or "edges"; %s`, nodeLinkCure)
	}
	return err
}

func (j *nodeLink) readList(name string, add func(line int, entry jsonObject) error) error {
	opening, _ := j.decoder.Token() // The syntax was checked.
	valid := opening == json.Delim('[')
	entry := jsonObject{}
	for valid && j.decoder.More() {
		clear(entry)
		valid = j.decoder.Decode(&entry) == nil
		if !valid {
			break
		}
		if err := add(j.lineAt(j.decoder.InputOffset()), entry); err != nil {
			return err
		}
	}
	if !valid {
		return j.file.Errorf(j.lineAt(j.decoder.InputOffset()), "the JSON's %s are not a list of objects; %s", name,
			nodeLinkCure)
	}
	_, err := j.decoder.Token()
	return err
}

// text returns a string's content and any other value as it is written. Null is empty.
func (o jsonObject) text(key string) string {
	raw := o[key]
	var text string
	if len(raw) == 0 || raw[0] == 'n' || raw[0] == '"' && json.Unmarshal(raw, &text) == nil {
		return text
	}
	// A tuple is a list, whose spacing depends on its depth in the file.
	return strings.Join(strings.Fields(string(raw)), "")
}

func (j *nodeLink) addNode(line int, node jsonObject) error {
	var values []namedValue
	for _, key := range slices.Sorted(maps.Keys(node)) {
		values = append(values, namedValue{key, node.text(key)})
	}
	if _, identified := node["id"]; identified {
		return j.list(line, node.text("id"), "", values...)
	}
	name := cmp.Or(node.text("name"), node.text("label"))
	if name == "" {
		return j.file.Errorf(line, `a node in the JSON has no "id" or "name"; %s`, nodeLinkCure)
	}
	j.byPosition = true
	return j.list(line, strconv.Itoa(len(j.declared)), name, values...)
}

func (j *nodeLink) addLink(line int, link jsonObject) error {
	source := cmp.Or(link.text("source"), link.text("from"))
	target := cmp.Or(link.text("target"), link.text("to"))
	for _, key := range slices.Sorted(maps.Keys(link)) {
		if !slices.Contains([]string{"source", "target", "from", "to"}, key) {
			j.setAttribute(line, key, link.text(key))
		}
	}
	return j.connect(line, source, target, false)
}
