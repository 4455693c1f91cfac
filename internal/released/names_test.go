package released

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/fairtail/fairtail/internal/testenv"
)

func TestReleasedGoNamesKeepTheirTypes(t *testing.T) {
	const path = "testdata/names.txt"
	testenv.Program(t, "go")
	all, err := packages.Load(&packages.Config{Mode: packages.NeedName, Dir: "../.."}, "./...")
	testenv.Must(t, err)
	var importable []string
	for _, p := range all {
		if p.Name != "main" && !slices.Contains(strings.Split(p.PkgPath, "/"), "internal") {
			importable = append(importable, p.PkgPath)
		}
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedTypes, Dir: "../.."}, importable...)
	testenv.Must(t, err)
	var public []*types.Package
	for _, p := range loaded {
		if len(p.Errors) > 0 {
			t.Fatal(p.Errors)
		}
		public = append(public, p.Types)
	}
	slices.SortFunc(public, func(a, b *types.Package) int { return strings.Compare(a.Path(), b.Path()) })
	Keeps(t, path, describe(public, Lines(t, path)))
}

// library is made-up packages, by their paths.
type library map[string]*types.Package

func (l library) Import(path string) (*types.Package, error) { return l[path], nil }

// check returns the package "front". It may import "back".
func check(t *testing.T, back, front string) []*types.Package {
	t.Helper()
	files, known := token.NewFileSet(), library{}
	for _, p := range []struct{ name, source string }{{"back", back}, {"front", front}} {
		file, err := parser.ParseFile(files, p.name+".go", "package "+p.name+";"+p.source, 0)
		testenv.Must(t, err)
		config := types.Config{Importer: known}
		known[module+p.name], err = config.Check(module+p.name, files, []*ast.File{file}, nil)
		testenv.Must(t, err)
	}
	return []*types.Package{known[module+"front"]}
}

func TestTheGuardSeesThroughAliases(t *testing.T) {
	const (
		declarations = `
			type Flow struct{ Name string; inner }
			type inner struct{ Rate float64 }
			func (f Flow) Next(n int) *Flow { return nil }
			type Box[T any] struct{ In T }
			type Sink interface{ Put(Flow) }
			const Most = 64;`
		aliases = `import "` + module + `back"
			type (Flow = back.Flow; Box[T any] = back.Box[T]; Sink = back.Sink)
			const Most = back.Most;`
		function = `func Run(flows ...Flow) Box[Flow] { return Box[Flow]{} }`
	)
	promised := describe(check(t, "", declarations+function), nil)
	for _, c := range []struct{ from, to, gone string }{
		{"", "", ""},
		{"n int", "count int", ""},
		{"Name string", "Name string; Added int", ""},
		{"Name string", "Title string", "field front.Flow.Name string"},
		{"Rate float64", "Rate float32", "promoted front.Flow.Rate float64"},
		{"Name string", "Name string; Rate int", "promoted front.Flow.Rate float64"},
		{"Name string", "Name string; list []int", "comparable front.Flow"},
		{"f Flow", "f *Flow", "method (front.Flow).Next(int) (*front.Flow)"},
		{"In T", "In *T", "field front.Box.In T0"},
		{"Put(Flow)", "Put(Flow); Close()", "type front.Sink interface{Put(front.Flow)}"},
		{"= 64", "= 65", "const front.Most untyped int = 64"},
	} {
		moved := check(t, strings.Replace(declarations, c.from, c.to, 1), aliases+function)
		if gone := strings.Join(Without(promised, describe(moved, promised)), "; "); gone != c.gone {
			t.Errorf("with %q for %q, %q is gone; want %q", c.to, c.from, gone, c.gone)
		}
	}
}
