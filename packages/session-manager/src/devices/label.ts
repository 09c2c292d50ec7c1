import type { GlobalOf } from '@pipeloom/client';

export function labelOf({ id, props }: GlobalOf<'Device'>): string {
  return props.get('device.name') ?? `device ${id}`;
}
