package rewrite

// The tables are too large for the engine, and a browser has its own.
var builtInNormalize func(form, text string) string
