//go:build releases

package releases_test

import (
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

func TestNoExportedNameOfPackageWebhookIsGone(t *testing.T) {
	t.Parallel()
	_, source := firstRelease(t)
	wantKept(t, "API of package webhook", exportsOf(t, filepath.Join(source, "webhook")), exportsOf(t, filepath.Join(repository, "webhook")))
}

// exportsOf lists a package's exported names, fields and methods, each with its type.
func exportsOf(t testing.TB, folder string) names {
	positions := token.NewFileSet()
	var files []*ast.File
	for _, name := range rig.Must(build.ImportDir(folder, 0))(t).GoFiles {
		files = append(files, rig.Must(parser.ParseFile(positions, filepath.Join(folder, name), nil, 0))(t))
	}
	config := types.Config{Importer: importer.Default()}
	scope := rig.Must(config.Check(filepath.Base(folder), positions, files, nil))(t).Scope()
	found := names{}
	for _, name := range slices.DeleteFunc(scope.Names(), func(name string) bool { return !token.IsExported(name) }) {
		object := scope.Lookup(name)
		found.add(name, typeOf(object))
		if _, isType := object.(*types.TypeName); !isType {
			continue
		}
		for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
			if method.Obj().Exported() {
				found.add(name+"."+method.Obj().Name(), typeOf(method.Obj()))
			}
		}
		if fields, isStruct := object.Type().Underlying().(*types.Struct); isStruct {
			for field := range fields.Fields() {
				if field.Exported() {
					found.add(name+"."+field.Name(), typeOf(field))
				}
			}
		}
	}
	return found
}

// typeOf leaves out the names of a function's parameters, which no caller depends on.
func typeOf(object types.Object) string {
	signature, isFunction := object.Type().(*types.Signature)
	if !isFunction {
		return object.Type().String()
	}
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var variables []*types.Var
		for variable := range tuple.Variables() {
			variables = append(variables, types.NewParam(token.NoPos, nil, "", variable.Type()))
		}
		return types.NewTuple(variables...)
	}
	return types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic()).String()
}
