import * as nanvolve from "nanvolve";
import mainJob from "./main-job.cjs";

await mainJob(nanvolve);
