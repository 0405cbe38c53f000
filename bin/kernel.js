// The kernel that the kernelspec starts. Usage: node kernel.js CONNECTION_FILE
import { startKernel } from "../dist/kernel.js";

startKernel(process.argv[2]);
