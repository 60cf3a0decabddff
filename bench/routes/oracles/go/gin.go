package oracle

import "github.com/gin-gonic/gin"

func printRoutes(router *gin.Engine, module string) {
	for _, route := range router.Routes() {
		printRoute(module, route.Method, route.Path, "", route.HandlerFunc)
	}
}
