/** The options of a property test. `npm run fuzz` raises the number of runs and changes the seed. */
export function fuzzRuns(usual: number): { seed: number; numRuns: number } {
  return { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? usual) };
}
