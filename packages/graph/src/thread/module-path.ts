import { fileURLToPath } from 'node:url';

/** The file of one of this package's modules for the data thread, which loads only built code. */
export function modulePath(name: string): string {
  return fileURLToPath(new URL(`../../dist/${name}`, import.meta.url));
}
