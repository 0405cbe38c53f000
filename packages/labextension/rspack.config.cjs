// Added to the JupyterLab builder's configuration, so that it compiles src itself. Types are checked apart, by tsc.
const { createRequire } = require("node:module");

const { SwcJsMinimizerRspackPlugin } = createRequire(require.resolve("@jupyter/builder/package.json"))("@rspack/core");

// By default the minifier moves a function that has one caller into that caller, where it is made afresh at each call.
// Loops over samples then run several times slower.
const compress = { inline: 0, reduce_funcs: false, reduce_vars: false };

module.exports = {
  resolve: { extensionAlias: { ".js": [".js", ".ts", ".tsx"] } },
  module: {
    rules: [
      {
        test: /\.tsx?$/,
        loader: "builtin:swc-loader",
        type: "javascript/auto",
        options: { jsc: { parser: { syntax: "typescript", tsx: true }, target: "es2022" } },
      },
      { resourceQuery: /raw/, type: "asset/source" },
    ],
  },
  optimization: { minimizer: [new SwcJsMinimizerRspackPlugin({ minimizerOptions: { compress } })] },
  performance: false,
};
