package learn

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/format/strictjson"
)

const (
	modelFormat = 1
	modelKind   = "subset-choice"
)

// modelFile is the stored form. Users keep these files, so a change needs a
// new format number and a reader for the old one.
type modelFile struct {
	Format        int            `json:"format"`
	Model         string         `json:"model"`
	Name          string         `json:"name,omitempty"`
	Checksum      string         `json:"checksum,omitempty"`
	StandIn       string         `json:"stand_in,omitempty"`
	Choices       int64          `json:"choices,omitempty"`
	Ranking       Ranking        `json:"ranking,omitempty"`
	Scale         float64        `json:"scale"`
	LogLikelihood float64        `json:"log_likelihood,omitempty"`
	Notes         []string       `json:"notes,omitempty"`
	Warnings      []string       `json:"warnings,omitempty"`
	Sizes         []storedSize   `json:"sizes,omitempty"`
	Probabilities []storedChoice `json:"probabilities"`
}

type storedSize struct {
	Size  int     `json:"size"`
	Share float64 `json:"share"`
	// LogGamma is null where γ is 0. For large choices γ itself would overflow.
	LogGamma *float64 `json:"log_gamma"`
}

type storedChoice struct {
	Items       []string `json:"items"`
	Probability float64  `json:"probability"`
}

// Save writes the model to a JSON file that every later release can Load.
func (m *Model) Save(path string) error {
	content, err := m.MarshalJSON()
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, content)
}

// Load reads a model that Save wrote.
func Load(path string) (*Model, error) {
	content, err := provenance.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var model Model
	if err := model.UnmarshalJSON(content); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &model, nil
}

// MarshalJSON returns what Save writes.
func (m *Model) MarshalJSON() ([]byte, error) {
	if len(m.orEmpty().names) == 0 {
		return nil, errEmptyModel
	}
	file := modelFile{
		Format: modelFormat, Model: modelKind, Name: m.info.Name, Checksum: m.info.Checksum, StandIn: m.info.StandIn,
		Choices: m.info.Choices, Ranking: m.info.Ranking, Scale: m.info.Scale, LogLikelihood: m.info.LogLikelihood,
		Notes: m.info.Notes, Warnings: m.info.Warnings,
	}
	for _, k := range slices.Sorted(maps.Keys(m.sizes)) {
		stored := storedSize{Size: k, Share: m.sizes[k].share}
		if logGamma := m.sizes[k].logGamma; !math.IsInf(logGamma, -1) {
			stored.LogGamma = &logGamma
		}
		file.Sizes = append(file.Sizes, stored)
	}
	for item, name := range m.names {
		file.Probabilities = append(file.Probabilities, storedChoice{[]string{name}, m.p[item]})
	}
	for _, listed := range m.listed {
		file.Probabilities = append(file.Probabilities, storedChoice{m.choice(listed.members).Items, listed.probability})
	}
	return strictjson.Marshal(file)
}

// UnmarshalJSON replaces the model by the one that MarshalJSON returned.
func (m *Model) UnmarshalJSON(content []byte) error {
	if m == nil {
		return errors.New("a nil model cannot be filled; pass new(learn.Model)")
	}
	header, err := strictjson.Keys(content, modelFormat)
	if err != nil {
		return err
	}
	if string(header["model"]) != `"`+modelKind+`"` {
		return errors.New("this is not a saved choice model; name a file that Model.Save or welmax learn --save wrote")
	}
	var file modelFile
	if err := strictjson.Unmarshal(content, &file); err != nil {
		return err
	}
	model, err := file.model()
	if err != nil {
		return fmt.Errorf("the saved model is damaged, so fit it again: %w", err)
	}
	*m = *model
	return nil
}

func (f modelFile) model() (*Model, error) {
	if f.Scale <= 0 {
		return nil, fmt.Errorf("its scale is %v", f.Scale)
	}
	choices := make([]Choice, len(f.Probabilities))
	for i, stored := range f.Probabilities {
		choices[i] = Choice{Items: stored.Items, Probability: stored.Probability}
	}
	model, err := assemble(choices, ModelInfo{
		Name: f.Name, Checksum: f.Checksum, StandIn: f.StandIn, Choices: f.Choices, Ranking: f.Ranking,
		Scale: f.Scale, LogLikelihood: f.LogLikelihood, Notes: f.Notes, Warnings: f.Warnings,
	})
	if err != nil {
		return nil, err
	}
	for _, stored := range f.Sizes {
		if _, repeated := model.sizes[stored.Size]; repeated || stored.Size < 1 || stored.Share <= 0 || stored.Share > 1 {
			return nil, fmt.Errorf("size %d is repeated, or it or its share of %v is impossible", stored.Size, stored.Share)
		}
		logGamma := math.Inf(-1)
		if stored.LogGamma != nil {
			logGamma = *stored.LogGamma
		}
		model.sizes[stored.Size] = size{stored.Share, logGamma}
	}
	return model, nil
}
