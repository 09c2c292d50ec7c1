// Keeps unit tests to their promise: they run on a fresh clone, with no server and nothing downloaded.

/** jest-environment.js sets it. The benchmark has none. */
const shared = globalThis as { pipeloomProject?: string };

export function isUnitTest(): boolean {
  return shared.pipeloomProject === 'unit';
}

/** @param deed completes "a unit test must not …" */
export function refuseInUnitTest(deed: string): void {
  if (isUnitTest()) throw new Error(`a unit test must not ${deed}: move this one out of test/unit`);
}
