import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { folderOrder } from './scripts/lib/folder-order.mjs';

/** Packages from the top down. A package may import those in later rows only. */
const layers = [
  ['tools'],
  ['api'],
  ['supervisor'],
  ['daemon', 'pulse-server', 'session-manager'],
  ['devices'],
  ['modules'],
  ['client'],
  ['graph'],
  ['context'],
  ['protocol', 'pulse-protocol'],
  ['dsp'],
  ['spa'],
  ['alsa-native', 'sndfile-native'],
  ['sys-native'],
];

const layering = layers.flatMap((row, depth) =>
  row.map((name) => {
    const forbidden = ['testkit', 'bench', ...layers.slice(0, depth + 1).flat()];
    const patterns = [
      { regex: `^@pipeloom/(${forbidden.join('|')})(/|$)`, message: 'Imports point down the layers only.' },
      { regex: '^(\\.\\./)+[^/]+/(src|dist)/', message: 'Import another package by its name.' },
    ];
    return {
      files: [`packages/${name}/src/**/*.ts`],
      rules: { 'no-restricted-imports': ['error', { patterns }] },
    };
  }),
);

export default tseslint.config(
  { ignores: ['lib', 'packages/*/dist', 'packages/*/build', '.nx', '.cache'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  { files: ['packages/*/{test,bench}/**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['packages/*/src/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { pipeloom: { rules: { 'folder-order': folderOrder } } },
    rules: {
      'pipeloom/folder-order': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // `return act()` is how a function without a result ends early here.
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/no-meaningless-void-operator': 'off',
      '@typescript-eslint/no-unnecessary-condition': ['error', { allowConstantLoopConditions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: ['packages/{modules,devices}/src/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'CallExpression[callee.name=/^(setTimeout|setInterval|setImmediate|queueMicrotask)$/], NewExpression[callee.name=FdWatcher]',
          message: "Use the owner's guard, so that a throw ends that owner alone.",
        },
      ],
    },
  },
  ...layering,
);
