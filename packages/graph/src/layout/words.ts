// Reads and writes of shared memory that never allocate. Until V8 has optimised a function, each double and
// each BigInt in it is a heap object, so 64-bit values are handled here as four 16-bit digits.
import { type Address, arena } from '@pipeloom/sys-native';

const { i32, u16 } = arena;
const INT_MAX = 0x7fffffff;

export function load(address: Address): number {
  return i32[address >> 2] ?? 0;
}

export function store(address: Address, value: number): void {
  i32[address >> 2] = value;
}

export function loadAtomic(address: Address): number {
  return Atomics.load(i32, address >> 2);
}

export function storeAtomic(address: Address, value: number): void {
  Atomics.store(i32, address >> 2, value);
}

/** Returns the value that was there. */
export function exchange(address: Address, value: number): number {
  return Atomics.exchange(i32, address >> 2, value);
}

/** Stores `value` if `expected` is there, and says whether it did. */
export function swapIf(address: Address, expected: number, value: number): boolean {
  return Atomics.compareExchange(i32, address >> 2, expected, value) === expected;
}

/** Says whether the count reached zero. */
export function countDown(address: Address): boolean {
  return Atomics.sub(i32, address >> 2, 1) === 1;
}

export function clamp(value: number, least: number, most: number): number {
  return value < least ? least : value > most ? most : value;
}

/** `a + b` on 32 bits. A plain sum could leave the small integers, and so allocate. */
export function wrappingAdd(a: number, b: number): number {
  const low = (a & 0xffff) + (b & 0xffff);
  return (((a >> 16) + (b >> 16) + (low >> 16)) << 16) | (low & 0xffff);
}

export function wrappingSubtract(a: number, b: number): number {
  return wrappingAdd(wrappingAdd(a, ~b), 1);
}

export function store64(address: Address, value: number): void {
  store(address, value);
  store(address + 4, value >> 31);
}

export function copy64(to: Address, from: Address): void {
  store(to, load(from));
  store(to + 4, load(from + 4));
}

/** Adds a 32-bit `amount` of either sign. */
export function add64(address: Address, amount: number): void {
  let carry = 0;
  for (let index = address >> 1, end = index + 4, rest = amount; index < end; index++, rest >>= 16) {
    carry += (u16[index] ?? 0) + (rest & 0xffff);
    u16[index] = carry;
    carry >>= 16;
  }
}

/** Stores `a - b` at `to`. */
export function subtract64(to: Address, a: Address, b: Address): void {
  let borrow = 0;
  for (let digit = 0; digit < 4; digit++) {
    borrow += (u16[(a >> 1) + digit] ?? 0) - (u16[(b >> 1) + digit] ?? 0);
    u16[(to >> 1) + digit] = borrow;
    borrow >>= 16;
  }
}

/** `a - b`, limited to 32 bits: about two seconds either way. */
export function difference64(a: Address, b: Address): number {
  let borrow = 0;
  let low = 0;
  let high = 0;
  for (let digit = 0; digit < 4; digit++) {
    borrow += (u16[(a >> 1) + digit] ?? 0) - (u16[(b >> 1) + digit] ?? 0);
    const bits = (borrow & 0xffff) << (16 * (digit & 1));
    if (digit < 2) low |= bits;
    else high |= bits;
    borrow >>= 16;
  }
  if (high === low >> 31) return low;
  return high < 0 ? -INT_MAX : INT_MAX;
}

/** Stores `value / 65536`, for a `value` from 0 to 2^24, as a float. */
export function storeFixedAsFloat(address: Address, value: number): void {
  const top = 31 - Math.clz32(value);
  store(address, value === 0 ? 0 : ((127 + top - 16) << 23) | ((value << (23 - top)) & 0x7fffff));
}
