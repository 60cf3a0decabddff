package oracle

import (
	"strings"

	"github.com/go-chi/chi/v5"
)

func printRoutes(router chi.Routes, module string) {
	printBelow("", router, module)
}

// chi.Walk would list a route for any method once for each.
func printBelow(prefix string, router chi.Routes, module string) {
	for _, route := range router.Routes() {
		if route.SubRoutes != nil {
			printBelow(prefix+strings.TrimSuffix(route.Pattern, "/*"), route.SubRoutes, module)
			continue
		}
		path := prefix + route.Pattern
		if route.Pattern == "/" && prefix != "" {
			path = prefix
		}
		for method, handler := range route.Handlers {
			if _, takesAny := route.Handlers["*"]; takesAny && method != "*" {
				continue
			}
			if chain, isChain := handler.(*chi.ChainHandler); isChain {
				handler = chain.Endpoint
			}
			printRoute(module, strings.Replace(method, "*", "ANY", 1), path, "", handler)
		}
	}
}
