import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const EMULATED = ['machine', 'translation', 'model', 'decode', 'kernel', 'language', 'runtime'];

/** The rooms that each room of src/ may import, besides `base`. docs/architecture.md gives the reasons. */
const ARROWS = {
  base: [],
  machine: [],
  translation: ['machine'],
  model: ['machine/memory', 'translation'],
  decode: ['model', 'machine/memory', 'translation'],
  kernel: ['machine', 'translation', 'model', 'decode'],
  language: [],
  runtime: EMULATED.filter((room) => room !== 'runtime'),
  history: ['machine/checkpoint', 'kernel/core/decision', 'runtime'],
  'debug-info': ['machine/memory'],
  'student-code': [...EMULATED, 'debug-info'],
  check: [...EMULATED, 'debug-info', 'student-code'],
  backends: [...EMULATED, 'debug-info', 'student-code'],
  debug: [...EMULATED, 'history', 'debug-info', 'student-code', 'backends'],
  exercises: ['language', 'runtime'],
  'language-server': ['language'],
  picture: ['model', 'decode', 'machine/memory', 'translation'],
  cli: [
    ...EMULATED,
    'debug-info',
    'student-code',
    'check',
    'backends',
    'debug',
    'language-server',
    'picture',
    'exercises',
  ],
  extension: [
    'debug/protocol/requests',
    'exercises/choice',
    'picture',
    'model',
    'decode',
    'machine/memory',
    'translation',
  ],
};

function arrowRule(room, allowed) {
  const forbidden = Object.keys(ARROWS).filter((other) => other !== room && other !== 'base');
  const exceptions = allowed.map((path) => `(?!${path}(/|$))`).join('');
  const patterns = [
    {
      regex: `^(\\.\\./)+${exceptions}(${forbidden.join('|')})/`,
      message: `${room}/ may import only: ${['base', ...allowed].join(', ')}.`,
    },
  ];
  if (room !== 'extension') patterns.push({ regex: '^vscode$', message: 'Only extension/ imports vscode.' });
  return { files: [`src/${room}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist', '.cache', '.vscode-test'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['test/**/*.ts'],
    extends: [typescript.configs.recommended],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.js', '.json'] })],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true, includeTypes: true }],
      'import-x/no-mutable-exports': 'error',
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
      '@typescript-eslint/no-unnecessary-condition': ['error', { allowConstantLoopConditions: true }],
    },
  },
  Object.entries(ARROWS).map(([room, allowed]) => arrowRule(room, allowed)),
);
