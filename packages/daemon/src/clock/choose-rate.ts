/** The lowest rate that still holds all that can be heard. */
const FULL_BAND_RATE = 44_100;

/** The allowed rate that suits a stream at `wanted` best. */
export function chooseRate(wanted: number, allowed: readonly number[], usual: number): number {
  const distance = (rate: number): number => Math.abs(rate - wanted);
  const nearest = (a: number, b: number): number => distance(a) - distance(b);
  // A large common divisor makes for a small resampling filter.
  const simplest = (a: number, b: number): number => gcd(b, wanted) - gcd(a, wanted) || nearest(a, b);
  const ceiling = wanted < usual / 2 ? usual : wanted < usual ? 2 * usual : 3 * wanted;
  const higher = allowed.filter((rate) => rate >= wanted);
  return (
    higher.filter((rate) => rate <= ceiling).sort(simplest)[0] ??
    higher.sort(nearest)[0] ??
    allowed.filter((rate) => rate >= FULL_BAND_RATE).sort(simplest)[0] ??
    allowed.toSorted(nearest)[0] ??
    usual
  );
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}
