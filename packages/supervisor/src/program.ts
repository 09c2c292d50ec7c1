import { fileURLToPath } from 'node:url';

/** The script that Node runs for a service or a keeper. scripts/bundle.mjs keeps it at this path. */
export const PROGRAM: string = fileURLToPath(new URL('./bin/pipeloom.js', import.meta.url));
