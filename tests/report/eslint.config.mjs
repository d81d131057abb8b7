import { createRequire } from "node:module";

const fromSdk = createRequire(new URL("../../clients/typescript/package.json", import.meta.url));

export default [
  fromSdk("@eslint/js").configs.recommended,
  {
    rules: {
      // The type checker knows the browser's names.
      "no-undef": "off",
      eqeqeq: "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Ids stay text.",
        })),
      ],
    },
  },
];
