package experiment

import (
	"reflect"
	"slices"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/uic"
)

func TestEveryFieldOfAProblemReachesSweepsAndSpecs(t *testing.T) {
	// A sweep gives the graph and Budget.Seeds apart, and labels change no result.
	apart := []string{"Graph", "Budgets", "Labels"}
	// A spec gives these as columns of its table of nodes.
	inNodeTable := []string{"Weights", "Costs", "Groups"}
	specs := map[reflect.Type]reflect.Type{
		reflect.TypeFor[Configuration](): reflect.TypeFor[configurationSpec](),
		reflect.TypeFor[Budget]():        reflect.TypeFor[budgetSpec](),
	}
	for field := range reflect.TypeFor[uic.Problem]().Fields() {
		found := slices.Contains(apart, field.Name)
		for part, spec := range specs {
			if same, has := part.FieldByName(field.Name); !has || same.Type != field.Type {
				continue
			}
			found = true
			key, has := spec.FieldByName(field.Name)
			_, isNodeFile := reflect.TypeFor[datasets.NodeFiles]().FieldByName(field.Name)
			switch {
			case slices.Contains(inNodeTable, field.Name):
			case !has:
				t.Errorf("add the field %s to %v", field.Name, spec)
			case key.Type == reflect.TypeFor[specPath]() && isNodeFile, key.Type.ConvertibleTo(field.Type):
			case !slices.Contains([]string{"Items", "Fixed", "Spend"}, field.Name):
				t.Errorf("%v.%s is neither copied nor a file of datasets.NodeFiles; read it in loadspec.go, and list it here", spec, field.Name)
			}
		}
		if !found {
			t.Errorf("add the field %s %v to Configuration or Budget", field.Name, field.Type)
		}
	}
}

func TestACloneOfAProblemSharesNoMapOrSlice(t *testing.T) {
	original := func() uic.Problem { return uic.Problem{Fixed: uic.Allocation{"i": {"a"}}, Allow: []string{}, Hops: 2} }
	problem := original()
	copied := cloneProblem(problem)
	if !reflect.DeepEqual(copied, problem) {
		t.Errorf("the copy is %+v", copied)
	}
	copied.Fixed["i"][0] = "b"
	copied.Fixed["j"] = nil
	if !reflect.DeepEqual(problem, original()) {
		t.Errorf("changing the copy made the original %+v", problem)
	}
}
