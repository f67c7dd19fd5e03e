// Compiles the SIMD kernels to WebAssembly, then the library to dist/.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const kernelSource = "src/linalg/assembly/kernels.ts";
const kernelModule = "src/linalg/kernel-binary.ts";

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

const kernelFolder = dirname(kernelSource);
const lastEdit = Math.max(...readdirSync(kernelFolder).map((name) => statSync(join(kernelFolder, name)).mtimeMs));
if (!existsSync(kernelModule) || statSync(kernelModule).mtimeMs < lastEdit) {
  const ordinary = await compileKernels([]);
  const shared = await compileKernels(["--enable", "threads", "--sharedMemory", "--maximumMemory", "65536"]);
  writeFileSync(
    `${kernelModule}.partial`,
    `// Generated from ${kernelSource} by the build.\n` +
      `export const ordinaryBinary: string = "${ordinary}";\nexport const sharedBinary: string = "${shared}";\n`,
  );
  renameSync(`${kernelModule}.partial`, kernelModule);
}

// tslab installs an older compiler as node_modules/.bin/tsc, so ours is called by its path.
const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const { status } = spawnSync(process.execPath, [compiler, ...process.argv.slice(2)], { stdio: ["ignore", 2, 2] });
if (status !== 0) process.exit(status ?? 1);
chmodSync("dist/cli/main.js", 0o755);
