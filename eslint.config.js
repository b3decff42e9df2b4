import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

// The engine's folders from top to bottom. A folder imports only from those after it, which also rules out cycles.
const ENGINE_FOLDERS = [
  'farm',
  'explain',
  'repair',
  'correction',
  'calibration',
  'synthesis',
  'comparison',
  'sampling',
  'training',
  'scan',
  'checks',
  'models',
  'review',
  'detectors',
  'patterns',
  'optics',
  'features',
  'learning',
  'labels',
  'report',
  'layout',
  'kernels',
  'geometry',
  'io',
];
const OUTSIDE_ENGINE = ['cli', 'plugin-bridge', 'lyrdb-export'];

const forbid = (regex, message) => ({ 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] });

export default defineConfig(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ['engine/**', ...OUTSIDE_ENGINE.map((folder) => `${folder}/**`)],
    ignores: ['engine/kernels/assembly/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  ENGINE_FOLDERS.map((folder, row) => ({
    files: [`engine/${folder}/**`],
    rules: forbid(
      `^(\\.\\./)+((${[...OUTSIDE_ENGINE, ...ENGINE_FOLDERS.slice(0, row)].join('|')})/|index\\.js$)`,
      'An engine folder imports only from the folders below it: see docs/architecture.md.',
    ),
  })),
  {
    files: OUTSIDE_ENGINE.map((folder) => `${folder}/**`),
    rules: forbid('/engine/(?!(index|internal)\\.js$)', 'Reach the engine through engine/index.js or internal.js.'),
  },
  {
    files: ['cli/main.ts', 'cli/supervision/**'],
    rules: forbid('/engine/(?!io/leftovers\\.js$)', 'The supervisor starts without loading the engine.'),
  },
);
