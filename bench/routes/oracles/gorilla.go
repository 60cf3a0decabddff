//go:build ignore

// Copy this beside the code that makes the router, as a test file of that package and without the line above, and call
// printRoutes from a test.
package oracle

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"runtime"
	"strings"

	"github.com/gorilla/mux"
)

func printRoutes(router *mux.Router, module string) {
	router.Walk(func(route *mux.Route, _ *mux.Router, _ []*mux.Route) error {
		handler := reflect.ValueOf(route.GetHandler())
		if !handler.IsValid() {
			return nil
		}
		path, _ := route.GetPathTemplate()
		if pattern, _ := route.GetPathRegexp(); !strings.HasSuffix(pattern, "$") {
			path = strings.TrimSuffix(path, "/") + "/*"
		}
		methods, err := route.GetMethods()
		if err != nil {
			methods = []string{"ANY"}
		}
		row := map[string]any{"path": path, "file": nil, "name": nil, "routeName": route.GetName()}
		// The file of a method's value is not recorded, so a handler is known by its package and its name.
		if handler.Kind() == reflect.Func {
			name := strings.TrimSuffix(runtime.FuncForPC(handler.Pointer()).Name(), "-fm")
			if rest, isOwn := strings.CutPrefix(name, module+"/"); isOwn {
				row["file"] = rest[:strings.Index(rest, ".")] + "/"
				if last := rest[strings.LastIndex(rest, ".")+1:]; !regexp.MustCompile(`^func\d+$`).MatchString(last) {
					row["name"] = last
				}
			}
		}
		for _, method := range methods {
			row["method"] = method
			line, _ := json.Marshal(row)
			fmt.Println("ROUTE", string(line))
		}
		return nil
	})
}
