import js from "@eslint/js";

export default [
    js.configs.recommended,
    // tsc knows the globals of the browser and of Node, and reports undefined names.
    { rules: { "no-undef": "off", eqeqeq: "error", "prefer-const": "error" } },
];
