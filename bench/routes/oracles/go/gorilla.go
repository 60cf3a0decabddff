package oracle

import (
	"strings"

	"github.com/gorilla/mux"
)

func printRoutes(router *mux.Router, module string) {
	router.Walk(func(route *mux.Route, _ *mux.Router, _ []*mux.Route) error {
		if route.GetHandler() == nil {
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
		for _, method := range methods {
			printRoute(module, method, path, route.GetName(), route.GetHandler())
		}
		return nil
	})
}
