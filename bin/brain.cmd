@node "%~dp0..\scripts\brain.cjs" %*
