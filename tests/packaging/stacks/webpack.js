import webpack from "webpack";

const output = { path: `${import.meta.dirname}/webpacked`, filename: "page.js" };
// The hints are about the size of any asset, and the runtime is large.
webpack({ mode: "production", entry: "./page.js", output, performance: false }, (problem, stats) => {
  console.log(problem ?? stats.toString("errors-warnings"));
  process.exitCode = problem || stats.hasErrors() || stats.hasWarnings() ? 1 : 0;
});
