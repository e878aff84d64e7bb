package choicefile

import (
	"regexp"
	"slices"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/logrows"
)

// These head the columns of discrete-choice tables, as mlogit, xlogit, Apollo and Biogeme have them.
var (
	situationNames = delimited.NamesOf("chid situation choicesituation choiceset case idcase obs observation customid " +
		"task question set")
	alternativeNames = delimited.NamesOf("alt alternative")
	optionNames      = delimited.NamesOf("mode option")
	outcomeNames     = delimited.NamesOf("chosenalt chosenalternative chosenmode choicename depvar mode selection")
	availableNames   = delimited.NamesOf("av avail available availability")
	availableWord    = regexp.MustCompile(`(?i)(^|[^a-z])av(ail|ailable|ailability)?($|[^a-z])`)
)

func namesChoice(name string) bool { return logrows.NamesChoice(name) || outcomeNames.Has(name) }

// findChoiceSets recognises a row for each alternative on offer, with a mark on the one that was chosen.
func (s *shape) findChoiceSets() bool {
	if s.Unnamed {
		return false
	}
	item := s.Of(itemRole)
	if named := s.FindNamed(alternativeNames, nil); named != layout.Absent && !s.Chosen(itemRole) {
		item = named
	} else if item == layout.Absent {
		item = s.FindNamed(optionNames, func(c layout.Column) bool { return !c.IsFlag() })
	}
	found := *s
	for _, mark := range found.possibleMarks(item) {
		if found.settleSets(mark, item) {
			*s = found
			return true
		}
	}
	return false
}

// possibleMarks returns the column that is named as the mark, or else in a table of unknown names all that could be it.
func (s *shape) possibleMarks(item int) []int {
	if s.Of(logrows.Chosen) != layout.Absent || s.Chosen(logrows.Chosen) {
		return s.Columns(logrows.Chosen)
	}
	for column, name := range s.Header {
		items := s.Cells(item)
		if column != item && namesChoice(name) && s.Column(column).Most(func(cell string) bool { return slices.Contains(items, cell) }) {
			s.namesChoice = true
			return []int{column}
		}
	}
	const maxAttributes = 64
	if isLongHeader(s.Header) || s.Breadth() > maxAttributes {
		return nil
	}
	return s.Free(layout.Column.IsFlag)
}

// settleSets looks for the columns that name the choice situations which a mark fits.
func (s *shape) settleSets(mark, item int) bool {
	named := s.namesChoice || mark == s.Of(logrows.Chosen)
	candidates, likely := s.possibleKeys(mark, item, named)
	at := slices.IndexFunc(candidates, func(keys []int) bool { return s.marksOneEach(keys, mark, item, named) })
	// Where several may be chosen, or the sample holds only a part of each set, the names must do.
	if at == layout.Absent && (!named || s.namesChoice || item == layout.Absent || likely == 0) {
		return false
	}
	keys := candidates[max(at, 0)]
	offersOnce := func(c layout.Column) bool {
		return c.Position != mark && s.countKeys(append(slices.Clip(keys), c.Position)...) == len(s.Sample)
	}
	sure := named && item != layout.Absent && (offersOnce(s.Column(item)) || keys[0] == s.Of(basketRole))
	if item == layout.Absent {
		items := s.Free(func(c layout.Column) bool { return offersOnce(c) && (named || !c.IsFlag()) })
		if items == nil {
			return false
		}
		item = slices.MinFunc(items, func(a, b int) int { return s.Column(a).Distinct() - s.Column(b).Distinct() })
	}
	if !slices.Equal(keys, s.Columns(basketRole)) {
		s.Assign(basketRole, keys...)
	}
	s.Assign(itemRole, item)
	s.Assign(logrows.Chosen, mark)
	if !sure {
		s.Warnf("rows were read as alternatives on offer, with the choice situation in %s, the alternative in %s and the mark "+
			"in %s%s; pass --columns '%s,%s,%s' to confirm or change that",
			s.Title(keys...), s.Title(item), s.Title(mark), s.Listing(), s.Paste(keys...), s.Paste(item), s.Paste(mark))
	}
	return true
}

// possibleKeys lists the columns that could name a situation: first the likely ones, by their names,
// then the rest, and then pairs, as of a respondent and the number of a question.
func (s *shape) possibleKeys(mark, item int, withPairs bool) (keys [][]int, likely int) {
	if s.Chosen(basketRole) && s.Of(basketRole) != layout.Absent {
		return [][]int{s.Columns(basketRole)}, 1
	}
	var columns []int
	add := func(more ...int) {
		for _, column := range more {
			if column != layout.Absent && column != mark && column != item && !slices.Contains(columns, column) {
				columns = append(columns, column)
				keys = append(keys, []int{column})
			}
		}
	}
	add(s.Of(basketRole), s.FindNamed(situationNames, nil), s.FindNamed(slices.Concat(personNames, respondentNames), nil))
	likely = len(columns)
	add(s.Free(nil)...)
	for first := 0; withPairs && first < min(max(likely, 1), len(columns)); first++ {
		for _, second := range columns[first+1:] {
			keys = append(keys, []int{columns[first], second})
		}
	}
	return keys, likely
}

var respondentNames = delimited.NamesOf("individual respondent resp subject")

// marksOneEach reports whether the rows of each key are several, and one of them has the mark.
func (s *shape) marksOneEach(keys []int, mark, item int, named bool) bool {
	marked := map[string]bool{}
	chosen := 0
	for _, row := range s.Sample {
		key := layout.Key(row, keys)
		yes, _ := delimited.Truth(row.Field(mark))
		if s.namesChoice {
			yes = row.Field(mark) == row.Field(item)
		}
		if yes && marked[key] {
			return false
		} else if yes {
			chosen++
		}
		marked[key] = marked[key] || yes
	}
	// Fewer sets fit a column of unknown name by chance. The sample may end within the last.
	const minUnnamedSets = 5
	return 2*chosen <= len(s.Sample)+1 && 2*len(marked) <= len(s.Sample)+1 && chosen > 0 &&
		10*(chosen+1) >= 9*len(marked) && (named || chosen >= minUnnamedSets)
}

// findChoiceColumn recognises a wide table: one row for each choice, which one column names, beside attributes.
func (s *shape) findChoiceColumn() bool {
	choice := slices.IndexFunc(s.Header, logrows.NamesChoice)
	if choice == layout.Absent {
		choice = outcomeNames.Find(s.Header)
	}
	if choice == layout.Absent || s.Of(itemRole) != layout.Absent || s.Breadth() < 2 || s.Chosen(basketRole) || !s.fillsHeader() {
		return false
	}
	// Beside a basket's name it may be an item, and among flags an item's own column.
	isFlag := s.Column(choice).IsFlag()
	attributes := s.Free(func(c layout.Column) bool { return !isKeyName(c.Name) && !c.IsFlag() })
	if basket := s.Of(basketRole); basket != choice && s.Breadth() == 2 && s.Column(basket).Repeats() || isFlag && attributes == nil {
		return false
	}
	for _, role := range []string{basketRole, quantityRole, availableRole, logrows.Chosen, logrows.Event, logrows.Returns} {
		s.Settle(role)
	}
	s.Assign(itemRole, choice)
	if isFlag || alternativeNames.In(s.Header) {
		s.Warnf("each row was read as one choice, named by %s, but that could mark one of several rows on offer%s; "+
			"pass --columns SITUATION,ALTERNATIVE,MARK, or --columns %s to confirm", s.Title(choice), s.Listing(), s.Paste(choice))
	}
	return true
}

// doubtUnusedChoice warns of a column that is named as the choice and plays no role.
func (s *shape) doubtUnusedChoice() {
	unused := s.First(func(c layout.Column) bool {
		return logrows.NamesChoice(c.Name) && !s.Filters(c.Position) && c.Distinct() > 1
	})
	if len(unused) > 0 && !s.Chosen(itemRole) && !s.Chosen(logrows.Chosen) && !s.offers {
		s.Warnf("the items were taken from %s, and %s was not read; pass --columns %s if that holds the choices, "+
			"--where %[3]s=VALUE if it marks them, or --columns item=%s to confirm",
			s.Title(s.Of(itemRole)), s.Title(unused...), s.Paste(unused...), s.Paste(s.Of(itemRole)))
	}
}

// availabilities returns the columns in which a table of one choice a row says what was on offer.
func (s *shape) availabilities() []int {
	if s.Of(basketRole) != layout.Absent {
		return nil
	}
	return s.Free(func(c layout.Column) bool { return availableWord.MatchString(c.Name) && c.IsFlag() })
}
