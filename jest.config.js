export default {
  roots: ['<rootDir>/packages'],
  testMatch: ['<rootDir>/packages/*/test/**/*.test.ts'],
  // Tests that take long or need more software have a target of their own, which sets TEST_TARGET.
  testPathIgnorePatterns: ['qemu', 'browser', 'package']
    .filter((name) => name !== process.env.TEST_TARGET)
    .map((name) => `\\.${name}\\.test\\.ts$`),
  modulePathIgnorePatterns: ['<rootDir>/.nx', '<rootDir>/.cache'],
  testEnvironment: '<rootDir>/packages/testkit/jest-environment.js',
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^pipeloom$': '<rootDir>/lib/api.js', '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023', parser: { syntax: 'typescript' } } }] },
  // Tests wait for events. This limit only ends one that would wait for ever.
  testTimeout: 60_000,
};
