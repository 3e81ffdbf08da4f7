import js from "@eslint/js";
import typescript from "typescript-eslint";

export default [
  { ignores: ["target", "clients/*/gen", "clients/java"] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ["**/*.ts"] })),
  {
    // These scripts share one scope, which the type checker sees whole and ESLint does not.
    files: ["src/present/report/assets/*.js"],
    languageOptions: { sourceType: "script" },
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
  },
];
