// The threads on which `smoothFile` reads and smooths blocks.
import { serveBlocks } from "./blocks/serve-blocks.js";
import "./node.js";

serveBlocks();
