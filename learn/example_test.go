package learn_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"

	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic/graph"
)

func Example() {
	choices, err := learn.NewLog([][]string{{"tea"}, {"tea"}, {"coffee"}, {"cake"}, {"tea", "cake"}, {"tea", "cake"},
		{"coffee", "cake"}})
	if err != nil {
		log.Fatal(err)
	}
	model, err := learn.Fit(choices, &learn.Settings{Corrections: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, pair := range model.Complementary(1) {
		fmt.Printf("%v: probability %.2f, utility %.2f\n", pair.Items, pair.Probability, pair.Utility)
	}
	// Output: [cake tea]: probability 0.67, utility 8.80
}

// cafe returns a log of 1,000 orders.
func cafe() *learn.Log {
	return must(learn.NewLog(slices.Concat(
		slices.Repeat([][]string{{"tea"}}, 400),
		slices.Repeat([][]string{{"coffee"}}, 300),
		slices.Repeat([][]string{{"cake"}}, 100),
		slices.Repeat([][]string{{"tea", "cake"}}, 150),
		slices.Repeat([][]string{{"coffee", "cake"}}, 50),
	)))
}

func ExampleFit() {
	model := must(learn.Fit(cafe(), &learn.Settings{Corrections: 1}))
	// These items are ready for a uic.Problem.
	items := must(model.Items("tea", "coffee"))
	for _, item := range items.List() {
		fmt.Printf("%s has the utility %.2f\n", item.Name, item.Utility)
	}
	// Output:
	// tea has the utility 8.40
	// coffee has the utility 8.27
}

func ExampleBootstrap() {
	settings := &learn.BootstrapSettings{Fit: learn.Settings{Corrections: 1}}
	uncertainty := must(learn.Bootstrap(context.Background(), cafe(), []string{"tea"}, settings))
	tea := uncertainty.Utilities[0]
	fmt.Printf("%.1f, between %.1f and %.1f\n", tea.Estimate, tea.Low, tea.High)
	// Output: 8.4, between 8.3 and 8.5
}

func ExampleFromProbabilities() {
	model := must(learn.FromProbabilities([]learn.Choice{
		{Items: []string{"tea"}, Probability: 0.3},
		{Items: []string{"cake"}, Probability: 0.2},
	}, nil))
	fmt.Printf("%.2f\n", must(model.Choice("tea")).Utility)
	// Output: 8.01
}

func ExampleModel_Likelihood() {
	training, heldOut, err := cafe().Split(0.2, 1)
	if err != nil {
		log.Fatal(err)
	}
	plain := must(learn.Fit(training, &learn.Settings{Corrections: learn.NoCorrections}))
	corrected := must(learn.Fit(training, &learn.Settings{Corrections: 1}))
	gain := must(corrected.Likelihood(heldOut)).Log - must(plain.Likelihood(heldOut)).Log
	fmt.Println("a correction predicts better:", gain > 0)
	// Output: a correction predicts better: true
}

// Fifty users each have one follower, who takes up one in five of their items a day later.
func ExampleFitInfluence() {
	var arcs []graph.Arc
	for user := range 50 {
		arcs = append(arcs, graph.Arc{From: fmt.Sprint("user ", user), To: fmt.Sprint("follower ", user)})
	}
	random := rand.New(rand.NewPCG(1, 1))
	var adoptions []learn.Adoption
	for number := range 1000 {
		item := fmt.Sprint("item ", number)
		for _, at := range random.Perm(len(arcs))[:5] {
			day := float64(random.IntN(30))
			adoptions = append(adoptions, learn.Adoption{User: arcs[at].From, Item: item, Time: day})
			if random.Float64() < 0.2 {
				adoptions = append(adoptions, learn.Adoption{User: arcs[at].To, Item: item, Time: day + 1})
			}
		}
	}
	network := must(graph.New(arcs, nil))
	fit := must(learn.FitInfluence(context.Background(), network, must(learn.NewAdoptionLog(adoptions)), nil))
	// fit.Graph is ready for a uic.Problem.
	fmt.Printf("%s model, mean probability %.1f\n", fit.Chosen, fit.Graph.MeanProbability())
	fmt.Println("the order of adoptions shows influence:", fit.Shuffle.Detected)
	// Output:
	// constant model, mean probability 0.2
	// the order of adoptions shows influence: true
}

// Half the users mostly drink tea, and the others mostly coffee.
func ExampleFitTastes() {
	var choices []learn.UserChoice
	for user := range 40 {
		drinks := []string{"tea", "coffee"}
		for order := range 10 {
			drink := drinks[user%2]
			if order == 0 {
				drink = drinks[1-user%2]
			}
			choices = append(choices, learn.UserChoice{User: fmt.Sprint(user), Items: []string{drink}})
		}
	}
	settings := &learn.TasteSettings{Fit: learn.Settings{Scale: 4}}
	tastes := must(learn.FitTastes(context.Background(), must(learn.NewUserLog(choices)), []string{"tea", "coffee"}, settings))
	fmt.Printf("user %s has the utilities %.0f\n", tastes.Users[0], tastes.Utilities[0])
	fmt.Println("the shares of users who decline each:", tastes.Declining(tastes.Scale))
	// Output:
	// user 0 has the utilities [1 -1]
	// the shares of users who decline each: [0.5 0.5]
}
