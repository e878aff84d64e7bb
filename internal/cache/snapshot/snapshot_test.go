package snapshot

import (
	"bytes"
	"math"
	"reflect"
	"testing"
)

type node struct {
	name    string
	weights []float64
	empty   []string
	byName  map[string][2]int8
	next    *node
	extra   any
}

func sample() *node {
	n := &node{
		name: "a\xff", weights: []float64{0.1, math.Inf(-1)}, empty: []string{},
		byName: map[string][2]int8{"x": {1, -2}, "y": {}, "z": {3, 4}}, extra: int16(7),
	}
	n.next = &node{next: n}
	return n
}

func encoded(t *testing.T, value any) []byte {
	t.Helper()
	var content bytes.Buffer
	if err := (&Encoder{To: &content}).Encode(reflect.ValueOf(value)); err != nil {
		t.Fatal(err)
	}
	return content.Bytes()
}

func decoded(content []byte) (*node, error) {
	var n *node
	decoder := Decoder{From: content}
	decoder.Allow(int16(0))
	err := decoder.Decode(reflect.ValueOf(&n).Elem())
	return n, err
}

func TestAValueComesBackExactlyAndACutOneNotAtAll(t *testing.T) {
	content := encoded(t, sample())
	got, err := decoded(content)
	if err != nil || !reflect.DeepEqual(got, sample()) || got.next.next != got {
		t.Fatalf("got %+v, %v", got, err)
	}
	for length := range content {
		if _, err := decoded(content[:length]); err == nil {
			t.Errorf("the first %d of %d bytes were accepted", length, len(content))
		}
	}
}

func TestEqualValuesAndNoOthersGiveEqualBytes(t *testing.T) {
	original := encoded(t, sample())
	for range 20 {
		if !bytes.Equal(encoded(t, sample()), original) {
			t.Fatal("the same value gave other bytes")
		}
	}
	for i, change := range []func(*node){
		func(n *node) { n.name = "a" },
		func(n *node) { n.weights[0] = math.Nextafter(0.1, 1) },
		func(n *node) { n.empty = nil },
		func(n *node) { n.byName["y"] = [2]int8{0, 1} },
		func(n *node) { n.next.next = n.next },
		func(n *node) { n.extra = uint16(7) },
	} {
		n := sample()
		change(n)
		if bytes.Equal(encoded(t, n), original) {
			t.Errorf("change %d went unseen", i)
		}
	}
}

func TestWhatHasNoContentIsRefused(t *testing.T) {
	for _, value := range []any{func() {}, make(chan int), uintptr(1), map[*int]int{new(int): 1}} {
		if err := (&Encoder{To: new(bytes.Buffer)}).Encode(reflect.ValueOf(node{extra: value})); err == nil {
			t.Errorf("a %T was written", value)
		}
	}
	if _, err := decoded(encoded(t, &node{extra: "a type that is not allowed"})); err == nil {
		t.Error("an unknown type was read")
	}
}
