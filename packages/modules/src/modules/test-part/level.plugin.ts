// The data thread's half of the test module.
import type { CreateEndpoint } from '@pipeloom/graph/render';
import type { LEVEL } from './messages.js';

export const create: CreateEndpoint<typeof LEVEL> = (_host, { address, frames }) => {
  let isToThrow = false;
  return {
    transfer(pump) {
      if (isToThrow) throw new Error('a test fault in its plugin');
      pump.move(address, Math.min(pump.wanted, frames), 4 * frames);
    },
    receive: () => void (isToThrow = true),
  };
};
