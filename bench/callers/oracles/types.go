// Asks go/types what the files of one module define, and what each name in them means.
package main

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"path"
	"regexp"
	"strings"
)

type record = map[string]any

var (
	root        = os.Args[1]
	fset        = token.NewFileSet()
	standard    = importer.ForCompiler(fset, "source", nil)
	sources     = map[string][]*ast.File{}
	packages    = map[string]*types.Package{}
	info        = types.Info{Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}}
	definitions = []record{}
	occurrences = []record{}
)

type moduleImporter struct{}

// Errors are passed over: what comes from a dependency that is not installed has no type, and is not judged.
func (moduleImporter) Import(name string) (*types.Package, error) {
	if sources[name] == nil && !strings.Contains(name, ".") {
		return standard.Import(name)
	}
	if _, isBegun := packages[name]; !isBegun && sources[name] != nil {
		packages[name] = nil
		config := types.Config{Importer: moduleImporter{}, Error: func(error) {}, FakeImportC: true}
		packages[name], _ = config.Check(name, fset, sources[name], &info)
	}
	if packages[name] == nil {
		return nil, fmt.Errorf("no package %s", name)
	}
	return packages[name], nil
}

func placeOf(name *ast.Ident) record {
	at := fset.Position(name.Pos())
	return record{"name": name.Name, "path": strings.TrimPrefix(at.Filename, root+"/"), "line": at.Line, "column": at.Column}
}

func define(kind string, names ...*ast.Ident) {
	for _, name := range names {
		if name.Name != "_" && name.Name != "init" {
			definition := placeOf(name)
			definition["id"], definition["kind"] = fmt.Sprint(name.Pos()), kind
			definitions = append(definitions, definition)
		}
	}
}

func collect(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.FuncDecl:
		define("function", node.Name)
	case *ast.ValueSpec:
		define("field", node.Names...)
	case *ast.TypeSpec:
		define("type", node.Name)
		return true
	case *ast.StructType:
		for _, field := range node.Fields.List {
			define("field", field.Names...)
		}
	case *ast.InterfaceType:
		for _, method := range node.Methods.List {
			define("function", method.Names...)
		}
	case *ast.File, *ast.GenDecl:
		return true
	}
	return false
}

func main() {
	build.Default.CgoEnabled = false
	goMod, _ := os.ReadFile(path.Join(root, "go.mod"))
	module := string(regexp.MustCompile(`module (\S+)`).FindSubmatch(goMod)[1])
	input, _ := io.ReadAll(os.Stdin)
	for _, file := range strings.Split(string(input), "\n") {
		isBuilt, _ := build.Default.MatchFile(path.Join(root, path.Dir(file)), path.Base(file))
		tree, err := parser.ParseFile(fset, path.Join(root, file), nil, 0)
		if !isBuilt || err != nil {
			continue
		}
		name := path.Join(module, path.Dir(file))
		if strings.HasSuffix(tree.Name.Name, "_test") {
			name += "_test"
		}
		sources[name] = append(sources[name], tree)
		ast.Inspect(tree, collect)
	}
	for name := range sources {
		moduleImporter{}.Import(name)
	}
	for role, objects := range map[string]map[*ast.Ident]types.Object{"optional": info.Defs, "use": info.Uses} {
		for name, object := range objects {
			if object != nil {
				occurrence := placeOf(name)
				occurrence["targets"], occurrence["role"] = []string{fmt.Sprint(object.Pos())}, role
				occurrences = append(occurrences, occurrence)
			}
		}
	}
	json.NewEncoder(os.Stdout).Encode(record{"definitions": definitions, "occurrences": occurrences})
}
