// Vite's development server moves a package's .js entry into its own cache,
// away from the engine. It leaves an entry with this extension where it is.
export * from "./site/signwright.js";
