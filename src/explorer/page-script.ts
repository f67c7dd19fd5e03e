import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

/** Code as it may stand inside a script element. */
export function inlined(code: string): string {
  return code.replace(/<(?=\/script|!--)/gi, "\\x3c").replaceAll("\r\n", "\n");
}

/** A module beside the caller, with all that it imports, as one script for a browser. */
export function bundleScript(path: string, caller: string): string {
  const stdin = { contents: `import ${JSON.stringify(path)};`, resolveDir: fileURLToPath(new URL(".", caller)) };
  const { outputFiles } = buildSync({ stdin, bundle: true, minify: true, platform: "browser", write: false });
  return inlined(outputFiles[0].text);
}

/** The tag under which a page runs these scripts and no other, and fetches nothing. */
export function securityPolicy(scripts: readonly string[]): string {
  const hashes = scripts.map((script) => `'sha256-${createHash("sha256").update(script).digest("base64")}'`);
  // The solver compiles WebAssembly, and Plotly compiles the code that draws with WebGL.
  const rules = [
    ...["default-src 'none'", `script-src ${hashes.join(" ")} 'unsafe-eval'`, "worker-src blob:"],
    ...["style-src 'unsafe-inline'", "img-src data: blob:", "font-src data:", "base-uri 'none'", "form-action 'none'"],
  ];
  return `<meta http-equiv="Content-Security-Policy" content="${rules.join("; ")}">`;
}
