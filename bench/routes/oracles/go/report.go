// Put this and one of the files beside it into the package that makes the router, as `go build -overlay` can, and call
// printRoutes with that router.
package oracle

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"strings"
)

// The file of a method's value is not recorded, so a handler is known by its package and its name.
func printRoute(module, method, path, routeName string, handler any) {
	row := map[string]any{"method": method, "path": path, "file": nil, "name": nil, "routeName": routeName}
	if value := reflect.ValueOf(handler); value.Kind() == reflect.Func {
		name := strings.TrimSuffix(runtime.FuncForPC(value.Pointer()).Name(), "-fm")
		if rest, isOwn := strings.CutPrefix(strings.Replace(name, "main.", module+"/.", 1), module+"/"); isOwn {
			row["file"] = filepath.Clean(rest[:strings.Index(rest, ".")]) + "/"
			if last := rest[strings.LastIndex(rest, ".")+1:]; !regexp.MustCompile(`^(func)?\d+$`).MatchString(last) {
				row["name"] = last
			}
		}
	}
	line, _ := json.Marshal(row)
	fmt.Println("ROUTE", string(line))
}
