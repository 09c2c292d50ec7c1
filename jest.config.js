import { availableParallelism } from 'node:os';

const target = process.env.TEST_TARGET;

const common = {
  roots: ['<rootDir>/packages'],
  modulePathIgnorePatterns: ['<rootDir>/.nx', '<rootDir>/.cache'],
  testEnvironment: '<rootDir>/packages/testkit/jest-environment.js',
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^pipeloom$': '<rootDir>/lib/api.js', '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023', parser: { syntax: 'typescript' } } }] },
};

const unit = {
  ...common,
  displayName: 'unit',
  testMatch: ['<rootDir>/packages/*/test/unit/**/*.test.ts'],
  // The public API is of no use without a server.
  moduleNameMapper: { ...common.moduleNameMapper, '^pipeloom$': '<rootDir>/packages/testkit/no-server.js' },
};

const system = {
  ...common,
  displayName: 'system',
  testMatch: ['<rootDir>/packages/*/test/**/*.test.ts'],
  testPathIgnorePatterns: [
    '<rootDir>/packages/[^/]+/test/unit/',
    // Tests that take long or need more software have a target of their own.
    ...['qemu', 'browser', 'package']
      .filter((name) => name !== target)
      .map((name) => `\\.${name}\\.test\\.ts$`),
  ],
};

export default {
  projects: target === 'unit' ? [unit] : [unit, system],
  // A system test mostly waits for sound, but its servers need a core when their cycle comes.
  maxWorkers: Math.max(2, Math.floor(availableParallelism() / 2)),
  testSequencer: '<rootDir>/packages/testkit/jest-sequencer.js',
  // Tests wait for events. This limit only ends one that would wait for ever.
  testTimeout: 60_000,
};
