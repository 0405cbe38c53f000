export * from "@nanvolve/core";
export * from "@nanvolve/display";
export * from "@nanvolve/io";
