export const SERVICE_NAMES = ['daemon', 'session-manager', 'pulse-server'] as const;
export type ServiceName = (typeof SERVICE_NAMES)[number];

export function isServiceName(name: string): name is ServiceName {
  return SERVICE_NAMES.some((known) => known === name);
}
