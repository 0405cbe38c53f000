// The parts of our pinned tslab that the kernel builds on. None is public, so their types are stated here.
import { createRequire } from "node:module";
import type TypeScript from "typescript";

export interface Diagnostic {
  code: number;
  /** Absent for the cell itself. */
  fileName?: string;
  start: { offset: number };
  end: { offset: number };
  messageText: string;
}

export interface Converted {
  /** The cell as the body of a function of `exports` and `require`. */
  output?: string;
  /** The declarations that hold once it has run. */
  declOutput?: string;
  hasToplevelAwait?: boolean;
  diagnostics: Diagnostic[];
}

/** Each candidate would replace the cell's text from `start` up to `end`. */
export interface Completion {
  start: number;
  end: number;
  candidates: string[];
}

export interface Converter {
  complete(declarations: string, source: string, position: number): Completion;
  convert(declarations: string, source: string): Converted;
  inspect(declarations: string, source: string, position: number): TypeScript.QuickInfo | undefined;
}

export interface Executor {
  interrupt(): void;
}

/** `log` is given a cell's last value, and `error` what it threw, or else a format and the parts of a type error. */
export interface ExecutorConsole {
  log(value: unknown): void;
  error(...parts: unknown[]): void;
}

export interface Message {
  header: { msg_type: string };
  content: object;
  createReply(): Message;
  signAndSend(key: string, socket: unknown): void;
}

export interface Server {
  connInfo: { key: string; transport: string; ip: string };
  iopub: unknown;
  bindSocket(socket: { bind(address: string): Promise<void> }, port: number): Promise<void>;
  handleExecute(socket: unknown, message: Message): Promise<void>;
}

export interface ExecuteRequest {
  silent?: boolean;
  store_history?: boolean;
  stop_on_error?: boolean;
}

export interface Handler {
  execCount: number;
  /** Queues a request, and gives the content of its reply. */
  handleExecute(request: ExecuteRequest, ...writers: unknown[]): Promise<object>;
  /** Runs a request whose turn has come. If the cell fails it throws, which aborts the requests behind it. */
  handleExecuteImpl(request: ExecuteRequest, ...writers: unknown[]): Promise<unknown>;
  handleComplete(request: { code: string; cursor_pos: number }): { cursor_start: number; cursor_end: number };
}

/** What cells reach through the global `__tslab__`. */
export interface CellGlobals {
  exports: Record<string, unknown>;
  require: unknown;
}

const fromTslab = createRequire(createRequire(import.meta.url).resolve("tslab"));
const COMPILER = "@tslab/typescript-for-tslab";

/** The compiler that checks cells. It is older than ours, but the same in all that is used here. */
export const ts: typeof TypeScript = fromTslab(COMPILER);

let watch: TypeScript.Watch<TypeScript.BuilderProgram> | undefined;
// tslab keeps its program to itself, and the compiler's exports cannot be replaced one by one.
(fromTslab.cache[fromTslab.resolve(COMPILER)] as NodeModule).exports = {
  ...ts,
  createWatchProgram(host: TypeScript.WatchCompilerHostOfFilesAndCompilerOptions<TypeScript.BuilderProgram>) {
    // tslab has room for one timer, and fails for good once a change in node_modules has started this second one. The
    // next cell does its work anyway.
    const { setTimeout } = host;
    host.setTimeout = (callback, ...rest) =>
      callback.name === "invalidateResolutionsOfFailedLookup" ? undefined : setTimeout?.(callback, ...rest);
    const created = ts.createWatchProgram(host);
    watch ??= created;
    return created;
  },
};

/** The cell that was last converted or inspected, and its checker. It has its `start` after a line that tslab puts first. */
export function lastCell():
  | { file: TypeScript.SourceFile; checker: TypeScript.TypeChecker; start: number }
  | undefined {
  const program = watch?.getProgram().getProgram();
  const file = program?.getSourceFiles().find(({ fileName }) => fileName.endsWith("/__tslab__.ts"));
  return program && file && { file, checker: program.getTypeChecker(), start: file.text.indexOf("\n") + 1 };
}

export const converters: { createConverter(options: unknown): Converter } = fromTslab("./converter.js");
export const executors: { createExecutor(folder: string, converters: unknown, console: ExecutorConsole): Executor } =
  fromTslab("./executor.js");
export const jupyter: {
  ZmqServer: { prototype: Server };
  JupyterHandlerImpl: { prototype: Handler };
  lastWriteDisplayData: unknown;
} = fromTslab("./jupyter.js");
export const zeromq: Record<"Publisher" | "Router", new (options?: object) => object> = fromTslab("zeromq");
export const main: { startKernel(options: { configPath: string; enableFindLocal: boolean }): void } =
  fromTslab("./main.js");
