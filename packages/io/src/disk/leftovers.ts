// Clears up after writes that were interrupted.
import type { ChildProcess } from "node:child_process";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { dirname, join, resolve } from "node:path";
import { crc32 } from "../bytes/crc32.js";
import { load } from "./load.js";
import { systemCode } from "./paths.js";

/** A draft's name holds its writer's process and machine. ".old" holds a folder that is being replaced. */
const DRAFT = /^\.nanvolve-(\d+)-(?:([\da-z]+)-)?[\da-z]*\.(tmp|old)$/;

/** Whether a process on another machine still runs cannot be told, so its draft is kept until it is this old. */
const FOREIGN_MS = 24 * 3600 * 1000;

/** A smaller draft is there too briefly to be worth a process that watches it. */
const WATCHED_BYTES = 2 ** 24;

/** A folder of more files than this is listed once a minute at most. */
const CROWD = 1000;
let crowded = { folder: "", until: 0 };

const machine = () => crc32(new TextEncoder().encode(hostname())).toString(36);

const random = () => Math.random().toString(36).slice(2);

/** What the names of this thread's drafts start with. */
let prefix: string | undefined;

function stemIn(folder: string): string {
  prefix ??= `.nanvolve-${process.pid}-${machine()}-${random()}`;
  return resolve(folder, prefix);
}

export const draftPath = (folder: string, ending: "tmp" | "old") => `${stemIn(folder)}${random()}.${ending}`;

/** The shells that watch over folders, and the number of drafts in each. */
const watchers = new Map<string, { shell?: ChildProcess; drafts: number }>();

/**
 * Gives the function that removes a draft. Ctrl-C or a kill ends a process in the middle of its code, so for a large draft a
 * shell waits on a pipe, which closes when this process ends, and then removes it. Starting one takes as long as writing 20 MB,
 * so it stays until another folder needs one.
 */
export function watchOver(draft: string, expectedBytes: number): () => void {
  let watcher = expectedBytes >= WATCHED_BYTES && process.platform !== "win32" ? watcherOf(dirname(draft)) : undefined;
  if (watcher) watcher.drafts++;
  return () => {
    fs.rmSync(draft, { recursive: true, force: true });
    if (watcher) watcher.drafts--;
    watcher = undefined;
  };
}

function watcherOf(folder: string) {
  for (const [other, { shell, drafts }] of watchers) {
    if (other === folder || drafts > 0) continue;
    // It is killed first, since the pipe's closing would set it to work. Node itself would close that only after a loop of writes.
    shell?.kill("SIGKILL");
    shell?.stdin?.destroy();
    watchers.delete(other);
  }
  if (!watchers.has(folder)) watchers.set(folder, { shell: startWatcher(folder), drafts: 0 });
  return watchers.get(folder);
}

function startWatcher(folder: string): ChildProcess | undefined {
  try {
    const { spawn } = load("node:child_process") as typeof import("node:child_process");
    const args = ["-c", 'read -r line; rm -rf -- "$0"*.tmp', stemIn(folder)];
    const shell = spawn("/bin/sh", args, { cwd: "/", detached: true, stdio: ["pipe", "ignore", "ignore"] });
    shell.on("error", () => {}).unref();
    (shell.stdin as unknown as import("node:net").Socket).unref();
    return shell;
  } catch {
    // The next write to this folder clears up instead.
    return undefined;
  }
}

/** Removes the drafts in a folder whose writers have gone. */
export function sweep(folder: string): void {
  if (crowded.folder === folder && Date.now() < crowded.until) return;
  attempt(() => {
    const names = fs.readdirSync(folder);
    if (names.length > CROWD) crowded = { folder, until: Date.now() + 60_000 };
    for (const name of names) attempt(() => clear(folder, name));
  });
}

function clear(folder: string, name: string): void {
  const [, pid, writer = machine(), ending] = DRAFT.exec(name) ?? [];
  if (!pid) return;
  const path = join(folder, name);
  const stats = fs.lstatSync(path);
  if (writer === machine() ? isRunning(Number(pid)) : Date.now() - stats.mtimeMs < FOREIGN_MS) return;
  for (const old of ending === "old" && stats.isDirectory() ? fs.readdirSync(path) : [])
    if (!fs.existsSync(join(folder, old))) fs.renameSync(join(path, old), join(folder, old));
  fs.rmSync(path, { recursive: true, force: true });
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) !== "ESRCH";
  }
}

/** What cannot be cleared, such as another user's draft, is no reason to refuse a write. */
export function attempt(action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!systemCode(error)) throw error;
  }
}
