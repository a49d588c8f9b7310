/** Node.js's modules, asked for in a way that an app's bundler neither resolves nor analyses. */

export const builtin: NodeJS.Process["getBuiltinModule"] = (name: string) => {
  if (!process.getBuiltinModule)
    throw new Error(`Fingerpost needs Node.js 20.19, 22.12 or later, not ${process.version}.`);
  return process.getBuiltinModule(name) as never;
};
