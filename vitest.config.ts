import { defineConfig } from "vitest/config";

const browserTests: string = "src/**/*.browser.test.ts";

export default defineConfig({
  test: {
    projects: [
      { test: { name: "unit", include: ["src/**/*.test.ts"], exclude: [browserTests], testTimeout: 120_000 } },
      { test: { name: "browser", include: [browserTests], testTimeout: 300_000, hookTimeout: 300_000 } },
    ],
  },
});
