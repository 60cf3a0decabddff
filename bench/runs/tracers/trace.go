// Copied into every package. Each function starts with traceCall, which appends it and its caller's line to TRACE_FILE.
package tracer

import (
	traceFmt "fmt"
	traceOS "os"
	traceRuntime "runtime"
	traceSync "sync"
)

var tracedCalls traceSync.Map

func traceCall(callee string) {
	var caller [1]uintptr
	traceRuntime.Callers(3, caller[:])
	if _, isKnown := tracedCalls.LoadOrStore([2]any{callee, caller}, true); isKnown {
		return
	}
	frame, _ := traceRuntime.CallersFrames(caller[:]).Next()
	trace, _ := traceOS.OpenFile(traceOS.Getenv("TRACE_FILE"), traceOS.O_APPEND|traceOS.O_WRONLY, 0)
	defer trace.Close()
	traceFmt.Fprintf(trace, "%s\t%s:%d\n", callee, frame.File, frame.Line)
}
