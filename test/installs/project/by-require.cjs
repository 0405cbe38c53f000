require("./main-job.cjs")(require("nanvolve"));
