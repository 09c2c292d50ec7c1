import type { Workload } from './workloads.js';

export const kernels: Workload = () => Promise.resolve({});
