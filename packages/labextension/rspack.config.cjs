// Added to the JupyterLab builder's configuration, so that it compiles src itself. Types are checked apart, by tsc.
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
    ],
  },
  performance: false,
};
