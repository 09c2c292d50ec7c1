// Some programs test for this name to tell whether the server ranks devices. The session manager does that.
import { noEffect } from '../../arguments/declare.js';
import { isNo, isYes } from '../../arguments/pulse.js';
import type { PulseModule } from '../../definition/pulse-host.js';
import { definePulseModule } from '../../definition/pulse-module.js';

const ALWAYS_MOVES = 'the session manager reviews the streams whenever a device comes or goes';

export const deviceManager: PulseModule = definePulseModule({
  description: 'Stands for the session manager, which ranks the devices',
  loadsOnce: true,
  args: {
    unread: noEffect({
      do_routing: ['there is no list of devices for each role; use stream.rules in wireplumber.conf', isNo],
      on_hotplug: [ALWAYS_MOVES, isYes],
      on_rescue: [ALWAYS_MOVES, isYes],
    }),
  },
});
