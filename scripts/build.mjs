// Compiles the SIMD kernels to WebAssembly, then the library to dist/. It does nothing if no source has changed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const kernelSource = "src/linalg/assembly/kernels.ts";
const kernelModule = "src/linalg/kernel-binary.ts";
const stampFile = "dist/.built";
const lockFile = "dist/.building";

/** A module that imports shared memory cannot use ordinary memory, so the kernels are built once for each. */
async function compileKernels(extraFlags) {
  const asc = await import("assemblyscript/asc");
  const flags = ["-O3", "--runtime", "stub", "--noAssert", "--importMemory", "--enable", "simd", ...extraFlags];
  let binary;
  const { error, stderr } = await asc.main([kernelSource, "--outFile", "kernels.wasm", ...flags], {
    writeFile: (_name, contents) => {
      binary = contents;
    },
  });
  if (error) throw new Error(`${kernelSource} does not compile:\n${stderr}`);
  return Buffer.from(binary).toString("base64");
}

async function buildKernels() {
  const folder = dirname(kernelSource);
  const lastEdit = Math.max(...readdirSync(folder).map((name) => statSync(join(folder, name)).mtimeMs));
  if (existsSync(kernelModule) && statSync(kernelModule).mtimeMs >= lastEdit) return;
  const ordinary = await compileKernels([]);
  const shared = await compileKernels(["--enable", "threads", "--sharedMemory", "--maximumMemory", "65536"]);
  writeFileSync(
    `${kernelModule}.partial`,
    `// Generated from ${kernelSource} by the build.\n` +
      `export const ordinaryBinary: string = "${ordinary}";\nexport const sharedBinary: string = "${shared}";\n`,
  );
  renameSync(`${kernelModule}.partial`, kernelModule);
}

function stampOfSources() {
  const sources = readdirSync("src", { recursive: true }).filter((name) => /(?<!\.test|kernel-binary)\.ts$/.test(name));
  const hash = createHash("sha256").update(readFileSync("tsconfig.json"));
  for (const name of sources.sort()) hash.update(name).update(readFileSync(join("src", name)));
  return hash.digest("hex");
}

function isBuilt() {
  return existsSync(stampFile) && existsSync(kernelModule) && readFileSync(stampFile, "utf8") === stampOfSources();
}

/** Kernels that restart together, and the tasks of a job array, would otherwise write dist/ at once. */
async function takeLock() {
  mkdirSync("dist", { recursive: true });
  for (; ; await setTimeout(100)) {
    try {
      writeFileSync(lockFile, String(process.pid), { flag: "wx" });
      return process.on("exit", () => rmSync(lockFile, { force: true }));
    } catch (error) {
      if (error.code !== "EEXIST") throw error;
    }
    try {
      if (Date.now() - statSync(lockFile).mtimeMs > 300_000) rmSync(lockFile);
      else process.kill(Number(readFileSync(lockFile, "utf8")), 0);
    } catch (error) {
      if (error.code === "ESRCH") rmSync(lockFile, { force: true });
    }
  }
}

/** The compiler leaves the output of a source that has been moved or deleted. */
function removeOrphans() {
  for (const name of readdirSync("dist", { recursive: true })) {
    const source = name.replace(/\.(js|d\.ts)$/, ".ts");
    if (source !== name && !existsSync(join("src", source))) rmSync(join("dist", name));
  }
}

function compile(flags) {
  // tslab installs an older compiler as node_modules/.bin/tsc, so ours is called by its path.
  const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const { status } = spawnSync(process.execPath, [compiler, ...flags], { stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
  chmodSync("dist/cli/main.js", 0o755);
}

const flags = process.argv.slice(2);
if (flags.length > 0) {
  await buildKernels();
  compile(flags);
} else {
  // The stamp's time says when the sources were last read, which is how programs know that they need not ask.
  const began = new Date();
  if (!isBuilt()) await takeLock();
  if (!isBuilt()) {
    const stamp = stampOfSources();
    rmSync(stampFile, { force: true });
    await buildKernels();
    removeOrphans();
    compile([]);
    writeFileSync(stampFile, stamp);
  }
  try {
    utimesSync(stampFile, began, began);
  } catch {
    // A clone that cannot be written to is only checked more often.
  }
}
